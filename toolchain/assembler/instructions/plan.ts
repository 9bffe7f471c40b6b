import { getOrAdd } from '../../../base/collections';
import { BLOCK_COMPARES, BLOCK_MOVES, SHIFTS, type Form, type Mnemonic } from '../../../chip/isa/forms';
import { ALWAYS, fieldOfCode, REG, registerNamed } from '../../../chip/isa/registers';
import { SourceError } from '../../errors/source-error';
import { SourceOperand, type Line } from '../syntax/line';
import type { Spelling } from '../syntax/mnemonics';
import type { RegisterLookup } from './address';
import { asAbsolute, parseArgument, type Argument } from './argument';
import { explainMismatch } from './explain';
import { fitsForm, formsOf } from './match';

/** All that follows from an instruction's text. Which form is used may still depend on values. */
export interface InstructionPlan {
  readonly mnemonic: Spelling['mnemonic'];
  /** With the operands that may be left out filled in. */
  readonly given: readonly Argument[];
  /** In the order of preference; the last is the most general. */
  readonly forms: readonly Form[];
}

const MAX_OPERANDS = 2;

const isOneOf = (names: readonly string[], mnemonic: string) => names.includes(mnemonic);

const STANDS_FOR: Partial<Record<Spelling['mnemonic'], Mnemonic[]>> = {
  di: ['ei'],
  ldar: ['lda'],
  j: ['jr', 'jrl', 'jp'],
  cal: ['calr', 'call'],
};

const implied = (...texts: string[]) =>
  texts.map((text) => parseArgument(new SourceOperand({ text, start: 0, end: 0 }), false));
const isImplied = ({ field }: Argument) => field.start === field.end;

/** What goes before the operands of a mnemonic that is written with none, and with one. */
function omittedOperands({ mnemonic, size }: Spelling): [forNone: Argument[], forOne: Argument[]] {
  const step = mnemonic[2] === 'd' ? '-' : '+';
  const accumulator = size === 2 ? 'wa' : 'a';
  if (isOneOf(BLOCK_MOVES, mnemonic)) return [implied(`(xde${step})`, `(xhl${step})`), []];
  if (isOneOf(BLOCK_COMPARES, mnemonic)) return [implied(accumulator, `(xhl${step})`), implied(accumulator)];
  if (isOneOf([...SHIFTS, 'inc', 'dec'], mnemonic)) return [[], implied('1')];
  if (isOneOf(['jr', 'jrl', 'jp', 'call', 'j', 'cal'], mnemonic)) return [[], implied('t')];
  if (mnemonic === 'rld' || mnemonic === 'rrd') return [[], implied(accumulator)];
  if (mnemonic === 'djnz') return [[], implied('b')];
  if (mnemonic === 'di' || mnemonic === 'swi') return [implied('7'), []];
  if (mnemonic === 'ei') return [implied('0'), []];
  return [mnemonic === 'ret' ? implied('t') : [], []];
}

/** A form without a slot for the condition serves for T; one without a slot for the count shifts memory by 1. */
function takesCount(form: Form, given: readonly Argument[], mnemonic: Spelling['mnemonic']): boolean {
  if (form.slots.length === given.length) return mnemonic !== 'di' || isImplied(given[0]);
  if (form.slots.length !== given.length - 1 || given.length > MAX_OPERANDS) return false;
  if (isOneOf(SHIFTS, mnemonic))
    return given[0].value !== undefined && (given[0].address?.mode ?? 'absolute') === 'absolute';
  return given[0].condition === ALWAYS && isOneOf(['jp', 'call', 'ret', 'j', 'cal'], mnemonic);
}

function hasBlockPointers(form: Form, given: readonly Argument[]): boolean {
  if (!form.slots.includes('pointer')) return true;
  const source = given[1].address!.base!.code;
  if (form.slots[0] === 'accumulator') return fieldOfCode(source, 4) !== undefined;
  return (source === REG.XHL || source === REG.XIY) && given[0].address!.base!.code === source - 4;
}

/** J, CAL and LDAR take a plain target, which the forms that they stand for want in two guises. */
function asTarget(argument: Argument): Argument {
  return argument.value && !argument.address ? asAbsolute(argument) : argument;
}

/** With no forms where none fits. */
interface Fit {
  readonly forms: readonly Form[];
  readonly isSwapped: boolean;
}

const NO_FIT: Fit = { forms: [], isSwapped: false };

function offeredForms(mnemonic: Spelling['mnemonic'], given: readonly Argument[]): Form[] {
  const mnemonics = STANDS_FOR[mnemonic] ?? [mnemonic as Mnemonic];
  return mnemonics.flatMap(formsOf).filter((form) => takesCount(form, given, mnemonic));
}

