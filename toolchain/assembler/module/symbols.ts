import { getOrAdd } from '../../../base/collections';
import { LIMITS, overLimit } from '../../errors/limits';
import { quoted, SourceError, type Span } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import { keyOf } from '../../expressions/dialect';
import type { SymbolReference } from '../../expressions/expression';
import { isName } from '../../expressions/parse-expression';
import type { Value } from '../../expressions/values';
import type { Relocation } from '../../object/sections';
import { AssemblySymbol, DuplicateError, isNameless, type DefinitionKind, type Named } from '../../object/symbol';
import type { Module } from './module';
import { predefinedSymbol } from './predefined';

/** An AS section, or one expansion of a macro or repetition. The id is the same in every pass, and negative for a section. */
export interface SymbolScope {
  readonly id: number;
  readonly parent: SymbolScope | undefined;
  readonly owner: Named | undefined;
}

export const GLOBAL_SCOPE: SymbolScope = { id: 0, parent: undefined, owner: undefined };

/** One module's symbols, and the rules that lead from a name to one of them. */
export class SymbolTable {
  readonly all: AssemblySymbol[] = [];
  section = GLOBAL_SCOPE;
  /** The scope of the private labels of the innermost expansion. */
  expansion: SymbolScope | undefined;
  /** The symbol that dot locals and `$$` locals belong to. */
  owner: AssemblySymbol | undefined;
  private readonly global = new Map<string, AssemblySymbol>();
  private readonly scoped = new Map<string, Map<number, AssemblySymbol>>();
  /** Names that `public` or `global` has lifted out of a section. */
  private readonly lifted = new Map<string, { readonly to: SymbolScope; readonly isCopy: boolean }>();
  private readonly postponed = new Set<string>();
  private afterPrivateLabel: SymbolScope | undefined;
  private expansionCount = 0;
  /** The index in `all` after that of the symbol last defined. */
  private nextInOrder = 0;
  private backLabels = 0;
  private forwardLabels = 0;

  constructor(private readonly module: Module) {}

  startPass(): void {
    this.section = GLOBAL_SCOPE;
    this.expansion = this.owner = this.afterPrivateLabel = undefined;
    this.expansionCount = this.nextInOrder = this.backLabels = this.forwardLabels = 0;
    this.lifted.clear();
    this.postponed.clear();
  }

  newExpansion(owner: Named | undefined): SymbolScope {
    return { id: ++this.expansionCount, parent: this.expansion, owner };
  }

  /**
   * In AS, an expansion's private label starts a new scope for dot locals. Here the caller's stay in reach, and only a
   * name that is then defined again goes to a new scope, so that sources written for either rule assemble.
   */
  leaveExpansion(outer: SymbolScope | undefined, callerOwner: AssemblySymbol | undefined): void {
    if (this.owner !== callerOwner && this.owner?.local) {
      this.owner = callerOwner;
      this.afterPrivateLabel = { id: ++this.expansionCount, parent: undefined, owner: undefined };
    }
    this.expansion = outer;
  }

  keyOf(name: string): string {
    return keyOf(name, this.module.dialect);
  }

  private fullName(name: string): string {
    if (this.module.dialect !== 'as') return name;
    switch (name[0]) {
      case '.':
      case '$':
        return (this.owner?.name ?? '') + name;
      case '-':
        return `-${this.backLabels - name.length}`;
      case '+':
        return `+${this.forwardLabels + name.length - 1}`;
      default:
        return name;
    }
  }

  globalNamed(name: string): AssemblySymbol | undefined {
    return this.global.get(this.keyOf(name));
  }

  /** Among the module's own symbols, from the innermost scope outwards. */
  find(name: string, writtenKey = this.keyOf(name)): AssemblySymbol | undefined {
    const fullName = this.fullName(name);
    const key = fullName === name ? writtenKey : this.keyOf(fullName);
    this.module.build.budget.spend(0.5 + key.length / 16);
    const byScope = this.scoped.size > 0 ? this.scoped.get(key) : undefined;
    const inScopes =
      byScope &&
      (this.innermost(byScope, this.expansion) ??
        this.innermost(byScope, this.afterPrivateLabel) ??
        this.innermost(byScope, this.section));
    return inScopes ?? this.global.get(key);
  }

