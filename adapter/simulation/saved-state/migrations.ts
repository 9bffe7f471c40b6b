import type { Snapshot } from '../../../emulator/state/registry';

/** What a file holds, before it is checked. */
export type StateContents = Readonly<Record<string, unknown>> & { readonly snapshot: Snapshot };

/** Turns the contents of one format version into those of the next. */
export type Migration = (contents: StateContents) => StateContents;

/**
 * The one at index n upgrades version n + 1. Add one when a component or a field is renamed, dropped or changes its
 * meaning. A new component or field needs none, because it takes its reset value.
 */
export const MIGRATIONS: readonly Migration[] = [
  // Version 2 keeps its arrays of bytes outside the JSON, which `decodeState` sees by itself.
  (contents) => contents,
];

export const STATE_VERSION = MIGRATIONS.length + 1;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** Contents without a snapshot pass unchanged, for the schema to refuse. */
export function migrate(contents: unknown, version: number, migrations = MIGRATIONS): unknown {
  if (!isRecord(contents) || !isRecord(contents.snapshot)) return contents;
  return migrations.slice(version - 1).reduce((older, migration) => migration(older), contents as StateContents);
}

/** A migration of one component, such as "watchdog" or "alarm watchdog". It gives the components that replace it. */
export function replaceComponent(name: string, replace: (saved: unknown) => Snapshot): Migration {
  return (contents) => {
    const { [name]: saved, ...others } = contents.snapshot;
    return saved === undefined ? contents : { ...contents, snapshot: { ...others, ...replace(saved) } };
  };
}

/** Fills in the fields that an older release did not save, from the same place in a new machine's snapshot. */
export function withResetValues(saved: unknown, reset: unknown): unknown {
  if (!isRecord(saved) || !isRecord(reset)) return saved;
  const known = Object.entries(saved).map(([key, value]) => [key, withResetValues(value, reset[key])]);
  return { ...reset, ...Object.fromEntries(known) };
}
