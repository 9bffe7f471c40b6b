import { VECTOR_TABLE } from '../../chip/memory-map';
import { namedRegister } from '../../emulator/cpu/named-registers';
import { Machine, type MachineOptions } from '../../emulator/machine';
import type { Program } from '../../toolchain/object/program';

/** A machine with the conveniences that tests want. */
export class TestMachine extends Machine {
  /** Everything the UART has sent. */
  uartText = '';
  notices: string[] = [];
  program: Program | undefined;

  constructor(options: MachineOptions = {}) {
    super(options);
    this.chip.output.on((output) => {
      if (output.kind === 'uart') this.uartText += String.fromCharCode(output.byte);
      if (output.kind === 'notice') this.notices.push(output.message);
    });
  }

  /** Loads and starts a program: from reset if it has a reset vector, else directly. */
  boot(program: Program) {
    this.program = program;
    this.load(program.segments);
    const hasResetVector = program.segments.some(
      ({ address, bytes }) => address <= VECTOR_TABLE && address + bytes.length > VECTOR_TABLE,
    );
    if (!hasResetVector) this.startDirectly(program.entry ?? program.segments[0].address);
    return this;
  }

  /** Starts on a jump to itself, at fSYS = X1 with interrupts masked: for tests that drive the SFRs from outside. */
  idle() {
    this.load([{ address: 0x3000, bytes: Uint8Array.of(0x68, 0xfe) }]);
    this.startDirectly(0x3000);
    return this;
  }

  /** Starts on a loop around HALT, so that waiting costs nothing. */
  asleep() {
    this.load([{ address: 0x3000, bytes: Uint8Array.of(0x05, 0x68, 0xfd) }]);
    this.startDirectly(0x3000);
    return this;
  }

  /** Writes SFRs as the CPU would, in the order given. */
  write(values: Record<string, number>) {
    for (const [name, value] of Object.entries(values)) {
      const { address, size } = this.chip.sfrs.register(name).facts;
      this.chip.sfrs.write(address, size, value);
    }
    return this;
  }

  /** Reads an SFR as the CPU would, side effects included. */
  read(name: string) {
    const { address, size } = this.chip.sfrs.register(name).facts;
    return this.chip.sfrs.read(address, size) >>> 0;
  }

  register(name: string) {
    return namedRegister(name)!.get(this.chip.cpu);
  }

  symbol(name: string) {
    const symbol = this.program?.symbols.find((other) => other.name.toLowerCase() === name.toLowerCase());
    if (!symbol) throw new Error(`the program has no symbol ${name}`);
    return symbol.value;
  }

  peek(where: string | number, size = 1) {
    return this.chip.bus.peekValue(typeof where === 'string' ? this.symbol(where) : where, size);
  }

  runStates(states: number) {
    return this.run({ untilStates: this.states + states });
  }

  runMs(milliseconds: number) {
    const { scheduler } = this.chip;
    return this.run({ untilTime: scheduler.now + scheduler.ticksIn(milliseconds / 1000) });
  }

  /** Throws if the label is not reached within the emulated time. */
  runTo(label: string, limitMs = 1000) {
    const { scheduler, cpu } = this.chip;
    this.setBreakpoints([this.symbol(label)]);
    const { reason } = this.run({ untilTime: scheduler.now + scheduler.ticksIn(limitMs / 1000), resume: true });
    this.setBreakpoints([]);
    if (reason !== 'breakpoint') throw new Error(`${label} was not reached; PC is ${cpu.pc.toString(16)}H`);
    return this;
  }
}