  private innermost(byScope: Map<number, AssemblySymbol>, from: SymbolScope | undefined): AssemblySymbol | undefined {
    for (let scope = from; scope; scope = scope.parent) {
      this.module.build.budget.spend(0.1);
      const symbol = byScope.get(scope.id);
      if (symbol) return symbol;
    }
    return undefined;
  }

  /** The current section or one around it: by name, as `parent` or `parentN`, or the global scope for no name. */
  sectionNamed(name: string, span: Span): SymbolScope {
    if (name === '') return GLOBAL_SCOPE;
    const levels = /^parent(\d?)$/i.exec(name)?.[1];
    let steps = levels === undefined ? -1 : Number(levels || 1);
    for (let scope: SymbolScope | undefined = this.section; scope; scope = scope.parent) {
      this.module.build.budget.spend(1);
      if (steps-- === 0 || scope.owner?.name.toLowerCase() === name.toLowerCase()) return scope;
    }
    throw new SourceError('undefined-symbol', `no section ${quoted(name)} is open here`, span);
  }

  private inScope(key: string, { id }: SymbolScope): AssemblySymbol | undefined {
    return id === 0 ? this.global.get(key) : this.scoped.get(key)?.get(id);
  }

  /** Resolves a reference: to the module's own symbol, else to another module's, else to a predefined one. */
  use(reference: SymbolReference, isWritten: boolean): AssemblySymbol | undefined {
    const { module } = this;
    const { name, section } = reference;
    const own =
      section === undefined
        ? this.find(name, reference.key)
        : this.inScope(this.keyOf(this.fullName(name)), this.sectionNamed(section, reference));
    const symbol =
      own ??
      (module.dialect === 'as' || module.externs.has(name) ? module.build.findExport(name, module) : undefined) ??
      predefinedSymbol(name, module);
    if (!symbol) return undefined;
    symbol.usedInPass = module.build.pass;
    if (isWritten && module.observer) this.noteReference(symbol, reference);
    return symbol;
  }

  /** `owner.local` names two things. */
  private noteReference(symbol: AssemblySymbol, { name, start, end }: SymbolReference): void {
    const owner = symbol.container;
    const qualified = owner instanceof AssemblySymbol && this.keyOf(name).startsWith(`${this.keyOf(owner.name)}.`);
    const middle = qualified ? start + owner.name.length : start;
    if (qualified) this.module.noteReference(owner, { start, end: middle });
    this.module.noteReference(symbol, { start: middle, end });
  }

  lift(name: string, to: SymbolScope, isCopy: boolean): void {
    this.lifted.set(this.liftKey(name), { to, isCopy });
  }

  private liftKey(name: string): string {
    return `${this.section.id}:${this.keyOf(name)}`;
  }

  /** For a name that is put together, such as that of a structure's member. */
  defineDerived(name: string, span: Span, kind: DefinitionKind, value: Value): void {
    this.module.build.budget.spend(4 + name.length / 8);
    this.assign(name, this.section, span, kind, value);
  }

  /** In place of a definition whose value is not known: it still starts a scope for dot locals. */
  postpone({ text }: TextSpan, kind: DefinitionKind): void {
    this.postponed.add(this.keyOf(text));
    if (this.fullName(text) === text) this.owner = new AssemblySymbol(text, kind);
  }

  /** Its definition has an error of its own, or depends on itself. */
  isPostponed(name: string): boolean {
    return this.postponed.has(this.keyOf(name));
  }

  /** A label at the start of a line: in an expansion, it is private to it. */
  defineLabel(field: TextSpan, address: number, relocation: Relocation | undefined): AssemblySymbol {
    const { text } = field;
    if (this.module.dialect !== 'as' || (text !== '-' && text !== '+' && text !== '/'))
      return this.define(field, 'code', address, relocation, this.expansion);
    const nameless = (name: string) => this.assign(name, GLOBAL_SCOPE, field, 'code', address);
    if (text === '/') nameless(`+${this.forwardLabels++}`);
    return nameless(text === '+' ? `+${this.forwardLabels++}` : `-${this.backLabels++}`);
  }

