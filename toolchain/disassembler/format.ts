import { hexH } from '../../base/hex';
import type { Slot } from '../../chip/isa/forms';
import { flowOf, memoryUseOf, type Instruction, type Operand } from '../../chip/isa/instruction';
import { ALWAYS, CONDITIONS, CONTROL_REGISTERS, registerAt } from '../../chip/isa/registers';
import type { SfrFinder } from '../../chip/sfr/access-checks';
import { sfrAt } from '../../chip/sfr/table';

/** The name of a symbol at exactly this address, if there is one. */
export type NameOf = (address: number) => string | undefined;

/** How to write an address that an instruction accesses or goes to. */
type AddressText = (operand: Operand) => string;

const DECIMAL_SLOTS = new Set<Slot>(['#0-7', '#1-8', 'bit', 'count', 'level', 'bank']);
const DISABLING_LEVEL = 7;

/** As the assembler reads it: `7`, `12h`, `0FFh`, `-10h`. */
export function formatNumber(value: number, digits = 2): string {
  if (value < 0) return `-${formatNumber(-value, digits)}`;
  if (value < 10) return String(value);
  return hexH(value, digits)
    .replace(/^(?=[A-F])/, '0')
    .replace(/H$/, 'h');
}

/** AS reads an apostrophe as a quote, so the previous bank has a backquote. */
function registerName(code: number, size: number): string {
  return registerAt(code, size)!.name.toLowerCase().replace("'", '`');
}

/** The bytes that the assembler would give an address or displacement. */
function naturalWidth({ mode, value }: Operand): number {
  if (mode !== 'based') return value < 0x100 ? 1 : value < 0xffff ? 2 : 3;
  return value === 0 ? 0 : value >= -0x80 && value < 0x80 ? 1 : 2;
}

/** The `:16` of `(12h:16)`, where the assembler would choose another width. */
function widthOf(operand: Operand, slot: Slot): string {
  const hasChoice = !slot.startsWith('rel') && !slot.startsWith('(#');
  return hasChoice && operand.width !== naturalWidth(operand) ? `:${8 * operand.width}` : '';
}

function formatAddress(operand: Operand, slot: Slot, addressText: AddressText): string {
  const { mode, value, size } = operand;
  if (mode === 'absolute') return addressText(operand) + widthOf(operand, slot);
  const base = registerName(operand.register, 4);
  if (mode === 'indexed') return `${base}+${registerName(operand.index, value)}`;
  if (mode === 'based') {
    const width = widthOf(operand, slot);
    return value === 0 && !width ? base : `${base}${value < 0 ? '' : '+'}${formatNumber(value)}${width}`;
  }
  if (value < 0) return `${base}-`;
  const step = value === size && slot !== 'address' ? '' : `:${value}`;
  return mode === 'decrement' ? `-${base}${step}` : `${base}+${step}`;
}

function formatOperand(
  instruction: Instruction,
  operand: Operand,
  slot: Slot,
  addressText: AddressText,
): string | undefined {
  const { kind, value, size } = operand;
  switch (kind) {
    case 'none':
      return undefined;
    case 'register':
      return registerName(operand.register, size);
    case 'immediate':
      return DECIMAL_SLOTS.has(slot) ? String(value) : formatNumber(value);
    case 'target':
      return formatAddress(operand, slot, addressText);
    case 'memory': {
      if (instruction.mnemonic === 'ldar') return addressText(operand);
      const address = formatAddress(operand, slot, addressText);
      return flowOf(instruction) !== 'next' && operand.mode === 'absolute' ? address : `(${address})`;
    }
    case 'condition':
      return value === ALWAYS && instruction.mnemonic !== 'scc' ? undefined : CONDITIONS[value][0].toLowerCase();
    case 'control': {
      const control = CONTROL_REGISTERS.find((register) => register.code === value && register.size === size);
      return control?.name.toLowerCase() ?? `cr${hexH(value).toLowerCase()}`;
    }
    default:
      return kind.toLowerCase();
  }
}

function sfrText(instruction: Instruction, operand: Operand, findSfr: SfrFinder): string | undefined {
  if (operand.kind !== 'memory' || flowOf(instruction) !== 'next') return undefined;
  const sfr = findSfr(operand.value, memoryUseOf(instruction, operand) === 'write' ? 'write' : 'read');
  return sfr && (operand.value === sfr.address ? sfr.name : `${sfr.name}+${operand.value - sfr.address}`);
}

/** One line in the AS dialect, such as `ld (TA01RUN),81h`. A program's own names win over those of the SFRs. */
export function formatInstruction(instruction: Instruction, nameOf?: NameOf, findSfr: SfrFinder = sfrAt): string {
  const { mnemonic, form, size, first, second } = instruction;
  if (mnemonic === 'ei' && first.value === DISABLING_LEVEL) return 'di';
  const addressText: AddressText = (operand) =>
    nameOf?.(operand.value) ?? sfrText(instruction, operand, findSfr) ?? formatNumber(operand.value);
  const operands = [first, second];
  const texts = operands.flatMap((operand, i) => formatOperand(instruction, operand, form.slots[i], addressText) ?? []);
  const needsSuffix = size === 2 && !operands.some(({ kind }) => kind === 'register' || kind === 'SR');
  return `${mnemonic}${needsSuffix ? 'w' : ''} ${texts.join(',')}`.trimEnd();
}
