import { splitLine, type LineFields } from '../../../toolchain/assembler/syntax/split-line';
import type { Dialect } from '../../../toolchain/expressions/dialect';

export interface Indentation {
  readonly tabSize: number;
  readonly insertSpaces: boolean;
}

const STOP = 8;
const COMMENT_COLUMN = 40;
/** A longer statement does not push its neighbours' comments out with it. */
const LAST_COMMENT_COLUMN = 64;

interface Statement extends LineFields {
  readonly index: number;
  /** With its colon. */
  readonly head: string;
}

export const stopAfter = (width: number, step = STOP) => (Math.floor(width / step) + 1) * step;

/** The lines whose blanks between the fields mean nothing to the assembler. */
function statementsOf(lines: readonly string[], dialect: Dialect): Statement[] {
  let continued = false;
  let inBlockComment = false;
  return lines.flatMap((text, index) => {
    const joined = continued;
    continued = text.trimEnd().endsWith('\\');
    const commented = inBlockComment || text.includes('/*');
    if (commented) inBlockComment = text.includes('*/') ? text.lastIndexOf('/*') > text.lastIndexOf('*/') : true;
    // U+FFFD stands for a character that only the file on disk has, and only an unchanged line gets it back.
    if (joined || continued || commented || /[^\t -\ufffc]/.test(text)) return [];
    const fields = splitLine(text, dialect);
    const { label, mnemonic, rest } = fields;
    if ((!label && !mnemonic) || /^[#$]/.test(mnemonic?.text ?? '') || (!mnemonic && rest.text)) return [];
    const head = label ? label.text + text.slice(label.end, mnemonic?.start ?? rest.start).trim() : '';
    return [{ ...fields, index, head }];
  });
}

function runsOf(statements: readonly Statement[], together: (a: Statement, b: Statement) => boolean): Statement[][] {
  const runs: Statement[][] = [];
  statements.forEach((statement, i) => {
    const before = statements[i - 1];
    if (i > 0 && before.index + 1 === statement.index && together(before, statement)) runs.at(-1)!.push(statement);
    else runs.push([statement]);
  });
  return runs;
}

class LineWriter {
  text = '';
  width = 0;

  constructor(private readonly indentation: Indentation) {}

  write(text: string): void {
    this.text += text;
    this.width += text.length;
  }

  /** Always by at least one blank. */
  advanceTo(column: number): void {
    const { insertSpaces, tabSize } = this.indentation;
    if (this.width >= column) this.write(' ');
    while (!insertSpaces && tabSize > 0 && stopAfter(this.width, tabSize) <= column) {
      this.text += '\t';
      this.width = stopAfter(this.width, tabSize);
    }
    this.write(' '.repeat(Math.max(0, column - this.width)));
  }
}

function writeCode({ head, mnemonic, rest }: Statement, column: number, indentation: Indentation): LineWriter {
  const line = new LineWriter(indentation);
  line.write(head);
  if (!mnemonic) return line;
  line.advanceTo(column);
  line.write(mnemonic.text);
  // `NAME(x)` may call a #define, which a blank would undo.
  if (rest.text && rest.start > mnemonic.end) line.advanceTo(column + STOP);
  line.write(rest.text);
  return line;
}

const widest = (widths: readonly number[]) => widths.reduce((a, b) => Math.max(a, b), 0);

/**
 * Lines up labels, mnemonics, operands and comments. Only the blanks between them change, so the bytes do not:
 * operands stay as typed, since a macro may quote them, and a word in column 1 stays there, since AS reads a label.
 */
export function formatLines(lines: readonly string[], dialect: Dialect, indentation: Indentation): string[] {
  const formatted = [...lines];
  const named = ({ head, mnemonic }: Statement) => head !== '' && mnemonic !== undefined;
  for (const paragraph of runsOf(statementsOf(lines, dialect), () => true)) {
    const written = runsOf(paragraph, (a, b) => named(a) && named(b)).flatMap((run) => {
      const column = stopAfter(widest(run.map(({ head }) => head.length)));
      return run.map((statement) => ({ ...statement, line: writeCode(statement, column, indentation) }));
    });
    const widths = written.map(({ line, comment }) => (comment && line.width < LAST_COMMENT_COLUMN ? line.width : 0));
    const commentColumn = Math.max(COMMENT_COLUMN, stopAfter(widest(widths)));
    for (const { index, line, comment } of written) {
      if (comment) {
        line.advanceTo(commentColumn);
        line.write(comment.text.trimEnd());
      }
      formatted[index] = line.text;
    }
  }
  return formatted;
}
