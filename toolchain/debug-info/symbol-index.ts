import { addTo, lastAtOrBefore } from '../../base/collections';
import { addressH, hexH } from '../../base/hex';
import type { Program, ProgramSymbol } from '../object/program';
import { placeOf, placeOfSymbol, type Place } from './place';

const valueOf = ({ value }: ProgramSymbol) => value;

export function sizeOf({ elementSize = 1, count = 1 }: ProgramSymbol): number {
  return elementSize * count;
}

interface Piece {
  readonly start: number;
  end: number;
}

/** Says whether a label's address now leads to what it labels, and not to another bank or overlay. */
export type InView = (symbol: ProgramSymbol) => boolean;

const always: InView = () => true;
/** How many data labels of other banks may lie between an address and the label that it belongs to. */
const MAX_LABELS_PASSED = 256;

export function nameWithOffset({ name }: ProgramSymbol, offset: number): string {
  return offset === 0 ? name : `${name}+${offset < 10 ? offset : hexH(offset)}`;
}

/** A label in front of an overlay's stored bytes, or at the end of the overlay before, does not name its routine. */
function routinesOf(symbols: readonly ProgramSymbol[], { lines }: Program): ProgramSymbol[] {
  const routines = symbols.filter(({ kind, local }) => kind === 'code' && !local);
  if (routines.every(({ storedAt }) => storedAt === undefined)) return routines;
  const runsAt = new Map(lines.filter(({ kind }) => kind !== 'reserved').map((line) => [placeOf(line), line.address]));
  const fits = (routine: ProgramSymbol) => runsAt.get(placeOfSymbol(routine)) === routine.value;
  const named = new Set(routines.filter(fits).map(placeOfSymbol));
  return routines
    .filter((routine) => fits(routine) || !named.has(placeOfSymbol(routine)))
    .sort((a, b) => placeOfSymbol(a) - placeOfSymbol(b));
}

/** The unbroken ranges of a program, by place. Lines count too, as the image need not hold their bytes. */
function piecesOf({ segments, lines }: Program): Piece[] {
  const parts = [
    ...segments.map(({ address, bytes }) => ({ address, length: bytes.length })),
    ...lines.map((line) => (line.storedAt === undefined ? line : { address: line.storedAt, length: line.length })),
  ];
  const pieces: Piece[] = [];
  for (const { address, length } of parts.sort((a, b) => a.address - b.address)) {
    const last = pieces.at(-1);
    if (last && address <= last.end) last.end = Math.max(last.end, address + length);
    else pieces.push({ start: address, end: address + length });
  }
  return pieces;
}

/** A program's symbols, by name, by address and by place. */
export class SymbolIndex {
  /** Data labels, by address. */
  readonly data: readonly ProgramSymbol[];
  /** Code labels that are not local, by place. */
  readonly routines: readonly ProgramSymbol[];
  private readonly byName = new Map<string, ProgramSymbol>();
  private readonly byFoldedName = new Map<string, ProgramSymbol>();
  private pieces: readonly Piece[] | undefined;
  private readonly labels = new Map<number, ProgramSymbol[]>();
  private readonly hasStoredData: boolean;

  constructor(private readonly program: Program) {
    const sorted = program.symbols.toSorted((a, b) => a.value - b.value);
    this.data = sorted.filter(({ kind }) => kind === 'data');
    this.routines = routinesOf(sorted, program);
    this.hasStoredData = this.data.some(({ storedAt }) => storedAt !== undefined);
    for (const symbol of sorted) {
      this.byName.set(symbol.name, symbol);
      if (symbol.assemblyName && !this.byName.has(symbol.assemblyName)) this.byName.set(symbol.assemblyName, symbol);
      this.byFoldedName.set(symbol.name.toLowerCase(), symbol);
      if (symbol.kind !== 'constant') addTo(this.labels, symbol.value, symbol);
    }
  }

  get all(): readonly ProgramSymbol[] {
    return this.program.symbols;
  }

  /** In any case. With `near`, `.loop` is the local label of the routine there. A C name finds its `_name`. */
  named(name: string, near?: Place): ProgramSymbol | undefined {
    const owner = near !== undefined && name.startsWith('.') ? (this.routineAt(near)?.name ?? '') : '';
    const find = (text: string) => this.byName.get(text) ?? this.byFoldedName.get(text.toLowerCase());
    return find(owner + name) ?? this.byName.get(`_${name}`);
  }

  /** By the address that it has at run time. A local one counts only if there is no other. */
  labelAt(address: number, isInView = always): ProgramSymbol | undefined {
    const labels = this.labels.get(address)?.filter(isInView);
    return labels?.findLast(({ local }) => !local) ?? labels?.at(0);
  }

  /** The nearest routine that starts at or before a place, with no gap between them. */
  routineAt(place: Place): ProgramSymbol | undefined {
    const index = lastAtOrBefore(this.routines, place, placeOfSymbol);
    if (index < 0) return undefined;
    const routine = this.routines[index];
    const start = placeOfSymbol(routine);
    const pieces = (this.pieces ??= piecesOf(this.program));
    const piece = pieces[lastAtOrBefore(pieces, start, (each) => each.start)] as Piece | undefined;
    return place < Math.max(piece?.end ?? 0, start + 1) ? routine : undefined;
  }

  /** The data label whose bytes include an address. */
  dataAt(address: number, isInView = always): ProgramSymbol | undefined {
    const nearest = lastAtOrBefore(this.data, address, valueOf);
    const furthest = Math.max(nearest - (this.hasStoredData ? MAX_LABELS_PASSED : 0), 0);
    for (let index = nearest; index >= furthest; index--) {
      const symbol = this.data[index];
      if (address < symbol.value + sizeOf(symbol) && isInView(symbol)) return symbol;
    }
    return undefined;
  }

  /** `draw`, `draw+1AH`, or the bare number, for what runs where it is stored. A session asks its `ProgramView`. */
  describe(place: Place): string {
    const data = this.dataAt(place);
    const routine = data ? undefined : this.routineAt(place);
    if (data) return nameWithOffset(data, place - data.value);
    return routine ? nameWithOffset(routine, place - placeOfSymbol(routine)) : addressH(place);
  }
}
