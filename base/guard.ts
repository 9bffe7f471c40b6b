/** Comparisons give 0 or 1, and are unsigned unless they say otherwise. Shifts take their count modulo 32. */
export type GuardOperator =
  '==' | '!=' | '<' | '<=' | 'signed <' | 'signed <=' | '&' | '|' | '^' | '+' | '-' | '*' | '<<' | '>>' | 'signed >>';

/**
 * An expression on 32-bit integers that a machine can test by itself. A breakpoint with one need not be reported while
 * it is 0. Registers, by their code, and memory are read zero-extended.
 */
export type Guard =
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'register'; readonly code: number; readonly size: number }
  | { readonly kind: 'memory'; readonly address: Guard; readonly size: number }
  | { readonly kind: 'remainder'; readonly dividend: Guard; readonly divisor: number }
  | { readonly kind: 'binary'; readonly operator: GuardOperator; readonly left: Guard; readonly right: Guard };
