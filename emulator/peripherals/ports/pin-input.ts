import * as z from 'zod';
import type { Chip } from '../../core/chip';
import { driveFor, DRIVES, type Drive, type Pin } from '../../pins/pin';
import { pinSchema } from '../../pins/pin-schema';

const schema = z.strictObject({
  pin: pinSchema,
  level: z.literal([0, 1, false, true, ...DRIVES], { error: `expected 0, 1, or one of: ${DRIVES.join(', ')}` }),
});

/** The `pin` input: a lead from outside that stays on a pin until it is set to `open`. */
export function acceptPinInputs(chip: Chip, pinNamed: (name: string) => Pin): void {
  const state = chip.registry.keep('pin inputs', { drives: new Map<string, Drive>() });
  const attached = new Set<string>();
  const attach = (name: string) => {
    if (attached.has(name)) return;
    attached.add(name);
    pinNamed(name).attach({ drive: () => state.drives.get(name) ?? 'open' });
  };
  chip.inputs.accept('pin', schema, ({ pin, level }) => {
    attach(pin);
    state.drives.set(pin, typeof level === 'string' ? level : driveFor(Boolean(level)));
    pinNamed(pin).driveChanged();
  });
  chip.registry.restored.on(() => {
    for (const name of state.drives.keys()) attach(name);
  });
}
