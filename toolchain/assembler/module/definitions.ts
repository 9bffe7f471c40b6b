import type { SourceLine } from '../../object/program';
import type { Named } from '../../object/symbol';
import type { Insertion } from '../syntax/rewrite';
import type { Statement } from '../syntax/statement';
import type { MacroTemplate } from './macro-template';

export interface Macro extends Named {
  readonly parameters: readonly string[];
  readonly parameterNames: readonly Named[];
  readonly defaults: readonly Insertion[];
  readonly template: MacroTemplate;
  readonly hasPrivateLabels: boolean;
  /** `{INTLABEL}`: the call's label is not defined but passed in, as `__LABEL__`. */
  readonly takesLabel: boolean;
  readonly sectionId: number;
  /** The one of the same name outside this one's section. */
  readonly hides: Macro | undefined;
  readonly definedInPass: number;
}

/** A macro call or a repetition that is under way. */
export interface Expansion {
  readonly parent: Expansion | undefined;
  readonly depth: number;
  readonly call: Statement;
  /** Undefined for a repetition. */
  readonly macro: Macro | undefined;
  readonly given: readonly Insertion[];
  /** How many arguments `shift` has dropped. */
  shifted: number;
  /** The macro calls that led here, innermost first. */
  readonly calls: readonly SourceLine[] | undefined;
  exited: boolean;
}

export interface Struct extends Named {
  /** `name` starts with the separator. */
  readonly members: readonly { readonly name: string; readonly offset: number }[];
  readonly size: number;
}

/** The counter gives offsets from the start of the outermost one. */
export interface OpenStruct {
  readonly named: Named | undefined;
  readonly isUnion: boolean;
  /** The full name, which its members' names start with. */
  readonly path: string;
  readonly separator: string;
  readonly members: { name: string; offset: number }[];
  readonly outerCounter: number;
  readonly start: number;
  end: number;
}
