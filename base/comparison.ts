// The relational operators, as C and both dialects of assembly spell them.

export type CompareOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';

const COMPARE_OPERATORS = new Set(['==', '!=', '<', '<=', '>', '>=']);

export const isCompareOperator = (text: string): text is CompareOperator => COMPARE_OPERATORS.has(text);

export function compare<T extends bigint | number | string>(operator: CompareOperator, a: T, b: T): boolean {
  switch (operator) {
    case '==':
      return a === b;
    case '!=':
      return a !== b;
    case '<':
      return a < b;
    case '<=':
      return a <= b;
    case '>':
      return a > b;
    case '>=':
      return a >= b;
  }
}
