import * as z from 'zod';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { namedRegister } from '../cpu/named-registers';
import type { Chip } from './chip';

const memorySchema = z.strictObject({
  address: z.number().int().min(0).max(ADDRESS_MASK),
  bytes: z.array(z.number().int().min(0).max(0xff)),
});

const registerSchema = z.strictObject({
  name: z.string().refine((name) => namedRegister(name) !== undefined, 'there is no such CPU register'),
  value: z.number().int(),
});

const resetSchema = z.strictObject({
  startMode: z.enum(['MULTI', 'BOOT']).optional(),
  /** Starts there as after a download, and not at the reset vector. */
  entry: z.number().int().min(0).max(ADDRESS_MASK).optional(),
});

/** The debugger's edits and the reset button are inputs like any other, so that history can replay them. */
export function acceptDebugInputs(chip: Chip, startDirectly: (entry: number) => void): void {
  const { inputs, bus, cpu, clocks } = chip;
  inputs.accept('memory', memorySchema, ({ address, bytes }) => bus.poke(address, bytes));
  inputs.accept('register', registerSchema, ({ name, value }) => {
    namedRegister(name)!.set(cpu, value);
    // Sending the CPU somewhere is meant to make it go there.
    if (name.toUpperCase() === 'PC' && clocks.mode !== 'POWER CUT') clocks.setMode('RUN');
  });
  inputs.accept('reset', resetSchema, ({ startMode, entry }) => {
    chip.startMode = startMode ?? chip.startMode;
    chip.reset('pin');
    if (entry !== undefined) startDirectly(entry);
  });
}
