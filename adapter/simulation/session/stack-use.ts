import { lastAtOrBefore } from '../../../base/collections';
import { Emitter } from '../../../base/emitter';
import { ADDRESS_MASK, RAM_END } from '../../../chip/memory-map';
import type { Machine } from '../../../emulator/machine';
import { sizeOf } from '../../../toolchain/debug-info/symbol-index';
import type { ProgramSymbol } from '../../../toolchain/object/program';
import { ProgramView, type IndexedProgram } from '../../debug/core/program-view';
import type { TargetTask } from '../../debug/core/target';
import { targetOf } from './emulator-target';

/** What lies below a stack. `end` is one past its last byte. */
export type Neighbour = { readonly end: number } & ({ readonly variable: ProgramSymbol } | { readonly task: number });

/** Anything further down is taken to be in another memory. */
const MAX_STACK_BYTES = 0x100000;

/** Follows how far down each stack has been. It costs nothing until XSP is lower than it was before. */
export class StackUse {
  /** The running task's stack has just grown into something. */
  readonly overflowed = new Emitter<Neighbour>();
  /** The running task's stack is deeper than it has been. */
  readonly deepened = new Emitter();
  /** By the top of the stack. */
  private readonly lowest = new Map<number, number>();
  private readonly variables = new Map<number, Neighbour | undefined>();
  private readonly view: ProgramView;
  private top = 0;
  private neighbour: Neighbour | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: IndexedProgram,
  ) {
    const { cpu, registry } = machine.chip;
    this.view = new ProgramView(targetOf(machine), { firmware });
    cpu.calls.tasks.stackChanged.on(() => this.followStack());
    registry.restored.on(() => this.followStack());
    cpu.calls.belowFloor.on(() => this.deepen());
    this.followStack();
  }

  /** The most since the session began. */
  bytesUsedBy({ stackTop, stackPointer }: TargetTask): number {
    return Math.max(stackTop - Math.min(this.lowest.get(stackTop) ?? stackTop, stackPointer), 0);
  }

  private get stackPointer(): number {
    return this.machine.chip.cpu.stackPointer & ADDRESS_MASK;
  }

  private followStack(): void {
    this.top = this.machine.chip.cpu.calls.tasks.stackTop;
    this.neighbour = this.findNeighbour();
    this.setFloor();
  }

  private deepen(): void {
    const { neighbour, stackPointer, top } = this;
    if (top !== this.machine.chip.cpu.calls.tasks.stackTop) return this.followStack();
    this.lowest.set(top, Math.min(this.lowest.get(top) ?? top, stackPointer));
    this.deepened.emit();
    if (neighbour && stackPointer < neighbour.end) {
      this.neighbour = undefined;
      this.overflowed.emit(neighbour);
    }
    this.setFloor();
  }

  private setFloor(): void {
    const { top, neighbour } = this;
    this.machine.chip.cpu.calls.floor = Math.max(this.lowest.get(top) ?? top, neighbour?.end ?? 0);
  }

  /** The nearest task's stack or variable that XSP has yet to reach. */
  private findNeighbour(): Neighbour | undefined {
    const { stackPointer, top } = this;
    if (!this.variables.has(top)) this.variables.set(top, this.variableBelow());
    let nearest = this.variables.get(top);
    for (const { task } of this.machine.chip.cpu.calls.tasks.allSuspended) {
      if (task.isScheduled && task.top <= stackPointer && task.top < top && task.top >= (nearest?.end ?? 0)) {
        nearest = { end: task.top, task: task.id };
      }
    }
    if (!nearest || nearest.end > stackPointer) return undefined;
    const isInSameMemory = top <= RAM_END || (nearest.end > RAM_END && top - nearest.end <= MAX_STACK_BYTES);
    return isInSameMemory ? nearest : undefined;
  }

  /** The variable that holds the stack's first byte is the stack itself. */
  private variableBelow(): Neighbour | undefined {
    const { data } = this.firmware.symbols;
    const { top } = this;
    let stackStart = top;
    for (let index = lastAtOrBefore(data, top - 1, ({ value }) => value); index >= 0; index--) {
      const variable = data[index];
      const end = variable.value + sizeOf(variable);
      if (top - end > MAX_STACK_BYTES) break;
      if (end >= top) stackStart = variable.value;
      // Other tools' files give no sizes, so the label may be the bottom of this very stack.
      else if (end <= stackStart && variable.count && this.view.isInView(variable)) return { end, variable };
    }
    return undefined;
  }
}

const uses = new WeakMap<Machine, StackUse>();

/** A machine has one floor for XSP, so all who ask share one. It starts at the first call. */
export function stackUseOf(machine: Machine, firmware: IndexedProgram): StackUse {
  if (!uses.has(machine)) uses.set(machine, new StackUse(machine, firmware));
  return uses.get(machine)!;
}
