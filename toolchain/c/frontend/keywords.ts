const words = (text: string) => text.split(' ');

export const STORAGE_CLASSES = new Set(words('typedef extern static auto register'));
export const BASIC_TYPE_WORDS = new Set(words('void char short int long float double signed unsigned _Bool'));
export const QUALIFIER_WORDS = new Set(words('const volatile restrict __near __far __tiny'));
/** They may stand wherever an attribute may. */
export const ATTRIBUTE_WORDS = new Set(words('__attribute__ __interrupt __regbank __adecl __cdecl __io'));

/** Keywords of what is refused, with its name. */
export const UNSUPPORTED_WORDS: ReadonlyMap<string, string> = new Map([
  ...words('_Complex _Imaginary __complex__ __complex __real__ __imag__').map(
    (word) => [word, `complex arithmetic ('${word}')`] as const,
  ),
  ...words('_Thread_local __thread').map((word) => [word, `thread-local storage ('${word}')`] as const),
  ...words('_Atomic __int128 __int128_t __uint128_t __float128 _Float16 _Decimal32 _Decimal64 _Decimal128 _BitInt').map(
    (word) => [word, `'${word}'`] as const,
  ),
]);

/** Those that can start a type name. */
export const TYPE_WORDS = new Set([
  ...BASIC_TYPE_WORDS,
  ...QUALIFIER_WORDS,
  ...ATTRIBUTE_WORDS,
  ...UNSUPPORTED_WORDS.keys(),
  ...words('struct union enum typeof __auto_type __builtin_va_list _Alignas'),
]);

export const DECLARATION_WORDS = new Set([...TYPE_WORDS, ...STORAGE_CLASSES, 'inline', '_Noreturn', '_Static_assert']);

const OTHER_WORDS = words(
  'break case continue default do else for goto if return sizeof switch while _Alignof _Generic asm __ASM __label__ __extension__',
);

/** By each of their spellings. */
export const KEYWORDS: ReadonlyMap<string, string> = new Map([
  ...[...DECLARATION_WORDS, ...OTHER_WORDS].map((word) => [word, word] as const),
  ...words('const volatile restrict inline signed typeof asm').flatMap((word) =>
    [`__${word}`, `__${word}__`].map((spelling) => [spelling, word] as const),
  ),
  ['__attribute', '__attribute__'],
  ['__alignof', '_Alignof'],
  ['__alignof__', '_Alignof'],
]);
