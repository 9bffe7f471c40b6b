import type { Target } from '../common/layout';
import { sizeOf } from '../common/layout';
import type { FunctionSymbol } from '../common/symbols';
import { quotedType } from '../common/type-names';
import { pointerTo, promotedArgument, VOID, withSign } from '../common/type-rules';
import type { IntegerType, Type } from '../common/types';
import type { Expression } from './ast';
import { promotedTypeOf } from './conversions';
import type { Parser } from './parser';
import { literalText } from './strings';

const PRINTF = /%[-+ #0']*(\*|\d*)(?:\.(\*|\d*))?(hh|h|ll|l|j|z|t|L)?(.?)/gs;
const SCANF = /%(\*?)(\d*)(hh|h|ll|l|j|z|t|L)?(\[\^?\]?[^\]]*\]|.?)/gs;

function integerFor(length: string, target: Target): IntegerType {
  const { signedChar, short, long, longLong, size, ptrdiff, int } = target;
  return { hh: signedChar, h: short, l: long, ll: longLong, j: longLong, z: size, t: ptrdiff }[length] ?? int;
}

/** The type of the value that is printed or stored. For text, that of one character. */
function valueType(conversion: string, length: string, isScanf: boolean, target: Target): Type | undefined {
  if ('diouxXn'.includes(conversion)) return withSign(integerFor(length, target), 'din'.includes(conversion), target);
  if ('aAeEfFgG'.includes(conversion))
    return length === 'L' ? target.longDouble : isScanf && length === '' ? target.float : target.double;
  if ('cs'.includes(conversion) || (isScanf && conversion[0] === '['))
    return length === 'l' ? target.wchar : target.char;
  return conversion === 'p' ? pointerTo(VOID) : undefined;
}

/** Only what would print or store wrongly counts: `int` and `long` are alike where they have one size. */
function suits(given: Type, wanted: Type, isWritten: boolean): boolean {
  if (given.kind !== wanted.kind) return false;
  if (given.kind !== 'pointer' || wanted.kind !== 'pointer') return sizeOf(given) === sizeOf(wanted);
  if (isWritten && given.target.isConst) return false;
  return wanted.target.kind === 'void' || given.target.kind === 'void' || suits(given.target, wanted.target, false);
}

export function checkFormat(
  p: Parser,
  format: NonNullable<FunctionSymbol['format']>,
  values: readonly Expression[],
): void {
  const source = values.at(format.position - 1);
  const text = source && literalText(source);
  if (!source || text === undefined || format.firstArgument === 0) return;
  const { target } = p;
  const isScanf = format.style === 'scanf';
  let next = format.firstArgument - 1;

  function take(specification: string, wanted: Type, isWritten: boolean): void {
    const value = values.at(next++);
    if (!value) return p.reporter.warning('format', source!.position, `no argument is given for '${specification}'`);
    if (value.kind === 'invalid' || suits(promotedArgument(promotedTypeOf(p, value), target), wanted, isWritten))
      return;
    const message = `'${specification}' takes ${quotedType(wanted)}, but the argument has the type ${quotedType(value.type)}`;
    p.reporter.warning('format', value.position, message);
  }

  for (const [specification, width, precision, length = '', conversion] of text.matchAll(isScanf ? SCANF : PRINTF)) {
    if (conversion === '%') continue;
    const type = conversion === '' ? undefined : valueType(conversion, length, isScanf, target);
    if (!type)
      return p.reporter.warning(
        'format',
        source.position,
        `${JSON.stringify(specification)} is not a valid conversion`,
      );
    if (isScanf && width === '*') continue;
    for (const part of [width, precision]) if (part === '*') take('*', target.int, false);
    const isWritten = isScanf || conversion === 'n';
    take(specification, isWritten || conversion === 's' ? pointerTo(type) : promotedArgument(type, target), isWritten);
  }
  if (next < values.length)
    p.reporter.warning('format', values[next].position, 'the format does not use this argument');
}
