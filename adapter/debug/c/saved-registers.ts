// Follows a routine of assembly from its entry, to see where it keeps the registers that it was entered with.
import { canReachNext, fixedTargetOf, flowOf, type Instruction, type Operand } from '../../../chip/isa/instruction';
import { REG, registerAt } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { isComputedJump, riseOf, walk } from '../core/stack-walk';
import type { DebugTarget } from '../core/target';

export const FRAME_REGISTERS = ['XWA', 'XBC', 'XDE', 'XHL', 'XIX', 'XIY', 'XIZ'];
export const BANKED_REGISTERS = FRAME_REGISTERS.slice(0, 4);

/** What holds before an instruction on every path to it. */
export interface SavedRegisters {
  /** XSP, from its value at the entry. NaN if it is not known. */
  readonly rise: number;
  /** Those that have their first values. */
  readonly intact: readonly string[];
  /** Whose first value each slot of the stack has, by its offset from XSP at the entry. */
  readonly slots: ReadonlyMap<number, string>;
}

const LONG = 4;
const ONLY_READS = ['push', 'cp', 'bit'];
const WRITES_ONLY_FIRST = ['ld', 'lda', 'add', 'adc', 'sub', 'sbc', 'and', 'or', 'xor'];
const SWITCHES_BANK = ['ldf', 'incf', 'decf'];
/** These change registers that they do not name. */
const HAS_HIDDEN_OPERANDS = /^(?:ld[id]r?|cp[id]r?|mula|bs1[fb])$/;

/** A register of another bank may be that of the present one. */
const nameOf = (code: number) => registerAt(code < REG.XWA ? REG.XWA + (code & 0xc) : code & ~3, LONG)?.name ?? '';

function registersChanged({ mnemonic, first, second }: Instruction): readonly string[] {
  if (HAS_HIDDEN_OPERANDS.test(mnemonic)) return FRAME_REGISTERS.slice(0, -1);
  if (SWITCHES_BANK.includes(mnemonic) || (mnemonic === 'pop' && first.kind === 'SR')) return BANKED_REGISTERS;
  const isChanged = (operand: Operand) => {
    if (operand.kind === 'memory') return operand.mode === 'increment' || operand.mode === 'decrement';
    const isRead = ONLY_READS.includes(mnemonic) || (operand === second && WRITES_ONLY_FIRST.includes(mnemonic));
    return operand.kind === 'register' && !isRead;
  };
  return [first, second].filter(isChanged).map(({ register }) => nameOf(register));
}

function after(
  instruction: Instruction,
  before: SavedRegisters,
  keepsXiz: (routine: number) => boolean,
): SavedRegisters {
  const { mnemonic, size, first } = instruction;
  if (flowOf(instruction) === 'call') {
    const callee = fixedTargetOf(instruction);
    return {
      ...before,
      intact: callee !== undefined && keepsXiz(callee) ? before.intact.filter((name) => name === 'XIZ') : [],
    };
  }
  const rise = before.rise + riseOf(instruction);
  const changed = registersChanged(instruction);
  const intact = before.intact.filter((name) => !changed.includes(name));
  // Where XSP is not known, a push may land on any slot.
  const isGone = (offset: number) => offset < rise || (Number.isNaN(rise) && riseOf(instruction) < 0);
  const slots = new Map([...before.slots].filter(([offset]) => !isGone(offset)));
  const isWhole = first.kind === 'register' && first.register >= REG.XWA && (size === LONG || mnemonic === 'link');
  const name = isWhole ? nameOf(first.register) : '';
  if ((mnemonic === 'push' || mnemonic === 'link') && before.intact.includes(name) && !Number.isNaN(rise))
    slots.set(before.rise - LONG, name);
  if (mnemonic === 'pop' && before.slots.get(before.rise) === name) intact.push(name);
  return { rise, intact, slots };
}

function common(a: SavedRegisters, b: SavedRegisters): SavedRegisters {
  return {
    rise: a.rise === b.rise ? a.rise : NaN,
    intact: a.intact.filter((name) => b.intact.includes(name)),
    slots: new Map([...a.slots].filter(([offset, name]) => b.slots.get(offset) === name)),
  };
}

const isSame = (a: SavedRegisters, b: SavedRegisters) =>
  Object.is(a.rise, b.rise) && a.intact.length === b.intact.length && a.slots.size === b.slots.size;

/** Before the instruction at `address`. `keepsXiz` tells which routines follow the convention of C. */
export function savedRegistersAt(
  target: DebugTarget,
  entry: number,
  address: number,
  keepsXiz: (routine: number) => boolean,
): SavedRegisters | undefined {
  const code = walk(target, entry);
  const known = new Map<number, SavedRegisters>([[entry, { rise: 0, intact: FRAME_REGISTERS, slots: new Map() }]]);
  const waiting = new Set([entry]);
  for (const at of waiting) {
    waiting.delete(at);
    const instruction = code.get(at)?.instruction;
    if (!instruction) continue;
    const result = after(instruction, known.get(at)!, keepsXiz);
    const next = canReachNext(instruction) ? (at + instruction.length) & ADDRESS_MASK : undefined;
    for (const goal of [next, flowOf(instruction) === 'jump' ? fixedTargetOf(instruction) : undefined]) {
      if (goal === undefined) continue;
      const earlier = known.get(goal);
      known.set(goal, earlier ? common(earlier, result) : result);
      if (!earlier || !isSame(earlier, known.get(goal)!)) waiting.add(goal);
    }
  }
  if (known.has(address)) return known.get(address);
  // Behind a jump table, only what was pushed before it is known.
  const tables = [...code].flatMap(([at, { instruction }]) => (isComputedJump(instruction) && known.get(at)) || []);
  return tables.length > 0 ? { ...tables.reduce(common), intact: [] } : undefined;
}
