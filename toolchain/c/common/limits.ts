/** docs/c-language.md states these. Work is counted, not timed, so that a source is refused on every computer or on none. */
export const C_LIMITS = {
  includeDepth: 200,
  includes: 50_000,
  sourceCharacters: 64 * 2 ** 20,
  macroDepth: 1000,
  /** Tokens that one use of a macro may give, counting each step. */
  expansionTokens: 1_000_000,
  /** The same for a whole file. */
  expandedTokens: 20_000_000,
  tokenLength: 2 ** 20,
  /** Brackets, blocks, declarators and unary operators. */
  nesting: 256,
  /** Operators in a row, or the branches of an `else if` chain. */
  chain: 2000,
  objectBytes: 2 ** 31 - 1,
  initializedBytes: 32 * 2 ** 20,
  initializers: 4_000_000,
  /** Those of one automatic object that each need code. */
  computedInitializers: 20_000,
  errors: 100,
  warnings: 500,
} as const;
