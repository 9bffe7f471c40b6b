import type { GlobalSymbol } from '../../ir/ir';
import type { SymbolTable } from '../../lower/symbols';

const NAME = /(?<![\w.])[A-Za-z_.][\w.]*/g;
const DEFINITION = /^\s*([A-Za-z_.][\w.]*)(?::|\s+equ\b)/gim;

const withoutComments = (text: string) => text.replace(/"[^"\n]*"|;.*/g, '');
const namesIn = (text: string) => withoutComments(text).match(NAME) ?? [];
const definitionsIn = (text: string) => [...withoutComments(text).matchAll(DEFINITION)].map(([, name]) => name);

/** The names in a unit's inline assembly, which tell the linker what that needs. */
export class InlineNames {
  private readonly defined: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(
    texts: readonly string[],
    private readonly symbols: SymbolTable,
  ) {
    this.defined = new Set(texts.flatMap(definitionsIn));
    for (const name of texts.flatMap(namesIn)) this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
  }

  /** Names of C, which begin with an underscore unless the unit knows them. */
  referencesOf(text: string): GlobalSymbol[] {
    const isOfC = (name: string) => !this.defined.has(name) && (name.startsWith('_') || this.symbols.find(name));
    return namesIn(text)
      .filter(isOfC)
      .map((name) => this.symbols.named(name));
  }

  /** Whether the text defines a name that is used outside its function, whose assembly is `own`. */
  definesShared(text: string, own: readonly string[]): boolean {
    const isShared = (name: string) =>
      this.symbols.find(name) !== undefined ||
      own.flatMap(namesIn).filter((other) => other === name).length < this.counts.get(name)!;
    return /^\s*public\s/im.test(text) || definitionsIn(text).some(isShared);
  }
}
