export const DIALECTS = ['as', 'asm900'] as const;
export type Dialect = (typeof DIALECTS)[number];

/** Equal for two spellings of one name. */
export function keyOf(name: string, dialect: Dialect): string {
  return dialect === 'as' ? name.toLowerCase() : name;
}

const AS_MARK = /^[ \t]+(?:cpu[ \t]+\w|maxmode[ \t]+o)/im;
const ASM900_MARK = new RegExp(
  '^[ \\t]*(?:' +
    [
      '\\$(?:max(?:imum)?|include)\\b',
      '[\\w.?]+:?[ \\t]+section[ \\t]+(?:code|data|romdata)\\b',
      'extern[ \\t]+(?!(?:equ|macro|d[bwds])\\b)[\\w.?]',
      '#[ \\t]*include\\b',
      '/\\*',
    ].join('|') +
    ')',
  'im',
);

/** By the directives that only one of the two has. A file with none has the usual one. */
export function detectDialect(text: string, usual: Dialect = 'as'): Dialect {
  return AS_MARK.test(text) ? 'as' : ASM900_MARK.test(text) ? 'asm900' : usual;
}
