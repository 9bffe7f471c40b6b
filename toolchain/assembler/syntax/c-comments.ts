import { stepOver } from '../../expressions/characters';

/** Where the next comment of any kind opens; else the end of the line. */
function nextComment(line: string, from: number): number {
  let at = from;
  while (at < line.length && line[at] !== ';' && (line[at] !== '/' || (line[at + 1] !== '*' && line[at + 1] !== '/')))
    at = stepOver(line, at);
  return at;
}

/** Turns the comments of asm900's preprocessor into blanks and `;` comments, which keeps every column. */
export function withoutCComments(lines: readonly string[]): string[] {
  let inside = false;
  return lines.map((line) => {
    if (!inside && !line.includes('/')) return line;
    const parts: string[] = [];
    for (let at = 0; at < line.length;) {
      const open = inside ? at : nextComment(line, at);
      parts.push(line.slice(at, open));
      if (open === line.length) break;
      if (!inside && !line.startsWith('/*', open)) {
        parts.push(';', line.slice(open + 1));
        break;
      }
      const close = line.indexOf('*/', inside ? open : open + 2);
      inside = close < 0;
      at = inside ? line.length : close + 2;
      parts.push(' '.repeat(at - open));
    }
    return parts.join('');
  });
}
