import type { FunctionSymbol, Label, Variable } from '../common/symbols';
import type { Type } from '../common/types';
import type { TranslationUnit } from '../frontend/ast';
import type { GlobalSymbol } from '../ir/ir';

/** An array has the qualifiers of its elements. */
export const qualified = (type: Type): Type => (type.kind === 'array' ? qualified(type.element) : type);

/** The assembler's names are ASCII. */
const asciiName = (name: string) => name.replace(/[^\w]/gu, (letter) => `.u${letter.codePointAt(0)!.toString(16)}.`);

function assemblyName(source: Variable | FunctionSymbol): string {
  if (source.assemblyName) return source.assemblyName;
  if (source.name === '') return `S.${source.id}`;
  const prefix = source.kind === 'function' && source.type.convention === 'adecl' ? '.' : '_';
  return prefix + asciiName(source.name) + (source.linkage === 'none' ? `.${source.id}` : '');
}

const ADDRESS_SIZES = { tiny: 1, near: 2, far: 3 } as const;

/** The names in assembly of one translation unit. */
export class SymbolTable {
  /** Constant data that the compiler has made. */
  readonly templates: GlobalSymbol[] = [];
  private readonly byName = new Map<string, GlobalSymbol>();
  private readonly bySource = new Map<Variable | FunctionSymbol | Label, GlobalSymbol>();

  constructor(unit: TranslationUnit) {
    for (const variable of unit.variables) this.of(variable);
    for (const { symbol } of unit.functions) this.of(symbol);
    for (const { symbol, addressedLabels } of unit.functions) {
      const owner = this.of(symbol);
      for (const label of addressedLabels)
        this.bySource.set(label, {
          name: `A.${label.id}`,
          isLabel: true,
          owner,
          isFinal: true,
          isWeak: false,
          addressSize: 3,
        });
    }
  }

  of(source: Variable | FunctionSymbol | Label): GlobalSymbol {
    let symbol = this.bySource.get(source);
    if (!symbol) {
      if (source.kind === 'label') throw new Error(`the label ${source.name} is in no function`);
      const name = assemblyName(source);
      symbol = this.byName.get(name) ?? this.create(name, source);
      this.byName.set(name, symbol);
      this.bySource.set(source, symbol);
    }
    return symbol;
  }

  /** By its name in assembly, for what the compiler calls by itself. */
  named(name: string): GlobalSymbol {
    if (!this.byName.has(name)) this.byName.set(name, { name, isFinal: false, isWeak: false, addressSize: 3 });
    return this.byName.get(name)!;
  }

  template(bytes: Uint8Array): GlobalSymbol {
    const name = `T.${this.templates.length}`;
    this.templates.push({
      name,
      isFinal: true,
      isWeak: false,
      addressSize: 3,
      constantData: { bytes, relocations: [] },
    });
    return this.templates[this.templates.length - 1];
  }

  find(name: string): GlobalSymbol | undefined {
    return this.byName.get(name);
  }

  private create(name: string, source: Variable | FunctionSymbol): GlobalSymbol {
    const { isConst, isVolatile, space } = qualified(source.type);
    const isWeak = Boolean(source.isWeak);
    const isFinal = source.isDefined && !isWeak && !source.aliasOf;
    // What lies in a section of the user's may be changed from outside, as a table that the flasher patches.
    const isFixed = source.kind === 'variable' && (isConst || source.isStringLiteral) && !isVolatile && !source.section;
    return {
      name,
      owner: source.aliasOf && this.of(source.aliasOf),
      isFinal,
      isWeak,
      isInMemory: isFinal && !source.section && space !== 'tiny',
      addressSize: ADDRESS_SIZES[(source.kind === 'variable' && space) || 'far'],
      constantData: isFinal && isFixed ? source.data : undefined,
    };
  }
}
