import { addressH } from '../../../base/hex';
import { ADDRESS_MASK, RAM_END, RAM_START } from '../../../chip/memory-map';
import { Ram } from '../../../emulator/board/parts/ram';
import type { BusAccess } from '../../../emulator/bus/watches';
import type { Chip } from '../../../emulator/core/chip';
import type { LineRecord } from '../../../toolchain/object/program';
import { segmentAt } from '../../../toolchain/object/segments';
import { nameOfTask } from '../../debug/core/frames';
import type { TargetTask } from '../../debug/core/target';
import { targetOf } from '../session/emulator-target';
import { stackUseOf } from '../session/stack-use';
import type { Rule } from './rule';

/** A read this far above the internal RAM is a pop too many, and not XSP serving as a pointer into a table. */
const OVERSHOOT = 256;
/** Each watch costs every slow access a little. The highest code is what a stack meets first. */
const MAX_WATCHES = 8;

/** A push lowers XSP before it writes, and a pop reads before it raises it. */
function isAtStackTop({ cpu }: Chip, { address, master }: BusAccess): boolean {
  return address === (cpu.stackPointer & ADDRESS_MASK) && master === 'CPU';
}

function codeRanges(records: readonly LineRecord[]): { start: number; end: number }[] {
  const ranges: { start: number; end: number }[] = [];
  for (const { address, length, kind } of records) {
    if (kind !== 'code' || address >= RAM_END) continue;
    const last = ranges.at(-1);
    if (last?.end === address) last.end += length;
    else ranges.push({ start: address, end: address + length });
  }
  return ranges;
}

export const stackInCode: Rule = {
  id: 'stack-in-code',
  summary: "A push over the program's code",
  page: 19,
  basis: 'inferred',
  watch({ chip, firmware: { program, lines }, view, report }) {
    const { bus } = chip;
    // Code that has run is trapped anyway; the watches do the same for code that has yet to.
    for (const { start, end } of codeRanges(lines.records.toSorted((a, b) => a.address - b.address)).slice(
      -MAX_WATCHES,
    )) {
      bus.watches.add({ start, end, reads: false, writes: true, hit() {} });
    }
    bus.slowAccess.on((access) => {
      const { address, size, write } = access;
      if (!write || address >= RAM_END || !isAtStackTop(chip, access)) return;
      // A routine that was copied to RAM may well give way to the stack again, so only the image counts.
      const isCode =
        view.lineAt(address)?.kind === 'code' || (segmentAt(program, address) && bus.wasExecuted(address, size));
      if (isCode) report(`The stack has run into the code at ${view.describe(address)}`);
    });
  },
};

export const stackOutOfRam: Rule = {
  id: 'stack-out-of-ram',
  summary: 'A push or pop outside RAM',
  page: 19,
  basis: 'inferred',
  watch({ chip, report }) {
    chip.bus.slowAccess.on((access) => {
      const { address, size, write } = access;
      const last = address + size - 1;
      if ((address >= RAM_START && last < RAM_END) || !isAtStackTop(chip, access)) return;
      if (address >= RAM_START) {
        const { device } = chip.bus.external.routeOf(last & ADDRESS_MASK, write ? 'write' : 'read');
        if (device instanceof Ram || (device && !write && address >= RAM_END + OVERSHOOT)) return;
      }
      const cause = write ? 'it has overflowed, or XSP was never loaded' : 'more was taken off it than was put on';
      report(`The stack is at ${addressH(address)}, where there is no RAM: ${cause}`);
    });
  },
};

export const stackOverflow: Rule = {
  id: 'stack-overflow',
  summary: "A stack that grows into a variable, or into another task's stack",
  basis: 'inferred',
  page: 19,
  watch({ machine, firmware, view, report }) {
    const target = targetOf(machine);
    const nameOf = (task: TargetTask) => nameOfTask({ firmware, view }, task, target.pc);
    stackUseOf(machine, firmware).overflowed.on((neighbour) => {
      const { task, waitingTasks, stackPointer } = target;
      const own = task.isScheduled || waitingTasks.length > 0 ? `The stack of ${nameOf(task)}` : 'The stack';
      const victim =
        'variable' in neighbour
          ? `the variable ${neighbour.variable.name}`
          : `the stack of ${nameOf(waitingTasks.find(({ id }) => id === neighbour.task)!)}`;
      const room = `it has ${task.stackTop - neighbour.end} bytes below ${addressH(task.stackTop)}`;
      report(`${own} has run into ${victim}: ${room}, and XSP is ${addressH(stackPointer)}`);
    });
  },
};
