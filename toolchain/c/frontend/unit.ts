import type { Position } from '../common/position';
import type { FunctionSymbol, Variable } from '../common/symbols';
import type { Type } from '../common/types';
import type { Assembly, Expression, FunctionDefinition } from './ast';

export type LinkedSymbol = Variable | FunctionSymbol;

/** What has been collected of the translation unit. */
export class Unit {
  readonly functions: FunctionDefinition[] = [];
  readonly variables = new Set<Variable>();
  readonly assembly: Assembly[] = [];
  readonly namedTypes: Type[] = [];
  /** Everything with linkage, in whichever scope it was declared. */
  readonly linked = new Map<string, LinkedSymbol>();
  /** Functions known only from a call. */
  readonly implicit = new Set<FunctionSymbol>();
  /** Functions with a declaration at file scope that makes an `inline` definition an external one. */
  readonly externallyDeclared = new Set<FunctionSymbol>();
  /** Definitions that are only for inlining, by the rules of `gnu_inline`. */
  readonly inlineOnly = new Set<FunctionSymbol>();
  /** Functions that are used other than by a direct call. */
  readonly escaping = new Set<FunctionSymbol>();
  /** What an external `inline` function does that an inline definition may not do. */
  readonly staticUses = new Map<FunctionSymbol, { readonly what: string; readonly position: Position }[]>();
  /** How many parameters each old-style definition has. */
  readonly oldStyleCounts = new Map<FunctionSymbol, number>();
  readonly aliases = new Map<LinkedSymbol, { readonly name: string; readonly position: Position }>();
  /** What the `deprecated` and `error` attributes say of a use. */
  readonly deprecated = new Map<LinkedSymbol, string>();
  readonly needsResultUsed = new Set<FunctionSymbol>();
  /** Locals to warn of if they are never named. */
  readonly needsUse = new WeakSet<Variable>();
  /** Parameters that were declared as arrays. */
  readonly arrayParameters = new WeakSet<Variable>();
  /** The initialisers of `const` scalars, which GNU C allows in other initialisers. */
  readonly constants = new WeakMap<Variable, Expression>();
  initializedBytes = 0;
  readonly strings = new Map<string, Variable>();
  /** Each is reported once. */
  readonly undeclared = new Set<string>();
}
