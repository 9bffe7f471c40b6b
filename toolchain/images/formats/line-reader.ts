import { InputError } from '../../../base/diagnostics';
import type { Fail } from './image-builder';

const MAX_LINE_LENGTH = 100_000;

/** Goes through the lines of a text file that are not blank, and knows where it is when something is wrong. */
export class LineReader {
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  readonly fail: Fail = (message) => {
    throw new InputError(message, { file: this.file, line: this.line });
  };

  *[Symbol.iterator](): Generator<string> {
    // Not split all at once: a large file has millions of lines.
    const { text } = this;
    for (let start = 0, end, line = 1; start < text.length; line++, start = end + 1) {
      for (end = start; end < text.length && text[end] !== '\n' && text[end] !== '\r';) end++;
      const content = text.slice(start, end).trimEnd();
      if (text[end] === '\r' && text[end + 1] === '\n') end++;
      if (content === '') continue;
      this.line = line;
      if (content.length > MAX_LINE_LENGTH) this.fail(`the line is over the limit of ${MAX_LINE_LENGTH} characters`);
      yield content;
    }
  }
}
