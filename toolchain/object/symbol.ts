import type { SourceRange } from '../../base/diagnostics';
import { quoted, SourceError, type Span } from '../errors/source-error';
import type { Value } from '../expressions/values';
import type { Relocation } from './sections';

/** The statement that defines a symbol. */
interface DefiningStatement {
  readonly isRewritten: boolean;
  locate(span: Span): { readonly range: SourceRange };
}

/** AS's nameless labels are called `-0`, `+3` and so on. */
export const isNameless = (name: string) => name[0] === '-' || name[0] === '+';

/** Lives through all passes: a reference ahead of the definition sees the value of the pass before. */
export class AssemblySymbol implements Named {
  value: Value = 0;
  relocation: Relocation | undefined = undefined;
  container: Named | undefined = undefined;
  local = false;
  /** For a label in a phase: from its value to where its bytes are stored. A section has its own. */
  loadOffset: number | undefined = undefined;
  elementSize: number | undefined = undefined;
  count: number | undefined = undefined;
  definedInPass = 0;
  usedInPass = 0;
  /** Its index in its module's list, if it is in one. */
  order = -1;
  /** With no statement, the range itself. */
  private place: Span | SourceRange | undefined = undefined;
  private statement: DefiningStatement | undefined = undefined;

  constructor(
    readonly name: string,
    public kind: DefinitionKind,
    readonly scopeId = 0,
  ) {}

  get range(): SourceRange | undefined {
    const { place, statement } = this;
    return place && 'start' in place ? statement!.locate(place).range : place;
  }

  set range(range: SourceRange | undefined) {
    this.place = range;
  }

  /** The range is worked out when it is asked for, unless that would keep an expansion's text in memory. */
  placeAt(statement: DefiningStatement, span: Span | undefined): void {
    this.statement = statement.isRewritten ? undefined : statement;
    this.place = span && statement.isRewritten ? statement.locate(span).range : span;
  }
}

export class DuplicateError extends SourceError {
  constructor(
    readonly first: Named,
    span: Span | undefined,
  ) {
    super('duplicate-symbol', `${quoted(first.name)} is already defined`, span);
  }
}

export type DefinitionKind =
  | 'code'
  | 'data'
  | 'constant'
  | 'variable'
  | 'macro'
  | 'parameter'
  | 'function'
  | 'struct'
  | 'section'
  | 'define'
  /** An SFR name, or one of the assembler's own symbols. */
  | 'predefined';

/** Anything that a name in the source can stand for. */
export interface Named {
  readonly name: string;
  readonly kind: DefinitionKind;
  readonly range: SourceRange | undefined;
  readonly value?: Value;
  readonly elementSize?: number;
  readonly count?: number;
  readonly parameters?: readonly string[];
  readonly container?: Named;
}