function findFit({ mnemonic, size }: Spelling, given: readonly Argument[]): Fit {
  const offered = offeredForms(mnemonic, given);
  for (const order of mnemonic === 'ex' ? [given, given.toReversed()] : [given]) {
    const fitting = offered.filter(
      (form) => (!size || !form.size || form.size === size) && fitsForm(form, order) && hasBlockPointers(form, order),
    );
    if (fitting.length === 0 || (mnemonic === 'ldar' && order[1].address?.mode !== 'absolute')) continue;
    return { forms: fitting.filter((form) => form.size === fitting[0].size), isSwapped: order !== given };
  }
  return NO_FIT;
}

/** All of an argument that decides which forms fit. */
function shapeOf(argument: Argument): string | number {
  const { register, condition, control, special, address } = argument;
  if (!address)
    return register?.name ?? control?.name ?? special ?? condition ?? (isImplied(argument) ? 'implied' : '#');
  const { mode, base, hasStep, width } = address;
  if (mode === 'increment' || mode === 'blockDown') return `${mode} ${base!.name} ${hasStep}`;
  return mode === 'absolute' && width ? 'forced' : mode;
}

/** The fits that have been found, by the shape of one argument after another. Programs use few. */
interface FitTree {
  fit: Fit | undefined;
  readonly byShape: Map<string | number, FitTree>;
}

const newTree = (): FitTree => ({ fit: undefined, byShape: new Map() });
const COMPARE_LONG: Spelling = { mnemonic: 'cp', size: 4 };
const bySpelling = new Map<Spelling, { readonly omitted: Argument[][]; readonly fits: FitTree }>();

function fitFor(spelling: Spelling, given: readonly Argument[], fits: FitTree): Fit {
  if (given.length > MAX_OPERANDS) return NO_FIT;
  let tree = fits;
  for (const argument of given) tree = getOrAdd(tree.byShape, shapeOf(argument), newTree);
  return (tree.fit ??= findFit(spelling, given));
}

/** Why a line has no plan. It is put into words only if no other reading of the line has one. */
type Refusal = () => SourceError;

/** `lookups` gives, for an operand, other than the usual register names. */
function planWith(
  line: Line,
  written: Spelling,
  lookups?: readonly (RegisterLookup | undefined)[],
): InstructionPlan | Refusal {
  const { operands } = line;
  const spelling = written.mnemonic === 'cpl' && operands.length === 2 && !written.size ? COMPARE_LONG : written;
  const { mnemonic } = spelling;
  const { omitted, fits } = getOrAdd(bySpelling, spelling, () => ({
    omitted: omittedOperands(spelling),
    fits: newTree(),
  }));
  const addressAt = mnemonic === 'lda' || mnemonic === 'jp' || mnemonic === 'call' ? operands.length - 1 : -1;
  const given = operands.length < omitted.length ? [...omitted[operands.length]] : [];
  for (let index = 0; index < operands.length; index++)
    given.push(parseArgument(operands[index], index === addressAt, lookups?.[index]));
  const takesTarget = mnemonic === 'j' || mnemonic === 'cal' || mnemonic === 'ldar';
  if (takesTarget && given.length > 0) given.push(asTarget(given.pop()!));

  const { forms, isSwapped } = fitFor(spelling, given, fits);
  if (forms.length === 0)
    return () =>
      explainMismatch({ line, mnemonic, size: spelling.size, given, offered: offeredForms(mnemonic, given) });
  // A copy has no spare room, which counts where there are many.
  return { mnemonic, given: isSwapped ? given.toReversed() : given.slice(), forms };
}

function attempt(line: Line, spelling: Spelling, lookups?: (RegisterLookup | undefined)[]): InstructionPlan | Refusal {
  try {
    return planWith(line, spelling, lookups);
  } catch (error) {
    if (error instanceof SourceError) return () => error;
    throw error;
  }
}

/** A register's name means a symbol of that name only where the register is not allowed. */
export function planInstruction(line: Line, spelling: Spelling, isSymbol: (name: string) => boolean): InstructionPlan {
  const plain = attempt(line, spelling);
  if (typeof plain !== 'function') return (line.plan = plain);
  const unlessSymbol: RegisterLookup = (name) => (isSymbol(name) ? undefined : registerNamed(name));
  for (const [index, { text }] of line.operands.slice(0, MAX_OPERANDS).entries()) {
    if (!text.match(/\w+/g)?.some((word) => registerNamed(word) && isSymbol(word))) continue;
    const other = attempt(line, spelling, index === 0 ? [unlessSymbol] : [undefined, unlessSymbol]);
    if (typeof other !== 'function') return other;
  }
  throw plain();
}
