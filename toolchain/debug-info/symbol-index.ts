import { lastAtOrBefore } from '../../base/collections';
import { addressH, hexH } from '../../base/hex';
import type { Program, ProgramSymbol } from '../object/program';

const valueOf = ({ value }: ProgramSymbol) => value;

export function sizeOf({ elementSize = 1, count = 1 }: ProgramSymbol): number {
  return elementSize * count;
}

interface Piece {
  readonly start: number;
  end: number;
}

/** The unbroken ranges of a program. Lines count too: code that is copied elsewhere has them where it runs. */
function piecesOf({ segments, lines }: Program): Piece[] {
  const parts = [...segments.map(({ address, bytes }) => ({ address, length: bytes.length })), ...lines];
  const pieces: Piece[] = [];
  for (const { address, length } of parts.sort((a, b) => a.address - b.address)) {
    const last = pieces.at(-1);
    if (last && address <= last.end) last.end = Math.max(last.end, address + length);
    else pieces.push({ start: address, end: address + length });
  }
  return pieces;
}

/** A program's symbols, by name and by address. */
export class SymbolIndex {
  /** Data labels, by address. */
  readonly data: readonly ProgramSymbol[];
  /** Code labels that are not local, by address. */
  readonly routines: readonly ProgramSymbol[];
  private readonly byName = new Map<string, ProgramSymbol>();
  private readonly byFoldedName = new Map<string, ProgramSymbol>();
  private pieces: readonly Piece[] | undefined;
  private readonly labels = new Map<number, ProgramSymbol>();

  constructor(private readonly program: Program) {
    const sorted = program.symbols.toSorted((a, b) => a.value - b.value);
    this.data = sorted.filter(({ kind }) => kind === 'data');
    this.routines = sorted.filter(({ kind, local }) => kind === 'code' && !local);
    for (const symbol of sorted) {
      this.byName.set(symbol.name, symbol);
      this.byFoldedName.set(symbol.name.toLowerCase(), symbol);
      if (symbol.kind !== 'constant' && !(symbol.local && this.labels.has(symbol.value))) {
        this.labels.set(symbol.value, symbol);
      }
    }
  }

  get all(): readonly ProgramSymbol[] {
    return this.program.symbols;
  }

  /** In any case. With `near`, `.loop` is the local label of the routine there. A C name finds its `_name`. */
  named(name: string, near?: number): ProgramSymbol | undefined {
    const owner = near !== undefined && name.startsWith('.') ? (this.routineAt(near)?.name ?? '') : '';
    const find = (text: string) => this.byName.get(text) ?? this.byFoldedName.get(text.toLowerCase());
    return find(owner + name) ?? this.byName.get(`_${name}`);
  }

  labelAt(address: number): ProgramSymbol | undefined {
    return this.labels.get(address);
  }

  /** The nearest routine that starts at or before an address, with no gap between them. */
  routineAt(address: number): ProgramSymbol | undefined {
    const index = lastAtOrBefore(this.routines, address, valueOf);
    if (index < 0) return undefined;
    const routine = this.routines[index];
    const pieces = (this.pieces ??= piecesOf(this.program));
    const piece = pieces[lastAtOrBefore(pieces, routine.value, ({ start }) => start)] as Piece | undefined;
    return address < Math.max(piece?.end ?? 0, routine.value + 1) ? routine : undefined;
  }

  /** The data label whose bytes include an address. */
  dataAt(address: number): ProgramSymbol | undefined {
    const index = lastAtOrBefore(this.data, address, valueOf);
    return index >= 0 && address < this.data[index].value + sizeOf(this.data[index]) ? this.data[index] : undefined;
  }

  /** `draw`, `draw+1AH`, or the bare address. */
  describe(address: number): string {
    const symbol = this.dataAt(address) ?? this.routineAt(address);
    if (!symbol) return addressH(address);
    const offset = address - symbol.value;
    return offset === 0 ? symbol.name : `${symbol.name}+${offset < 10 ? offset : hexH(offset)}`;
  }
}
