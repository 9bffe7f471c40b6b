import { Line } from './line';
import { Statement, type SourceFile } from './statement';

/** A place in a fragment for the address of a symbol plus the addend, or for the distance to it from the place's end. */
export interface Fixup {
  /** Counted from the fragment's first. */
  readonly line: number;
  readonly offset: number;
  readonly size: number;
  readonly symbol: string;
  readonly addend?: number;
  readonly isRelative?: boolean;
}

/** Lines that have been assembled before the build, and take the same room wherever they are linked. Plain JSON. */
export interface Fragment {
  readonly firstLine: number;
  /** The number of bytes that each line gives. */
  readonly lengths: readonly number[];
  /** Of data. Code has none. */
  readonly elementSize?: number;
  /** In Base64. */
  readonly bytes: string;
  readonly fixups: readonly Fixup[];
}

const NO_TEXT = new Line('', 'asm900');

/** Stands for all the lines of a fragment. */
export class FragmentStatement extends Statement {
  /** Each pass fills in the fixups again. */
  readonly bytes: Uint8Array;

  constructor(
    readonly fragment: Fragment,
    source: SourceFile,
  ) {
    super(NO_TEXT, source, fragment.firstLine);
    const text = atob(fragment.bytes);
    this.bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) this.bytes[at] = text.charCodeAt(at);
  }

  /** For messages and listings. */
  statementOfLine(index: number): Statement {
    const number = this.number + index;
    return new Statement(new Line(this.source.lines[number - 1], 'asm900'), this.source, number);
  }
}