  define(
    field: TextSpan,
    kind: DefinitionKind,
    value: Value,
    relocation?: Relocation,
    scope?: SymbolScope,
  ): AssemblySymbol {
    const { text } = field;
    const { dialect } = this.module;
    if (!isName(text, dialect)) {
      const rule = dialect === 'as' && field.start === 0 ? '; a word in column 1 is a label' : '';
      throw new SourceError('syntax', `${quoted(text)} is not a valid name${rule}`, field);
    }
    const name = this.fullName(text);
    const isLocal = dialect === 'as' && (text[0] === '.' || text[0] === '$');
    const lifted = this.lifted.size > 0 ? this.lifted.get(this.liftKey(name)) : undefined;
    const usual = lifted && !lifted.isCopy ? lifted.to : (scope ?? this.section);
    const home = isLocal && kind === 'code' ? this.homeOfLocal(name, usual) : usual;
    const symbol = this.assign(name, home, field, kind, value, relocation);
    if (lifted?.isCopy && lifted.to !== this.section)
      this.assign(this.pathFrom(lifted.to, name), lifted.to, field, kind, value);
    symbol.local = isLocal || home.id > 0;
    symbol.container = isLocal ? this.owner : home.owner;
    if (!isLocal) {
      this.owner = symbol;
      this.afterPrivateLabel = undefined;
    }
    return symbol;
  }

  /** See `leaveExpansion`. */
  private homeOfLocal(name: string, usual: SymbolScope): SymbolScope {
    const { afterPrivateLabel, module } = this;
    const isTaken = afterPrivateLabel && this.inScope(this.keyOf(name), usual)?.definedInPass === module.build.pass;
    return isTaken ? afterPrivateLabel : usual;
  }

  /** `outer_inner_name`, with the sections that lead from `outermost` to the current one. */
  private pathFrom(outermost: SymbolScope, name: string): string {
    let path = name;
    for (let inner = this.section; inner !== outermost; inner = inner.parent!) path = `${inner.owner!.name}_${path}`;
    return path;
  }

  /** With no span, the symbol has no place in the source. */
  assign(
    name: string,
    scope: SymbolScope,
    span: Span | undefined,
    kind: DefinitionKind,
    value: Value,
    relocation?: Relocation,
  ): AssemblySymbol {
    const { module } = this;
    const { build } = module;
    build.budget.spend(1 + name.length / 16);
    const symbol = this.toDefine(name, scope, kind);
    const isFirst = symbol.definedInPass !== build.pass;
    if (!isFirst && (kind !== 'variable' || symbol.kind !== 'variable')) throw new DuplicateError(symbol, span);
    if (isFirst) {
      symbol.placeAt(module.statement, span);
      symbol.kind = kind;
      symbol.elementSize = symbol.count = undefined;
    }
    build.assign(symbol, value, relocation);
    if (span) module.noteDefinition(symbol, span);
    return symbol;
  }

  /** Passes mostly define their symbols in the same order, and trying the next one is much quicker than a search. */
  private toDefine(name: string, scope: SymbolScope, kind: DefinitionKind): AssemblySymbol {
    const expected = this.all.at(this.nextInOrder);
    const isExpected = expected?.name === name && expected.scopeId === scope.id;
    const symbol = isExpected ? expected : (this.inScope(this.keyOf(name), scope) ?? this.create(name, scope, kind));
    if (symbol.definedInPass !== this.module.build.pass && symbol.order >= 0) this.nextInOrder = symbol.order + 1;
    return symbol;
  }

  private create(name: string, { id }: SymbolScope, kind: DefinitionKind): AssemblySymbol {
    const key = this.keyOf(name);
    const { build } = this.module;
    if (++build.symbolCount > LIMITS.symbols) throw overLimit('there are too many symbols', LIMITS.symbols);
    build.budget.spend(1 + name.length / 8);
    const symbol = new AssemblySymbol(name, kind, id);
    // An earlier reference may have found nothing, or another symbol of this name further out.
    build.requestPass(symbol);
    if (!isNameless(name)) symbol.order = this.all.push(symbol) - 1;
    if (id === 0) this.global.set(key, symbol);
    else getOrAdd(this.scoped, key, () => new Map()).set(id, symbol);
    return symbol;
  }
}
