import type { Mnemonic } from '../../../chip/isa/forms';
import { modifiesMemory, type Instruction, type Operand } from '../../../chip/isa/instruction';
import { BACKUP_RAM_START } from '../../../chip/memory-map';
import type { Rule, RuleContext } from './rule';

/** These only carry a value elsewhere, padding and all. */
const CARRIERS = new Set<Mnemonic>(['push', 'pop', 'ex', 'ldi', 'ldd', 'lddr']);
/** On memory, these are how a byte of flags gets its first value, a bit at a time. */
const BIT_SETTERS = new Set<Mnemonic>(['set', 'res', 'stcf', 'and', 'or']);

const BEFORE_STORE = new Set<Mnemonic>([...BIT_SETTERS, 'ld', 'lda', 'add', 'sll', 'extz', 'exts']);
const MAX_BEFORE_STORE = 8;

/** `ld a,(xhl+)` and then `ld (xde+),a`. */
function beginsCopy({ machine }: RuleContext, { mnemonic, first, second, address, length }: Instruction): boolean {
  if (mnemonic !== 'ld' || first.kind !== 'register' || second.mode !== 'increment') return false;
  const next = machine.instructionAt(address + length);
  const stored = next?.mnemonic === 'ld' && next.first.mode === 'increment' ? next.second : undefined;
  return stored?.kind === 'register' && stored.register === first.register;
}

/** Compiled code copies a union, or sets a bit-field, by loading a register that it only masks and stores. */
function isOnlyStored({ machine }: RuleContext, load: Instruction): boolean {
  if (load.mnemonic !== 'ld' || load.first.kind !== 'register') return false;
  const isLoaded = (operand: Operand) => operand.kind === 'register' && operand.register === load.first.register;
  let next: Instruction | undefined = load;
  for (let count = 0; count < MAX_BEFORE_STORE; count++) {
    next = machine.instructionAt(next.address + next.length);
    if (!next || !BEFORE_STORE.has(next.mnemonic)) return false;
    if (isLoaded(next.second) && next.mnemonic === 'ld') return next.first.kind === 'memory';
    if ((isLoaded(next.first) || isLoaded(next.second)) && !BIT_SETTERS.has(next.mnemonic)) return false;
  }
  return false;
}

function isHarmless(context: RuleContext, instruction: Instruction, address: number): boolean {
  const { mnemonic, first, second } = instruction;
  const hasC = context.firmware.program.debug !== undefined;
  if (hasC && isOnlyStored(context, instruction)) return true;
  // A block that is unwritten from its start is no structure with gaps. In C it may well be one.
  if (mnemonic === 'ldir') return context.chip.cpu.repeating || hasC;
  if (BIT_SETTERS.has(mnemonic)) return modifiesMemory(instruction);
  // Looking for a signature in the backup RAM is how firmware tells a cold start.
  if (mnemonic === 'cp') return address >= BACKUP_RAM_START && first.mode === 'absolute' && second.kind === 'immediate';
  return CARRIERS.has(mnemonic) || beginsCopy(context, instruction);
}

export const unwrittenRead: Rule = {
  id: 'unwritten-read',
  summary: 'A read of internal RAM that nothing has written',
  page: 19,
  basis: 'inferred',
  watch(context) {
    const { machine, chip, peripherals, firmware, report } = context;
    const { bus, cpu } = chip;
    peripherals.powerCut.ramLost.on(() => bus.unwritten.track(BACKUP_RAM_START));
    bus.unwrittenRead.on(({ address, size, master }) => {
      // There is no 24-bit load, and so a read that is only in part unwritten is usual.
      if (master !== 'CPU' || !bus.unwritten.covers(address, size)) return;
      const instruction = machine.instructionAt(cpu.instructionAddress);
      if (!instruction || isHarmless(context, instruction, address)) return;
      report(`${firmware.symbols.describe(address)} is read before anything has written it: RAM starts with any value`);
    });
  },
};
