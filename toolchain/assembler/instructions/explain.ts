import { SHIFTS, type Form, type Slot } from '../../../chip/isa/forms';
import { CONDITIONS, registerNamed, type Size } from '../../../chip/isa/registers';
import { quoted, SourceError, type Span } from '../../errors/source-error';
import { SIZE_NAMES } from '../../expressions/values';
import type { Line } from '../syntax/line';
import type { Spelling } from '../syntax/mnemonics';
import type { Argument } from './argument';
import { countsDown, fitsForm, formsOf, type Leniency } from './match';

/** An instruction that no form fits. */
export interface Request {
  readonly line: Line;
  readonly mnemonic: Spelling['mnemonic'];
  readonly size: Size | undefined;
  readonly given: readonly Argument[];
  /** The forms of the mnemonic that take this many operands. */
  readonly offered: readonly Form[];
}

const SLOT_WORDS: Partial<Record<Slot, string>> = {
  r: 'register',
  R: 'register',
  rr: 'register',
  RR: 'register',
  mem: '(memory)',
  address: 'address',
  '(#8)': '(memory)',
  '(#16)': '(16-bit address)',
  cc: 'condition',
  cr: 'control register',
  accumulator: 'A or WA',
  A: 'A',
  F: 'F',
  "F'": "F'",
  SR: 'SR',
};

const DESTINATION_SLOTS: readonly Slot[] = ['r', 'R', 'rr', 'RR', 'mem', '(#8)', '(#16)', 'A', 'F', 'SR'];

function syntaxOf(form: Form): string {
  const step = countsDown(form) ? '-' : '+';
  if (form.slots[0] === 'destination') return `(XDE${step}),(XHL${step}) or (XIX${step}),(XIY${step})`;
  return form.slots
    .map((slot) => (slot === 'pointer' ? `(register${step})` : (SLOT_WORDS[slot] ?? 'constant')))
    .join(',');
}

const listOf = (words: string[], separator: string) => [...new Set(words)].join(separator);

function explainSize(name: string, { size, given }: Request, near: Form[]): string {
  const registers = given.flatMap(({ register, control }) => register ?? control ?? []);
  const described = registers.map((register) => `${register.name} is a ${SIZE_NAMES[register.size]}`).join(' and ');
  const sizes = listOf(
    near.map((form) => SIZE_NAMES[form.size]),
    ' or ',
  );
  const { slots } = near[0];
  if (slots[0] === 'rr' || slots[0] === 'RR') {
    if (slots.length === 1) return `${name} needs a long register, but ${described}`;
    return `the destination of ${name} is a word or long register, twice the size of the source; here ${described}`;
  }
  if (size && !near.some((form) => form.size === size)) return `with these operands ${name} works only on a ${sizes}`;
  if (size) return `the suffix asks for a ${SIZE_NAMES[size]}, but ${described}`;
  if (registers.length === 2 && registers[0].size !== registers[1].size && slots[0] !== 'A')
    return `the operands differ in size: ${described}`;
  return `${name} needs a ${sizes} register, but ${described}`;
}

function maxOperands(mnemonic: Request['mnemonic']): number {
  if (mnemonic === 'di') return 0;
  if (mnemonic === 'j' || mnemonic === 'cal' || mnemonic === 'ldar') return 2;
  return Math.max(...formsOf(mnemonic).map(({ slots }) => slots.length));
}

function explainCount(name: string, { line, mnemonic }: Request): string {
  const most = maxOperands(mnemonic);
  if (line.operands.length < most) return `an operand of ${name} is missing`;
  return most === 0 ? `${name} takes no operand` : `too many operands: ${name} takes ${most}`;
}

function reasonFor(request: Request): [message: string, span?: Span] {
  const { mnemonic, given, offered, line } = request;
  const name = mnemonic.toUpperCase();
  if (offered.length === 0) return [explainCount(name, request)];
  const near = (leniency: Leniency) => offered.filter((form) => fitsForm(form, given, leniency));
  const [first, second] = given;

  if (offered.every(({ slots }) => slots[0] === 'cc') && first.condition === undefined) {
    return [`${quoted(first.field.text)} is not a condition; those are ${CONDITIONS.flat().join(', ')}`, first.field];
  }
  const banked = given.find(({ field }) => /[4-9]$/.test(field.text) && registerNamed(`${field.text.slice(0, -1)}0`));
  if (banked) return [`there is no register ${quoted(banked.field.text)}: the banks are 0 to 3`, banked.field];
  if (first.value && !first.address && offered.every(({ slots }) => DESTINATION_SLOTS.includes(slots[0]))) {
    return [
      `${name} needs a register or memory here, and ${quoted(first.field.text)} is neither; memory is written in brackets`,
      first.field,
    ];
  }
  const isBlock = offered[0].slots.includes('pointer');
  const down = given.find(({ address }) => address?.mode === 'blockDown');
  if (down && !isBlock)
    return ['there is no post-decrement mode; (-register) decrements before the access', down.field];
  if (!isBlock && mnemonic !== 'ldar' && near({ anySize: true }).length > 0)
    return [explainSize(name, request, near({ anySize: true }))];
  if (mnemonic === 'ldar') return ['LDAR takes a word or long register of the current bank, and a target'];
  if (!isBlock && near({ anySize: true, anyRegister: true }).length > 0) {
    return [`here ${name} needs a plain register of the current bank, such as A, WA or XWA`];
  }
  if (mnemonic === 'ld' && first.address && second.address)
    return ['LD from memory to memory needs a 16-bit absolute address on one side'];
  if ((SHIFTS as readonly string[]).includes(mnemonic) && second?.address) return ['memory is shifted by 1 only'];
  return [
    `${name} cannot take ${quoted(line.rest.text)}; it takes ${listOf(offered.filter(({ slots }) => slots.length > 0).map(syntaxOf), ' | ')}`,
  ];
}

/** For a relative mnemonic, the one that reaches further. */
const FURTHER_REACHING: Partial<Record<string, string>> = { jr: 'jrl', jrl: 'jp', calr: 'call', ldar: 'lda' };

/** Why a distance does not fit in that many bytes. */
export function explainReach(mnemonic: string, distance: number, width: number): string {
  const reach = 1 << (8 * width - 1);
  const where =
    distance < 0
      ? `${-distance} bytes back, and the limit is ${reach}`
      : `${distance} bytes ahead, and the limit is ${reach - 1}`;
  const further = FURTHER_REACHING[mnemonic];
  const advice = further ? `; use ${further.toUpperCase()}` : '';
  return `the target is out of range for ${mnemonic.toUpperCase()}: it is ${where}${advice}`;
}

/** Says which rule keeps an instruction from having a form. */
export function explainMismatch(request: Request): SourceError {
  const { rest, mnemonic } = request.line;
  const [message, span = rest.text ? rest : mnemonic] = reasonFor(request);
  return new SourceError('bad-operands', message, span);
}
