import type { Target } from '../common/layout';
import { maxOf } from '../common/numbers';
import type { COptions } from '../common/options';
import type { IntegerType } from '../common/types';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

const FLOAT_LIMITS = {
  MANT_DIG: ['24', '53'],
  DIG: ['6', '15'],
  DECIMAL_DIG: ['9', '17'],
  MIN_EXP: ['(-125)', '(-1021)'],
  MAX_EXP: ['128', '1024'],
  MIN_10_EXP: ['(-37)', '(-307)'],
  MAX_10_EXP: ['38', '308'],
  HAS_DENORM: ['1', '1'],
  HAS_INFINITY: ['1', '1'],
  HAS_QUIET_NAN: ['1', '1'],
  MAX: ['0x1.fffffep127F', '0x1.fffffffffffffp1023'],
  MIN: ['0x1p-126F', '0x1p-1022'],
  EPSILON: ['0x1p-23F', '0x1p-52'],
  DENORM_MIN: ['0x1p-149F', '0x1p-1074'],
};

function integerMacros(target: Target): string[] {
  const maxText = (type: IntegerType) => {
    const sign = !type.isSigned && type.size >= target.int.size ? 'U' : '';
    return `${maxOf(type)}${sign}${'L'.repeat(type.name.split('long').length - 1)}`;
  };
  const limits = {
    SCHAR: target.signedChar,
    SHRT: target.short,
    INT: target.int,
    LONG: target.long,
    LONG_LONG: target.longLong,
  };
  const types: Record<string, IntegerType> = {
    SIZE: target.size,
    PTRDIFF: target.ptrdiff,
    WCHAR: target.wchar,
    WINT: target.int,
    CHAR16: target.unsignedShort,
    CHAR32: target.char32,
    INTMAX: target.longLong,
    UINTMAX: target.unsignedLongLong,
    INTPTR: target.integerOfSize(4, true),
    UINTPTR: target.integerOfSize(4, false),
  };
  for (const bits of [8, 16, 32, 64]) {
    for (const family of ['INT', 'INT_LEAST', 'INT_FAST']) {
      types[family + bits] = target.integerOfSize(bits / 8, true);
      types[`U${family}${bits}`] = target.integerOfSize(bits / 8, false);
    }
  }
  return [
    ...Object.entries(types).map(([name, type]) => `__${name}_TYPE__ ${type.name}`),
    ...Object.entries({ ...limits, ...types }).map(([name, type]) => `__${name}_MAX__ ${maxText(type)}`),
    '__WCHAR_MIN__ (-__WCHAR_MAX__ - 1)',
  ];
}

function sizeMacros(target: Target): string[] {
  const { short, int, long, longLong, float, double, longDouble, size, ptrdiff, wchar } = target;
  const types = { SHORT: short, INT: int, LONG: long, LONG_LONG: longLong, FLOAT: float, DOUBLE: double };
  const more = { LONG_DOUBLE: longDouble, SIZE_T: size, PTRDIFF_T: ptrdiff, WCHAR_T: wchar, POINTER: long };
  return Object.entries({ ...types, ...more }).map(([name, type]) => `__SIZEOF_${name}__ ${type.size}`);
}

function floatMacros(): string[] {
  return Object.entries(FLOAT_LIMITS).flatMap(([name, [float, double]]) => [
    `__FLT_${name}__ ${float}`,
    `__DBL_${name}__ ${double}`,
    `__LDBL_${name}__ ${double}${double.startsWith('0x') ? 'L' : ''}`,
  ]);
}

/** Each as after `#define`. */
export function predefinedMacros(options: COptions, target: Target): string[] {
  const date = options.date ?? new Date();
  // Portable code asks for `__GNUC__` before it uses attributes. Sources for cc900 take it to mean another compiler.
  const ofAbi =
    options.abi === 'cc900'
      ? ['__ABI_CC900__ 1', '_C900_VERSION 470', '__900__ 1', '__TOSHIBA__ 1']
      : [
          '__ABI_ILP32__ 1',
          '__ILP32__ 1',
          '__GNUC__ 4',
          '__GNUC_MINOR__ 2',
          '__GNUC_PATCHLEVEL__ 1',
          '__GNUC_STDC_INLINE__ 1',
        ];
  return [
    '__STDC__ 1',
    '__STDC_VERSION__ 201112L',
    '__STDC_HOSTED__ 1',
    '__STDC_NO_ATOMICS__ 1',
    '__STDC_NO_COMPLEX__ 1',
    '__STDC_NO_THREADS__ 1',
    '__STDC_UTF_16__ 1',
    '__STDC_UTF_32__ 1',
    `__DATE__ "${MONTHS[date.getMonth()]} ${String(date.getDate()).padStart(2)} ${date.getFullYear()}"`,
    `__TIME__ "${date.toTimeString().slice(0, 8)}"`,
    '__TLCS900__ 1',
    '__TMP92CZ26A__ 1',
    '__VERSION__ "tlcs900"',
    '__USER_LABEL_PREFIX__ _',
    '__CHAR_BIT__ 8',
    '__ORDER_LITTLE_ENDIAN__ 1234',
    '__ORDER_BIG_ENDIAN__ 4321',
    '__ORDER_PDP_ENDIAN__ 3412',
    '__BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__',
    `__BIGGEST_ALIGNMENT__ ${target.maxAlignment}`,
    '__FLT_RADIX__ 2',
    '__FLT_EVAL_METHOD__ 0',
    '__DECIMAL_DIG__ 17',

    ...(target.char.isSigned ? [] : ['__CHAR_UNSIGNED__ 1']),
    ...ofAbi,
    ...integerMacros(target),
    ...sizeMacros(target),
    ...floatMacros(),
  ];
}
