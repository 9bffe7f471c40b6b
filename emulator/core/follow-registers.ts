import type { Chip } from './chip';

/** Keeps what `read` makes of some registers up to date in one object. Call it before adding listeners that use that. */
export function followRegisters<T extends object>(chip: Chip, names: readonly string[], read: () => T): Readonly<T> {
  const settings = read();
  const refresh = () => void Object.assign(settings, read());
  for (const name of names) chip.sfrs.register(name).onWrite(refresh);
  chip.wasReset.on(refresh);
  chip.registry.restored.on(refresh);
  return settings;
}
