import { lastAtOrBefore } from '../../base/collections';
import type { SourceRange } from '../../base/diagnostics';
import { LIMITS, megabytes, overLimit } from '../errors/limits';
import { SourceError, type Span } from '../errors/source-error';
import { parseScript, type Script } from './script';

/** A linker script with its place. */
export class ScriptFile {
  readonly script: Script = { files: [], memory: [], steps: [] };
  /** Where there is one, the script is empty. */
  readonly fault: SourceError | undefined;
  private readonly lineStarts: number[];

  constructor(
    readonly path: string,
    private readonly text: string,
  ) {
    if (text.length > LIMITS.scriptBytes)
      throw overLimit('the linker script is too large', megabytes(LIMITS.scriptBytes));
    this.lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
    try {
      this.script = parseScript(text);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.fault = error;
    }
  }

  /** Cut to its first line. */
  rangeOf({ start, end }: Span): SourceRange {
    const index = lastAtOrBefore(this.lineStarts, start, (offset) => offset);
    const column = start - this.lineStarts[index] + 1;
    return {
      file: this.path,
      line: index + 1,
      column,
      endColumn: column + /^.*/.exec(this.text.slice(start, end))![0].length,
    };
  }
}
