import { startOf } from '../../base/diagnostics';
import { addressH } from '../../base/hex';
import { IMAGE_SPACE } from '../../chip/memory-map';
import { FatalError } from '../errors/limits';
import { quoted, SourceError } from '../errors/source-error';
import type { BuildContext, Unit } from '../object/build-context';
import { ByteBuffer } from '../object/byte-buffer';
import { InputSection } from '../object/sections';
import { AssemblySymbol } from '../object/symbol';
import type { Fixup, ObjectFile, Term } from './object-file';

/** IEEE-695's operators, by their codes. */
const OPERATORS: Partial<Record<number, (...operands: number[]) => number>> = {
  0xa3: (a) => -a,
  0xa4: (a) => ~a,
  0xa5: (a, b) => a + b,
  0xa6: (a, b) => a - b,
  0xa7: (a, b) => Math.trunc(a / b),
  0xa8: (a, b) => Math.imul(a, b),
  0xab: (a, b) => a % b,
  0xb0: (a, b) => a & b,
  0xb1: (a, b) => a | b,
  0xb2: (a, b) => a ^ b,
  0xb3: (a, low, high) => (a >>> low) % 2 ** (high - low + 1),
};
const MAX_INDIRECTIONS = 8;

/** For the names that cc900 calls by itself. */
function explanationOf(name: string): string {
  if (/^\._f\w+_(?:z?x|x\w+|\w+x)$/.test(name) && name !== '._fld_xx')
    return ": it is cc900's helper for long double, whose layout is not established; compile the module's source, or link Toshiba's c900ml.lib";
  if (/^(?:C9H?_|\._f(?:add|sub|mul|div|neg|cmp|ld)_)/.test(name))
    return ": it is a helper of cc900's; ours has those for long, float and double with --abi cc900, and Toshiba's c900ml.lib has all";
  return '';
}

/** A module that Toshiba's tools have assembled: from a `.rel` file or a library. It has symbols but no lines. */
export class ObjectModule implements Unit {
  private readonly byIndex = new Map<number, InputSection>();
  private readonly publics = new Map<string, { symbol: AssemblySymbol; terms: readonly Term[] }>();
  /** Each section's load address. */
  private readonly counters = new Map<number, number>();

  constructor(
    private readonly build: BuildContext,
    readonly path: string,
    private readonly file: ObjectFile,
  ) {
    for (const [index, section] of file.sections)
      this.byIndex.set(index, Object.assign(new InputSection(section.name, path, startOf(path)), section));
    for (const [index, name] of file.publics) {
      const terms = file.values.get(`I${index}`) ?? [];
      const [first] = terms;
      const type = typeof first === 'object' && 'variable' in first ? this.byIndex.get(first.index)?.type : undefined;
      this.publics.set(name, {
        symbol: new AssemblySymbol(name, !type ? 'constant' : type === 'code' ? 'code' : 'data'),
        terms,
      });
    }
  }

  /** cc900 names a module after its source, as `main_c`. */
  get isFromC(): boolean {
    return /_c$/i.test(this.file.name);
  }

  get sections(): InputSection[] {
    return [...this.byIndex.values()];
  }

  get allSymbols(): AssemblySymbol[] {
    return Array.from(this.publics.values(), ({ symbol }) => symbol);
  }

  exported(name: string): AssemblySymbol | undefined {
    return this.publics.get(name)?.symbol;
  }

  run(): void {
    const { build } = this;
    try {
      for (const { symbol, terms } of this.publics.values()) {
        build.assign(symbol, this.evaluate(terms));
        build.claimPublic(symbol, startOf(this.path), this);
      }
      this.load();
    } catch (error) {
      if (!(error instanceof SourceError) || error instanceof FatalError) throw error;
      this.report(error.message);
    }
  }

  private report(message: string): void {
    this.build.reporter.error('link', `module ${quoted(this.file.name)}: ${message}`, startOf(this.path));
    this.build.budget.spend(40);
  }

  private load(): void {
    const { counters, build } = this;
    const out = new ByteBuffer();
    let index = -1;
    counters.clear();
    for (const load of this.file.loads) {
      if ('section' in load) {
        index = load.section;
        counters.set(index, load.address ? this.evaluate(load.address) : this.variable('P', index, 0));
        continue;
      }
      const section = this.section(index);
      for (let round = 0; round < load.times; round++) {
        const address = this.variable('P', index, 0);
        out.length = 0;
        for (const item of load.items) {
          if (item instanceof Uint8Array) out.append(item);
          else out.put(this.resolve(item, address + out.length), item.size);
          counters.set(index, address + out.length);
        }
        build.budget.spend(1 + load.items.length + out.length / 16);
        if (address < section.base || address + out.length > section.base + section.size)
          throw new SourceError('link', 'the file is damaged: data lies outside its section');
        const stored = address + section.loadOffset;
        section.hasBytes ||= out.length > 0;
        if (section.isLoaded && out.length > 0 && stored >= 0 && stored + out.length <= IMAGE_SPACE)
          build.output.write(stored, out.bytes, out.length);
      }
    }
  }

  private resolve({ terms, size, isSigned }: Fixup, address: number): number {
    const value = this.evaluate(terms) | 0;
    const limit = 2 ** (8 * size);
    if (value < -limit / 2 || value >= (isSigned ? limit / 2 : limit))
      this.report(`the value at ${addressH(address)} does not fit in ${8 * size} bits`);
    return value;
  }

  private section(index: number): InputSection {
    const section = this.byIndex.get(index);
    if (!section) throw new SourceError('link', 'the file is damaged: no such section');
    return section;
  }

  private evaluate(terms: readonly Term[], depth = 0): number {
    const stack: number[] = [];
    this.build.budget.spend(1 + terms.length);
    for (const term of terms) {
      if (typeof term === 'number') stack.push(term);
      else if ('variable' in term) stack.push(this.variable(term.variable, term.index, depth));
      else {
        const operate = OPERATORS[term.operator];
        stack.push(operate && stack.length >= operate.length ? operate(...stack.splice(-operate.length)) : NaN);
      }
    }
    if (stack.length !== 1 || !Number.isInteger(stack[0]))
      throw new SourceError('link', 'the file has an expression that is damaged, or of a kind that is not known');
    return stack[0];
  }

  private variable(letter: string, index: number, depth: number): number {
    if (letter === 'R' || letter === 'L') return this.section(index).base;
    if (letter === 'S') return this.section(index).size;
    if (letter === 'P') return this.counters.get(index) ?? this.section(index).base;
    if (letter !== 'X')
      return this.evaluate(depth < MAX_INDIRECTIONS ? (this.file.values.get(letter + index) ?? []) : [], depth + 1);
    const name = this.file.externals.get(index) ?? '';
    const symbol = this.build.findExport(name, this);
    if (symbol) symbol.usedInPass = this.build.pass;
    else this.report(`no module makes ${quoted(name)} public${explanationOf(name)}`);
    return typeof symbol?.value === 'number' ? symbol.value : 0;
  }
}
