import type { Setting } from '../../../chip/sfr/settings';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';

/** The edges, and that it is channel 0 of the I2S unit, are unverified. */
const TRIGGERS: Readonly<Record<Setting<'adc trigger'>, { signal: string; level: boolean }>> = {
  INTTB00: { signal: 'INTTB00', level: true },
  INTTB10: { signal: 'INTTB10', level: true },
  ADTRG: { signal: 'ADTRG', level: false },
  I2S: { signal: 'I2S0WS', level: false },
};

/** Calls `start` at each hardware trigger. It listens only to the chosen source, and only while it is enabled. */
export function followTrigger(chip: Chip, enabled: Field, source: Field, start: () => void): void {
  const switches = Object.entries(TRIGGERS).map(([name, trigger]) => ({
    name,
    listen: chip.signals.get(trigger.signal).observeWhile((level) => level === trigger.level && start()),
  }));
  const rewire = () => {
    for (const { name, listen } of switches) listen(enabled.isSet && name === source.setting('adc trigger'));
  };
  enabled.register.onWrite(rewire);
  chip.wasReset.on(rewire);
  chip.registry.restored.on(rewire);
}
