import type { Span } from '../errors/source-error';
import type { Value } from './values';

export type UnaryOperator = 'negate' | 'complement' | 'not';
// prettier-ignore
export type BinaryOperator =
  | '+' | '-' | '*' | '/' | 'remainder' | 'power' | '<<' | '>>' | 'mirror' | '&' | '|' | 'xor'
  | '&&' | '||' | '!!' | '==' | '!=' | '<' | '<=' | '>' | '>=';

export interface SymbolReference extends Span {
  readonly kind: 'symbol';
  readonly name: string;
  /** The name as symbols are told apart: in AS, in lower case. */
  readonly key: string;
  /** What AS's `name[section]` has in its brackets. */
  readonly section: string | undefined;
}

export interface Call extends Span {
  readonly kind: 'call';
  readonly name: string;
  /** The name in lower case. */
  readonly key: string;
  readonly parameters: readonly Expression[];
}

export interface Operation extends Span {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** Holds no symbol's value or scope, so one parse serves every pass and expansion. */
export type Expression =
  | SymbolReference
  | Call
  | Operation
  | (Span &
      (
        | { readonly kind: 'literal'; readonly value: Value }
        /** `0x..` in AS without `relaxed on`: read, with a warning. */
        | { readonly kind: 'tolerated'; readonly value: Value }
        /** Characters beyond ASCII, whose bytes depend on their file's encoding. */
        | { readonly kind: 'text'; readonly text: string }
        /** A string of several parts; those that are numbers came from `\{...}`. */
        | { readonly kind: 'join'; readonly parts: readonly Expression[] }
        | { readonly kind: 'here' }
        | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
      ));

export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'binary':
      return [node.left, node.right];
    case 'unary':
      return [node.operand];
    case 'call':
      return node.parameters;
    case 'join':
      return node.parts;
    default:
      return [];
  }
}

export function nodeCount(node: Expression): number {
  if (node.kind === 'literal' || node.kind === 'symbol') return 1;
  if (node.kind === 'binary') return 1 + nodeCount(node.left) + nodeCount(node.right);
  return childrenOf(node).reduce((count, child) => count + nodeCount(child), 1);
}
