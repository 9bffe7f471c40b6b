import { CONDITIONS, CONTROL_REGISTERS, registerNamed, type CpuRegister } from '../../../chip/isa/registers';
import { quoted, SourceError } from '../../errors/source-error';
import { isDigit, type TextSpan } from '../../expressions/characters';
import { isNamelessReference } from '../../expressions/parse-expression';
import { SourceOperand } from '../syntax/line';
import { closingBracket, insideBrackets, partOf } from '../syntax/split-line';
import { ABSOLUTE, parseAddress, type Address, type RegisterLookup } from './address';

/** A name such as `c` or `f` has several readings, among which the form chooses. */
interface Readings {
  readonly register?: CpuRegister;
  readonly condition?: number;
  readonly control?: CpuRegister;
  readonly special?: 'F' | "F'" | 'SR';
}

/** An instruction's operand as written. */
export interface Argument extends Readings {
  readonly field: TextSpan;
  readonly address?: Address;
  /** The constant; of an address, its absolute part, displacement or step. */
  readonly value?: SourceOperand;
  /** `:3` after a constant asks for the short form, and `:8`, `:16` or `:32` for the full one. */
  readonly isShort?: boolean;
}

const NO_READINGS: Readings = {};
const CONDITION_CODES = new Map(CONDITIONS.flatMap((names, code) => names.map((name) => [name, code])));
const CONTROLS = new Map(CONTROL_REGISTERS.map((register) => [register.name, register]));
const MAX_NAME_LENGTH = 'INTNEST'.length;
const FORCED_FORM = /:\s*(3|8|16|32)$/;

/** By the name as it is written. Only names that have a reading are kept, and there are few of those. */
const knownReadings = new Map<string, Readings>();

function readingsOf(text: string): Readings {
  if (text.length > MAX_NAME_LENGTH || isDigit(text.charCodeAt(0))) return NO_READINGS;
  const known = knownReadings.get(text);
  if (known) return known;
  const name = text.toUpperCase();
  const register = registerNamed(name);
  const condition = CONDITION_CODES.get(name);
  const control = CONTROLS.get(name);
  const special = name === 'F' || name === 'SR' ? name : name === "F'" || name === 'F`' ? "F'" : undefined;
  if ((register ?? condition ?? control ?? special) === undefined) return NO_READINGS;
  const readings = { register, condition, control, special } as const;
  knownReadings.set(text, readings);
  return readings;
}

/** A register or condition. */
export function isOperandWord(word: string): boolean {
  const { register, condition } = readingsOf(word);
  return register !== undefined || condition !== undefined;
}

/** All arguments have the same keys, which keeps the code that reads them fast. */
function argumentOf(
  field: TextSpan,
  readings: Readings,
  value?: SourceOperand,
  address?: Address,
  isShort?: boolean,
): Argument {
  const { register, condition, control, special } = readings;
  return { field, register, condition, control, special, address, value, isShort };
}

/** For a plain target of a jump or call. */
export function asAbsolute({ field, value }: Argument): Argument {
  return argumentOf(field, NO_READINGS, value, ABSOLUTE);
}

/** `isAddress` is for the operand of LDA, JP and CALL, whose brackets are optional. */
export function parseArgument(
  operand: SourceOperand,
  isAddress: boolean,
  lookup: RegisterLookup = registerNamed,
): Argument {
  const { text } = operand;
  if (text === '') throw new SourceError('bad-operands', 'an operand is missing', operand);
  const inner = insideBrackets(operand);
  if (!inner && text[0] === '(' && closingBracket(text, 0) < 0)
    throw new SourceError('syntax', `the bracket of ${quoted(text)} is not closed`, operand);
  if (isAddress && isNamelessReference(text)) return argumentOf(operand, NO_READINGS, operand, ABSOLUTE);
  if (inner || isAddress) {
    const { address, value } = parseAddress(inner ?? operand, operand, lookup);
    return argumentOf(operand, NO_READINGS, value && new SourceOperand(value), address);
  }
  const readings = readingsOf(text);
  if (readings.register) {
    const isRegister = lookup === registerNamed || lookup(text) !== undefined;
    return isRegister
      ? argumentOf(operand, readings)
      : argumentOf(operand, { ...readings, register: undefined }, operand);
  }
  const forced = text.includes(':') && FORCED_FORM.exec(text);
  if (!forced) return argumentOf(operand, readings, operand);
  return argumentOf(
    operand,
    NO_READINGS,
    new SourceOperand(partOf(operand, 0, forced.index)),
    undefined,
    forced[1] === '3',
  );
}
