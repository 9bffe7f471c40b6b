import type { SourceRange } from '../diagnostics';
import type { Relocation } from '../linker/sections';
import type { DefinitionKind } from './analysis';
import type { Named } from './observer';
import { SourceError, quoted, type Span } from './source-error';
import type { Statement } from './statement';
import type { Value } from './values';

/** AS's nameless labels are called `-0`, `+3` and so on. */
export const isNameless = (name: string) => name[0] === '-' || name[0] === '+';

/** Lives through all passes: a reference ahead of the definition sees the value of the pass before. */
export class AssemblySymbol implements Named {
  value: Value = 0;
  relocation: Relocation | undefined = undefined;
  container: Named | undefined = undefined;
  local = false;
  elementSize: number | undefined = undefined;
  count: number | undefined = undefined;
  definedInPass = 0;
  usedInPass = 0;
  /** Its index in its module's list, if it is in one. */
  order = -1;
  /** With no statement, the range itself. */
  private place: Span | SourceRange | undefined = undefined;
  private statement: Statement | undefined = undefined;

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
  placeAt(statement: Statement, span: Span | undefined): void {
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
