import { ADDRESS_MASK } from '../../../chip/memory-map';
import { namedRegister } from '../../../emulator/cpu/named-registers';
import type { Machine } from '../../../emulator/machine';
import type { DebugTarget } from '../../debug/core/target';

function createTarget(machine: Machine): DebugTarget {
  const { cpu, bus, clocks, scheduler, interrupts, sfrs, registry, wasReset } = machine.chip;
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
    get calls() {
      return cpu.calls.frames;
    },
    get callDepth() {
      return cpu.calls.depth;
    },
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

    setStopHandlers: (handlers) => Object.assign(machine.hooks, handlers),
    setBreakpoints: (addresses) => machine.setBreakpoints(addresses),
    addWatchpoint: (watchpoint) => bus.watches.add(watchpoint),
    stopOnReturn: (depth) => cpu.calls.stopOnEnd(depth),
    requestStop: () => machine.requestStop(),

    onInterrupt: (listener) => interrupts.accepted.on(({ source }) => listener(source)),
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
