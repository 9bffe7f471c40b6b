// What the compiler knows of the C library: for `__builtin_NAME`, and for calls without a declaration.
import type { FunctionSymbol } from '../common/symbols';
import type { FunctionType } from '../common/types';
import { tokenize } from '../preprocessor/lexer';
import { virtualSource, type Token } from '../preprocessor/token';
import { parseTypeName } from './declarators';
import type { Parser } from './parser';
import { Scope } from './scope';

const ONE_DOUBLE =
  'acos asin atan cos sin tan cosh sinh tanh exp exp2 expm1 log log2 log10 log1p sqrt cbrt fabs ceil floor round trunc rint nearbyint';
const TWO_DOUBLES = 'atan2 pow fmod hypot fmin fmax copysign nextafter remainder';
const withSuffix = (names: string, suffix: string) => names.replace(/\w+/g, `$&${suffix}`);

/** By header, the functions of each type. A `FILE *` is a `void *` here. */
const PROTOTYPES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'string.h': {
    'void *(void *, const void *, size_t)': 'memcpy memmove mempcpy',
    'void *(void *, int, size_t)': 'memset',
    'void *(const void *, int, size_t)': 'memchr',
    'int (const void *, const void *, size_t)': 'memcmp',
    'char *(char *, const char *)': 'strcpy strcat stpcpy strtok',
    'char *(char *, const char *, size_t)': 'strncpy strncat',
    'int (const char *, const char *)': 'strcmp',
    'int (const char *, const char *, size_t)': 'strncmp',
    'char *(const char *, int)': 'strchr strrchr',
    'char *(const char *, const char *)': 'strstr strpbrk',
    'size_t (const char *, const char *)': 'strspn strcspn',
    'size_t (const char *)': 'strlen',
    'char *(const char *)': 'strdup',
  },
  'stdlib.h': {
    'void (void)': 'abort',
    'void (int)': 'exit _Exit',
    'void *(size_t)': 'malloc',
    'void *(size_t, size_t)': 'calloc',
    'void *(void *, size_t)': 'realloc',
    'void (void *)': 'free',
    'int (int)': 'abs',
    'long (long)': 'labs',
    'long long (long long)': 'llabs',
  },
  'stdio.h': {
    'int (const char *, ...)': 'printf scanf',
    'int (void *, const char *, ...)': 'fprintf fscanf',
    'int (char *, const char *, ...)': 'sprintf',
    'int (char *, size_t, const char *, ...)': 'snprintf',
    'int (const char *, const char *, ...)': 'sscanf',
    'int (const char *, char *)': 'vprintf',
    'int (char *, const char *, char *)': 'vsprintf',
    'int (char *, size_t, const char *, char *)': 'vsnprintf',
    'int (const char *)': 'puts',
    'int (int)': 'putchar',
  },
  'ctype.h': { 'int (int)': 'isalnum isalpha isdigit islower isprint isspace isupper isxdigit tolower toupper' },
  'math.h': {
    'double (double)': ONE_DOUBLE,
    'float (float)': withSuffix(ONE_DOUBLE, 'f'),
    'long double (long double)': withSuffix(ONE_DOUBLE, 'l'),
    'double (double, double)': TWO_DOUBLES,
    'float (float, float)': withSuffix(TWO_DOUBLES, 'f'),
    'long double (long double, long double)': withSuffix(TWO_DOUBLES, 'l'),
    'double (double, int)': 'ldexp scalbn',
    'double (double, int *)': 'frexp',
    'double (double, double *)': 'modf',
  },
};

const FUNCTIONS = new Map(
  Object.entries(PROTOTYPES).flatMap(([header, types]) =>
    Object.entries(types).flatMap(([type, names]) => names.split(' ').map((name) => [name, { header, type }] as const)),
  ),
);

/** The position of each one's format. */
const FORMATS = new Map(
  Object.entries({ printf: 1, fprintf: 2, sprintf: 2, snprintf: 3, scanf: 1, fscanf: 2, sscanf: 2 }),
);

export const headerOf = (name: string) => FUNCTIONS.get(name)?.header;

export function libraryTypeOf(p: Parser, name: string, at: Token): FunctionType | undefined {
  const text = FUNCTIONS.get(name)?.type.replaceAll('size_t', p.target.size.name);
  if (text === undefined) return undefined;
  const parse = () => p.inScope(new Scope('block'), () => parseTypeName(p));
  return p.reading(tokenize(virtualSource('built-in', text)), at, parse) as FunctionType;
}

/** For a function that has not been declared. A program's own `printf` may take other formats. */
export function applyLibraryFacts(symbol: FunctionSymbol): void {
  const { name } = symbol;
  const position = FORMATS.get(name);
  if (position)
    symbol.format = { style: name.endsWith('scanf') ? 'scanf' : 'printf', position, firstArgument: position + 1 };
  if (name === 'abort' || name === 'exit' || name === '_Exit') symbol.isNoReturn = true;
  if (returnsTwice(name)) symbol.returnsTwice = true;
}

export const returnsTwice = (name: string) => /^_*(?:sig)?setjmp$/.test(name);
