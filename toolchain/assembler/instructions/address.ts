import type { CpuRegister } from '../../../chip/isa/registers';
import { SourceError } from '../../errors/source-error';
import { CLOSING, MINUS, OPENING, PLUS, stepOver, type TextSpan } from '../../expressions/characters';
import { fieldOf, insideBrackets, partOf } from '../syntax/split-line';

export interface Address {
  /** `blockDown` is `(r-)`, which only the block instructions have. */
  readonly mode: 'absolute' | 'based' | 'indexed' | 'decrement' | 'increment' | 'blockDown';
  readonly base: CpuRegister | undefined;
  readonly index: CpuRegister | undefined;
  /** In bytes, where `:8`, `:16` or `:24` forces it. */
  readonly width: number | undefined;
  readonly hasStep: boolean;
}

/** `value` is the absolute part, the displacement or the step. */
interface ParsedAddress {
  readonly address: Address;
  readonly value: TextSpan | undefined;
}

export type RegisterLookup = (name: string) => CpuRegister | undefined;

export const ABSOLUTE: Address = {
  mode: 'absolute',
  base: undefined,
  index: undefined,
  width: undefined,
  hasStep: false,
};

function refuse(message: string, field: TextSpan): never {
  throw new SourceError('bad-operands', message, field);
}

function checkBase(register: CpuRegister, field: TextSpan): void {
  if (register.size !== 4)
    refuse(`a base register must have 32 bits, and ${register.name} has ${8 * register.size}`, field);
}

const MAX_REGISTERS = 2;
const MAY_STEP = /^-|[-+]$|\+\s*[:+]|--/;
const STEPPING = [
  ['decrement', /^-\s*(?<name>\w+['`]?)\s*(?::(?<step>.+))?$/],
  ['decrement', /^(?<step>.*[^-])--\s*(?<name>\w+['`]?)$/],
  ['increment', /^(?<name>\w+['`]?)\s*\+\s*(?:[:+](?<step>.+))?$/],
  ['blockDown', /^(?<name>\w+['`]?)\s*-$/],
] as const;

function steppingAddress(inner: TextSpan, field: TextSpan, lookup: RegisterLookup): ParsedAddress | undefined {
  const { text } = inner;
  if (!MAY_STEP.test(text)) return undefined;
  for (const [mode, pattern] of STEPPING) {
    const groups = pattern.exec(text)?.groups as { name: string; step?: string } | undefined;
    const base = groups && lookup(groups.name);
    if (!base) continue;
    checkBase(base, field);
    const { step } = groups;
    const address = { mode, base, index: undefined, width: undefined, hasStep: step !== undefined };
    if (step === undefined) return { address, value: undefined };
    const start = text.startsWith(`${step}--`) ? 0 : text.length - step.length;
    return { address, value: partOf(inner, start, start + step.length) };
  }
  return undefined;
}

/** At the next `+` or `-` that is outside brackets and strings. */
function termEnd(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at = stepOver(text, at)) {
    const code = text.charCodeAt(at);
    if (code === OPENING) depth++;
    else if (code === CLOSING) depth--;
    else if (depth === 0 && at > start && (code === PLUS || code === MINUS)) return at;
  }
  return text.length;
}

/** Takes the registers out of a sum. They are blanked, so that what is left keeps its columns. */
function splitRegisters(sum: TextSpan, lookup: RegisterLookup): { registers: CpuRegister[]; displacement: TextSpan } {
  const registers: CpuRegister[] = [];
  let { text } = sum;
  let kept = 0;
  for (let start = 0, end; start < text.length; start = end) {
    end = termEnd(sum.text, start);
    const sign = sum.text[start];
    const term = partOf(sum, sign === '+' || sign === '-' ? start + 1 : start, end);
    const register = lookup(term.text);
    if (!register) {
      if (term.text.includes('*') && term.text.split('*').some((factor) => lookup(factor.trim())))
        refuse('a register cannot be scaled', term);
      continue;
    }
    if (sign === '-') refuse('a register can only be added to an address', term);
    if (registers.push(register) > MAX_REGISTERS) break;
    if (start === kept) kept = end;
    else text = text.slice(0, start).padEnd(end) + text.slice(end);
  }
  return { registers, displacement: registers.length === 0 ? sum : fieldOf(text, kept, text.length, sum.start) };
}

/** The bits after a last colon. */
function forcedWidth(inner: TextSpan): TextSpan | undefined {
  const bits = inner.text.includes(':') ? partOf(inner, inner.text.lastIndexOf(':') + 1) : undefined;
  if (!bits || !/^\d+$/.test(bits.text)) return undefined;
  return ['8', '16', '24'].includes(bits.text) ? bits : refuse('a forced width is 8, 16 or 24', bits);
}

/** A macro that writes `(address)` may be given `(xix+2)`. */
const SPARE_BRACKETS = 4;

function withoutSpareBrackets(field: TextSpan, most = SPARE_BRACKETS): TextSpan {
  const inner = most > 0 && insideBrackets(field);
  return inner ? withoutSpareBrackets(inner, most - 1) : field;
}

/** Reads what stands between the brackets of `operand`. */
export function parseAddress(written: TextSpan, operand: TextSpan, lookup: RegisterLookup): ParsedAddress {
  const inner = withoutSpareBrackets(written);
  const stepping = steppingAddress(inner, operand, lookup);
  if (stepping) return stepping;
  const bits = forcedWidth(inner);
  const width = bits && Number(bits.text) / 8;
  const sum = bits ? partOf(inner, 0, inner.text.lastIndexOf(':')) : inner;
  const { registers, displacement } = splitRegisters(sum, lookup);
  if (registers.length === 0) return { address: bits ? { ...ABSOLUTE, width } : ABSOLUTE, value: sum };

  if (registers.length > 1) registers.sort((a, b) => b.size - a.size);
  const base = registers[0];
  const index = registers.length > 1 ? registers[1] : undefined;
  const value = displacement.text === '' ? undefined : displacement;
  checkBase(base, operand);
  if (registers.length > MAX_REGISTERS) refuse('an address can have only one index register', operand);
  if (index?.size === 4) refuse('an index register must have 8 or 16 bits', operand);
  if (width === 3) refuse('a displacement has 8 or 16 bits', operand);
  if (index && value) refuse('an address can have an index register or a displacement, but not both', operand);
  return { address: { mode: index ? 'indexed' : 'based', base, index, width, hasStep: false }, value };
}
