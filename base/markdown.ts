/** Stands between two subjects in one hover. */
export const RULE = '\n\n---\n\n';

/** Text that stays text, in a table cell too. */
export function plain(text: string): string {
  return text.replace(/[\\`*_{}[\]()<>#+\-.!|~&$:@=]/g, '\\$&').replace(/[\r\n]+/g, ' ');
}

/** A fence longer than any run of backquotes inside, which previous-bank registers and comments can have. */
export function codeBlock(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}tlcs900\n${text}\n${fence}`;
}

/** Cells are Markdown already. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  // Hovers leave no room between the columns.
  const spaced = (cells: readonly string[]) => `| ${cells.join('&emsp;| ')} |`;
  return [spaced(header), `|${':--|'.repeat(header.length)}`, ...rows.map(spaced)].join('\n');
}

export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function shortened(text: string, most = 200): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}
