import { PINS } from '../../../../chip/pins';
import { NON_MASKABLE } from '../../../../chip/vectors';
import type { Machine } from '../../../../emulator/machine';
import type { Choice } from '../../../../protocol/signals';
import { isPin } from '../../../simulation/signals/edges/channels';

/** Address, data and strobe lines are not drawn, so they are not worth offering first. */
const BUS_PORTS = /^P[145678J]/;

/** A pin's present function, or an interrupt's cause. */
export function useOf({ chip, peripherals: { ports } }: Machine, name: string): string {
  if (!isPin(name)) return chip.interrupts.line(name).source.cause;
  const functions = ports.functionsOf(name);
  // SDAIN is only the other direction of SDA.
  const distinct = functions.filter((one) => !functions.some((other) => one === `${other}IN`));
  return distinct.join(', ') || (ports.isOutput(name) ? 'output' : 'input');
}

export function choicesOf(machine: Machine): Choice[] {
  const { ports } = machine.peripherals;
  const pins = PINS.map(({ name, kind, functions }): Choice => {
    const present = ports.functionsOf(name);
    const isInUse = present.length > 0 ? !BUS_PORTS.test(name) : kind === 'in/out' && ports.isOutput(name);
    const others = functions.map(({ signal }) => signal).filter((signal) => !present.includes(signal));
    return { name, group: isInUse ? 'Pins in use' : 'Other pins', use: useOf(machine, name), others: others.join(' ') };
  });
  const interrupts = machine.chip.interrupts.lines.map(({ source: { name, cause }, level, dmaChannel }): Choice => {
    const isInUse = (level > 0 && name !== NON_MASKABLE) || dmaChannel !== undefined;
    return { name, group: isInUse ? 'Interrupts in use' : 'Other interrupts', use: cause, others: '' };
  });
  const all = [...pins, ...interrupts];
  const isOther = ({ group }: Choice) => group.startsWith('Other');
  return [...all.filter((choice) => !isOther(choice)), ...all.filter(isOther)];
}
