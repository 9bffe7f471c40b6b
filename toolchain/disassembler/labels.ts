import { hexDigits, hexH } from '../../base/hex';
import type { Corrections } from '../../chip/corrections';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { CONDITIONS, CONTROL_REGISTERS, registerNamed } from '../../chip/isa/registers';
import { ADDRESS_SPACE, SFR_END } from '../../chip/memory-map';
import { sfrNamed } from '../../chip/sfr/table';
import { RESET_VECTOR } from '../../chip/vectors';
import { DIRECTIVES } from '../assembler/syntax/directive-list';
import type { Program, ProgramSymbol } from '../object/program';
import { endOf, segmentAt } from '../object/segments';
import { CodeDiscovery, POINTER_SIZE, USE, type DiscoveryOptions } from './code-discovery';

const MAX_LABEL_LENGTH = 64;
const RESERVED = [...CONDITIONS.flat(), ...[...CONTROL_REGISTERS, ...DIRECTIVES.as].map(({ name }) => name), 'SR'];
const SOFTWARE_INTERRUPTS = 8;
/** More sources than this share the handler that a program has for those that it does not use. */
const MAX_SHARING_SOURCES = 3;

export interface NamingOptions extends DiscoveryOptions {
  readonly corrections?: Corrections;
}

/** The names in a disassembly: the program's own where it has them. */
export class Labels {
  /** By the place where their line starts. */
  readonly byPlace = new Map<number, string>();
  /** Names of addresses outside the image, such as variables. */
  readonly outside = new Map<number, string>();
  /** What a label's line says of it. */
  readonly remarks = new Map<number, string>();
  readonly chip: CorrectedChip;
  private readonly taken = new Set(RESERVED.map((name) => name.toUpperCase()));

  constructor(
    private readonly program: Program,
    private readonly discovery: CodeDiscovery,
    { dump, corrections }: NamingOptions,
  ) {
    this.chip = new CorrectedChip(corrections);
    // The user's own names win over another tool's.
    const isOwn = ({ definedAt }: ProgramSymbol) => /\.sym$/i.test(definedAt?.file ?? '');
    const symbols = [...program.symbols.filter(isOwn), ...program.symbols.filter((symbol) => !isOwn(symbol))];
    for (const { name, value, kind, storedAt } of symbols) {
      if (kind === 'constant') continue;
      const place = storedAt ?? (value < ADDRESS_SPACE ? discovery.reach.plainPlaceOf(value) : value);
      if (place !== undefined) this.add(place, name);
      else if (value >= SFR_END && !this.outside.has(value)) this.outside.set(value, this.unique(name, value));
    }
    if (program.entry !== undefined) this.add(program.entry, 'start');
    for (const [place, vectors] of discovery.vectors) this.addHandler(place, vectors, dump !== undefined);
    for (const [place, role] of discovery.references) {
      // An image may start at 0, but the SFRs keep their names.
      if (role !== 'data' || !this.chip.sfrAt(place)) this.add(place, `${role}_${hexDigits(place, 6)}`);
    }
    for (const place of discovery.guessed) this.remarks.set(place, 'nothing is known to call it, so it may be data');
  }

  /** The name for an address in the instruction or pointer at a place. */
  nameOf(address: number, from: number): string | undefined {
    const place = this.discovery.placeNamed(address, from);
    if (place === undefined) return this.outside.get(address);
    return this.discovery.addressOf(place) === address ? this.byPlace.get(place) : undefined;
  }

  private addHandler(place: number, vectors: readonly number[], namesReset: boolean): void {
    const sources = vectors.flatMap((offset) => this.chip.sources.filter(({ vector }) => vector === offset));
    const [first] = vectors;
    if (first === RESET_VECTOR) {
      if (namesReset) this.add(place, 'reset');
    } else if (vectors.length > MAX_SHARING_SOURCES) {
      this.add(place, 'default_handler');
    } else if (sources.length > 0) {
      this.add(place, `${sources[0].name}_handler`);
      const slots = sources.map(
        ({ name, vector, basis }) => `${name} at vector ${hexH(vector)}${basis === 'documented' ? '' : ` (${basis})`}`,
      );
      this.remarks.set(place, slots.join(', '));
    } else if (first < SOFTWARE_INTERRUPTS * POINTER_SIZE) {
      this.add(place, `SWI${first / POINTER_SIZE}_handler`);
    }
  }

  private add(place: number, wanted: string): void {
    if (this.byPlace.has(place) || !segmentAt(this.program, place) || this.discovery.useOf(place) === USE.inside)
      return;
    this.byPlace.set(place, this.unique(wanted, place));
  }

  private unique(wanted: string, place: number): string {
    // Names from other tools' files may hold anything.
    let name = wanted
      .slice(0, MAX_LABEL_LENGTH)
      .replace(/\W/g, '_')
      .replace(/^(?=\d|$)/, '_');
    while (this.taken.has(name.toUpperCase()) || registerNamed(name) || sfrNamed(name))
      name += `_${hexDigits(place, 6)}`;
    this.taken.add(name.toUpperCase());
    return name;
  }
}

/**
 * A dump's symbols with the names that its disassembly has. Each stretch that no flow reaches has a name too, so that
 * code there is not taken for the routine before it.
 */
export function discoveredSymbols(program: Program, options: NamingOptions): ProgramSymbol[] {
  const discovery = new CodeDiscovery(program, options);
  const { byPlace } = new Labels(program, discovery, options);
  const placeOf = ({ value, storedAt }: ProgramSymbol) => storedAt ?? value;
  const isCode = (place: number) => discovery.useOf(place) === USE.instruction;
  const isListed = (place: number) => discovery.reach.plainPlaceOf(place) !== undefined || place >= ADDRESS_SPACE;
  const symbols = program.symbols.map((symbol): ProgramSymbol => {
    const place = placeOf(symbol);
    if (symbol.kind !== 'code' || !isListed(place)) return symbol;
    if (!isCode(place)) return { ...symbol, kind: 'data' };
    return discovery.references.get(place) === 'loc' ? { ...symbol, local: true } : symbol;
  });
  const named = new Set(symbols.filter(({ kind }) => kind !== 'constant').map(placeOf));
  const add = (place: number, symbol: Omit<ProgramSymbol, 'value'>) => {
    const value = discovery.addressOf(place);
    symbols.push({ ...symbol, value, ...(value !== place && { storedAt: place }) });
  };
  for (const [place, name] of byPlace) {
    if (named.has(place)) continue;
    add(place, { name, kind: isCode(place) ? 'code' : 'data', local: discovery.references.get(place) === 'loc' });
  }
  for (const segment of program.segments) {
    for (let place = segment.address; place < endOf(segment);) {
      const end = discovery.endOfData(place, endOf(segment));
      const followsCode = isCode(place - 1) || discovery.useOf(place - 1) === USE.inside;
      if (end > place && followsCode) add(place, { name: `unreached_${hexDigits(place, 6)}`, kind: 'code' });
      place = Math.max(end, place + 1);
    }
  }
  return symbols;
}
