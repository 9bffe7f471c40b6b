import { expect } from 'vitest';
import type { AccessType } from '../../emulator/bus/route';
import type { MachineOptions } from '../../emulator/machine';
import { assembleText } from './assemble';
import { TestMachine } from './machine';
import { differences } from './snapshots';

/** The 4 MB + 4 MB + 8 MB map of p.205, with CS0 to CS3 on their pins. */
export const THREE_BLOCKS = {
  ...{ P8FC: 0x0f, MSAR3: 0x00, MAMR3: 0x7f, B3CSH: 0x81, MSAR1: 0x40, MAMR1: 0xff, B1CSH: 0x81 },
  ...{ MSAR2: 0x80, MAMR2: 0xff, B2CSH: 0xc1 },
};
/** The default board's SRAM at 100000H-1FFFFFH. */
export const SRAM = { P8FC: 0x05, MSAR0: 0x10, MAMR0: 0x7f, B0CSH: 0x81 };
/** The default board's SDRAM at 400000H-7FFFFFH, with the shortest intervals and no refresh. */
export const SDRAM = { P8FC2: 0x02, P8FC: 0x06, MSAR1: 0x40, MAMR1: 0xff, B1CSH: 0x8d, SDCISR: 0, SDACR: 1, SDCMM: 1 };

export const idleMachine = (options?: MachineOptions) => new TestMachine(options).idle();

/** Starts `source` directly at 3000H. Handlers are labels, by the name of their interrupt source. */
export function firmware(source: string, handlers: Record<string, string> = {}, options?: MachineOptions) {
  const machine = new TestMachine(options);
  const vectors = Object.entries(handlers).map(
    ([name, label]) => `\torg ${0xffff00 + machine.chip.interrupts.line(name).source.vector}\n\tdd ${label}`,
  );
  return machine.boot(assembleText(['\torg 3000h', source, ...vectors].join('\n')));
}

/** The states that one access to external memory takes. */
export function accessTime(
  { chip: { bus } }: TestMachine,
  address: number,
  size: number,
  accessType: AccessType = 'read',
) {
  if (accessType === 'write') bus.write(address, size, 0);
  else bus.read(address, size, accessType);
  return 2 + bus.takeWaitStates();
}

/** A driver on a pin, low at first. Call the result with a level. */
export function pinDriver({ peripherals }: TestMachine, pin: string) {
  const drive = peripherals.ports.pin(pin).driver('test', 'low');
  return (high: boolean) => drive(high ? 'high' : 'low');
}

/** Runs on in one go, goes back, runs the same span in slices while looking at everything, and compares. */
export function expectRepeatable(machine: TestMachine, states: number) {
  const start = machine.snapshot();
  const untilStates = machine.states + states;
  machine.run({ untilStates });
  const end = machine.snapshot();
  machine.restore(start);
  while (machine.states < untilStates) {
    machine.run({ untilStates: Math.min(untilStates, machine.states + Math.ceil(states / 7)) });
    for (const block of ['CLOCK', 'INTC', 'DMAC', 'MEMC', 'MMU', 'SDRAMC', 'WDT', 'PMC', 'MAC']) {
      expect(machine.chip.descriptionOf(block)).not.toEqual([]);
    }
  }
  expect(differences(machine.snapshot(), end)).toEqual([]);
}
