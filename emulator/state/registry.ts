import { Emitter } from '../../base/emitter';

/**
 * The whole machine at one moment, by component. It holds only numbers, booleans, strings, null, arrays, plain
 * objects, typed arrays and maps of those. Nothing in it is ever changed, so snapshots share unchanged pages.
 */
export type Snapshot = Readonly<Record<string, unknown>>;

export interface Savable<Saved> {
  save(): Saved;
  restore(saved: Saved): void;
}

function copyOf<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value)) return (value as unknown as Uint8Array).slice() as T;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, copyOf(item)])) as T;
  const copy = { ...value };
  for (const key in copy) copy[key] = copyOf(copy[key]);
  return copy;
}

export class NameInUse extends Error {}

export class StateRegistry {
  /** Fires once every component is restored: the time to recompute whatever is derived from state. */
  readonly restored = new Emitter();
  private readonly components = new Map<string, Savable<unknown>>();

  add<Saved>(name: string, component: Savable<Saved>): void {
    if (this.components.has(name)) throw new NameInUse(`two components are named ${name}`);
    this.components.set(name, component);
  }

  /** Saves and restores plain data. The object keeps its identity; objects nested in it do not. */
  keep<T extends object>(name: string, data: T): T {
    this.add<T>(name, { save: () => copyOf(data), restore: (saved) => Object.assign(data, copyOf(saved)) });
    return data;
  }

  save(): Snapshot {
    return Object.fromEntries([...this.components].map(([name, component]) => [name, component.save()]));
  }

  /** A component that the snapshot lacks, because an earlier release made it, stays as it is. */
  restore(snapshot: Snapshot): void {
    for (const [name, component] of this.components) if (name in snapshot) component.restore(snapshot[name]);
    this.restored.emit();
  }
}
