import { addressH } from '../../../base/hex';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { RejectedInput } from '../../../emulator/core/io';
import { namedRegister } from '../../../emulator/cpu/named-registers';
import type { Machine } from '../../../emulator/machine';
import { LOCAL_WINDOWS } from '../../../emulator/peripherals/memory/mmu';
import type { DebugTarget } from '../../debug/core/target';

function createTarget(machine: Machine): DebugTarget {
  const { cpu, bus, clocks, scheduler, interrupts, sfrs, registry, wasReset } = machine.chip;
  const { memories } = machine.peripherals;
  const { tasks } = cpu.calls;
  return {
    get pc() {
      return cpu.pc;
    },
    get stackPointer() {
      return cpu.stackPointer & ADDRESS_MASK;
    },
    get instructionAddress() {
      return cpu.instructionAddress;
    },
    get states() {
      return scheduler.states;
    },
    get instructions() {
      return cpu.instructions;
    },
    get microseconds() {
      return Math.floor((scheduler.now * 1e6) / scheduler.ticksPerSecond);
    },
    get isHalted() {
      return clocks.mode !== 'RUN';
    },
    get isRepeating() {
      return cpu.repeating;
    },
    get isAboutToExecute() {
      return machine.isAboutToExecute;
    },
    get task() {
      return tasks.running;
    },
    get taskId() {
      return tasks.currentId;
    },
    get waitingTasks() {
      return tasks.waiting;
    },
    get awaitedCall() {
      return cpu.calls.awaited;
    },
    get awaitedEnd() {
      return cpu.calls.stopEnd;
    },
    memories: memories.parts,
    bootMemory: memories.boot,
    windows: LOCAL_WINDOWS,
    get callDepth() {
      return cpu.calls.depth;
    },
    facts: machine.chip.facts,
    interruptSources: interrupts.lines.map(({ source }) => source),

    register(name) {
      const register = namedRegister(name);
      return register && { size: register.size, get: () => register.get(cpu) };
    },
    sfr({ name }) {
      const register = sfrs.register(name);
      return () => register.peekAsCorrected();
    },
    peek: (address, size, access) => bus.peekValue(address, size, access),
    isMapped: (address, access) => bus.isMapped(address, access),

    locate: (address, access, banks) => memories.locate(address, access, banks),
    locateInBank(address, bank) {
      try {
        return memories.locateInBank(address, bank) ?? `no memory answers at ${addressH(address)} in bank ${bank}`;
      } catch (error) {
        if (!(error instanceof RejectedInput)) throw error;
        return error.message;
      }
    },
    peekStored: (at, size) =>
      memories.read(at, new Uint8Array(size)).reduceRight((value, byte) => 256 * value + byte, 0),
    hasTask: (id) => tasks.exists(id),
    setStopHandlers: (handlers) => Object.assign(machine.hooks, handlers),
    setBreakpoints: (addresses, guards) => machine.setBreakpoints(addresses, guards),
    addWatchpoint: (watchpoint) => bus.watches.add(watchpoint),
    stopOnReturn: (depth) => cpu.calls.stopOnEnd(depth),
    requestStop: () => machine.requestStop(),

    onInterrupt: (listener) => interrupts.accepted.on(({ source }) => listener(source)),
    onTaskSwitch: (listener) => tasks.stackChanged.on((hasNewFrames) => hasNewFrames && listener()),
    onReset: (listener) => wasReset.on(listener),
    onRestore: (listener) => registry.restored.on(listener),
  };
}

const targets = new WeakMap<Machine, DebugTarget>();

/** The emulated machine, as the debugger sees it. */
export function targetOf(machine: Machine): DebugTarget {
  let target = targets.get(machine);
  if (!target) targets.set(machine, (target = createTarget(machine)));
  return target;
}
