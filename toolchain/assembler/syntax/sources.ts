import { InputError, type SourceRange } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { grouped } from '../../../base/numbers';
import { readText, splitLines, type DecodedText } from '../../../base/text';
import { LIMITS, megabytes, overLimit, type Budget } from '../../errors/limits';
import type { Dialect } from '../../expressions/dialect';
import type { SourceLine } from '../../object/program';
import { withoutCComments } from './c-comments';
import { FragmentStatement, type Fragment } from './fragment';
import { Line } from './line';
import { LinePool } from './line-pool';
import { rewrite, type Replacement } from './rewrite';
import { Statement, type SourceFile } from './statement';

/** In files beyond this much source, parsing a line in each pass is quicker than keeping its parse in memory. */
const KEPT_PARSE_BYTES = 200_000;

/** A backslash after a character that the editor could not decode is the second byte of that character. */
function continues(text: string, dialect: Dialect): boolean {
  return text.endsWith('\\') && text.at(-2) !== '\ufffd' && (dialect === 'as' || /^\s*#/.test(text));
}

/** One statement, without the backslashes. */
function joined(first: Statement, continuations: readonly Statement[], pool: LinePool): Statement {
  const end = first.line.text.length;
  const joins = continuations.map((from, index): Replacement => ({
    start: index === 0 ? end - 1 : end,
    end,
    by: { text: from.line.text.replace(/\\$/, ''), from, start: 0 },
  }));
  return rewrite(first, joins, (text) => pool.add(text, false));
}

/** Past `most`, it stops counting. */
function countLines(text: string, most: number): number {
  const lineEnd = /\r\n?|\n/g;
  let count = 1;
  while (count <= most && lineEnd.test(text)) count++;
  return count;
}

const newPools = () => ({ as: new LinePool('as'), asm900: new LinePool('asm900') });

/** Reads each file of a build once. */
export class Sources {
  private readonly texts = new Map<string, DecodedText>();
  private readonly binaries = new Map<string, Uint8Array>();
  private readonly parsed = { as: new Map<string, SourceFile>(), asm900: new Map<string, SourceFile>() };
  private readonly written = newPools();
  private readonly made = newPools();
  private byteCount = 0;
  private lineCount = 0;

  constructor(
    readonly files: FileSystem,
    private readonly budget: () => Budget,
  ) {}

  get paths(): string[] {
    return [...new Set([...this.texts.keys(), ...this.binaries.keys()])];
  }

  get all(): SourceFile[] {
    return [...this.parsed.as.values(), ...this.parsed.asm900.values()];
  }

  bytes(path: string): Uint8Array {
    return this.read(
      path,
      this.binaries,
      () => this.files.readFile(path),
      ({ length }) => length,
    );
  }

  text(path: string): DecodedText {
    return this.read(
      path,
      this.texts,
      () => readText(path, this.files),
      ({ text }) => text.length,
    );
  }

  private read<T>(path: string, known: Map<string, T>, load: () => T | undefined, sizeOf: (content: T) => number): T {
    const content = known.get(path) ?? load();
    if (content === undefined) throw new InputError('there is no such file', { file: path });
    if (known.has(path)) return content;
    if (sizeOf(content) > LIMITS.fileBytes) throw overLimit('the file is too large', megabytes(LIMITS.fileBytes));
    if (this.byteCount + sizeOf(content) > LIMITS.sourceBytes)
      throw overLimit('the files together are too large', megabytes(LIMITS.sourceBytes));
    this.byteCount += sizeOf(content);
    known.set(path, content);
    return content;
  }

  source(path: string, dialect: Dialect): SourceFile {
    let source = this.parsed[dialect].get(path);
    if (!source) this.parsed[dialect].set(path, (source = this.parse(path, dialect)));
    return source;
  }

  /** Some of the lines that the C compiler has made: each part is the number of one, or a fragment. */
  generated(path: string, lines: readonly string[], parts: readonly (number | Fragment)[]): SourceFile {
    const statements: Statement[] = [];
    const source = { path, dialect: 'asm900', encoding: 'utf-8', lines, statements } as const;
    const pool = this.written.asm900;
    for (const part of parts) {
      if (typeof part !== 'number') statements.push(new FragmentStatement(part, source));
      else statements.push(new Statement(pool.known(lines[part - 1]) ?? pool.add(lines[part - 1], true), source, part));
    }
    this.parsed.asm900.set(path, source);
    return source;
  }

  /** A whole line without its indentation and comment. */
  rangeOf({ file, line }: SourceLine): SourceRange {
    const source = this.parsed.as.get(file) ?? this.parsed.asm900.get(file);
    const { start, end } = new Line(source?.lines[line - 1] ?? '', source?.dialect ?? 'as').span;
    return { file, line, column: start + 1, endColumn: end + 1 };
  }

  /** For text that an expansion made. */
  madeLine(text: string, dialect: Dialect): Line {
    const known = this.made[dialect].known(text);
    this.budget().spend((known ? 4 : 8) + text.length / 8);
    return known ?? this.made[dialect].add(text, false);
  }

  private linesOf(text: string): string[] {
    const count = this.lineCount + countLines(text, LIMITS.sourceLines);
    if (count > LIMITS.sourceLines) throw overLimit('the sources have too many lines', LIMITS.sourceLines);
    const lines = splitLines(text);
    const tooLong = lines.findIndex((line) => line.length > LIMITS.lineLength);
    if (tooLong >= 0)
      throw overLimit(`line ${tooLong + 1} of the file is too long`, `${grouped(LIMITS.lineLength)} characters`);
    this.lineCount = count;
    return lines;
  }

  private parse(path: string, dialect: Dialect): SourceFile {
    const { text, encoding } = this.text(path);
    const lines = this.linesOf(text);
    const statements: Statement[] = [];
    const source = { path, dialect, encoding, lines, statements };
    const texts = dialect === 'asm900' ? withoutCComments(lines) : lines;
    const pool = this.written[dialect];
    const keepsParse = this.byteCount <= KEPT_PARSE_BYTES;
    const statementAt = (index: number) =>
      new Statement(pool.known(texts[index]) ?? pool.add(texts[index], keepsParse), source, index + 1);
    for (let index = 0; index < texts.length; index++) {
      const first = statementAt(index);
      const continuations = [];
      for (
        let more = continues(texts[index], dialect);
        more && index + 1 < texts.length;
        more = texts[index].endsWith('\\')
      )
        continuations.push(statementAt(++index));
      statements.push(continuations.length > 0 ? joined(first, continuations, pool) : first);
    }
    return source;
  }
}
