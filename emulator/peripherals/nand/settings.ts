import type { Chip } from '../../core/chip';
import { followRegisters } from '../../core/follow-registers';

/** Unverified: a strobe is low, and then high, for this many states more than SPLW and SPHW say. */
export const MIN_STROBE_STATES = 1;

function settingsReader({ sfrs }: Chip) {
  const [lowStates, highStates, writesToEcc, writes, address, command] = [
    'SPLW',
    'SPHW',
    'RSECGW',
    'WE',
    'ALE',
    'CLE',
  ].map((name) => sfrs.field(`NDFMCR0.${name}`));
  const [interrupts, wide, clocked] = ['INTERDY', 'BUSW', 'SYSCKE'].map((name) => sfrs.field(`NDFMCR1.${name}`));
  return () => ({
    strobe: { rest: true, pulse: MIN_STROBE_STATES + lowStates.value },
    /** Of each strobe, beyond the shortest. */
    extraStates: lowStates.value + highStates.value,
    writesToEcc: writesToEcc.isSet,
    writes: writes.isSet,
    address: address.isSet,
    command: command.isSet,
    interrupts: interrupts.isSet,
    wide: wide.isSet,
    clocked: clocked.isSet,
  });
}

export type NandSettings = Readonly<ReturnType<ReturnType<typeof settingsReader>>>;

/** What NDFMCR0 and NDFMCR1 say, kept up to date: firmware reads the data port every few states. */
export function followSettings(chip: Chip): NandSettings {
  return followRegisters(chip, ['NDFMCR0', 'NDFMCR1'], settingsReader(chip));
}
