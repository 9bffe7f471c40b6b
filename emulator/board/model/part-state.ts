import { STORAGE_PAGE } from '../../bus/memory-block';

/**
 * A value as a snapshot holds it. Strings, booleans, null and most numbers stand for themselves. All else is a list
 * that starts with its kind; a container goes on with its number and its items. Saved states hold this form.
 */
type Saved = string | number | boolean | null | Uint8Array | readonly Saved[];

type Container = Record<string, unknown> | unknown[] | Map<unknown, unknown> | Set<unknown> | ArrayBufferView;

const TYPED_ARRAYS = new Map<string, new (buffer: ArrayBuffer) => ArrayBufferView>(
  Object.entries({
    ...{ Uint8Array, Uint8ClampedArray, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array },
    ...{ Float32Array, Float64Array, BigInt64Array, BigUint64Array },
  }),
);
/** A saved state's file can hold a little more. */
const MAX_NESTING = 24;
const ALLOWED = 'numbers, strings, booleans, arrays, plain objects, typed arrays, maps and sets';

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView) => new Uint8Array(buffer, byteOffset, byteLength);

function kindOf(value: object): string {
  // Node's Buffer is a Uint8Array.
  if (value instanceof Uint8Array) return 'Uint8Array';
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null ? 'Object' : prototype.constructor.name;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  const inWords = (a.byteOffset | b.byteOffset | a.length) % 4 === 0;
  const [x, y] = [a, b].map((bytes) =>
    inWords ? new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4) : bytes,
  );
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
  return true;
}

function pairsOf<T>(items: readonly T[]): [T, T][] {
  return Array.from({ length: items.length >> 1 }, (_, i) => [items[2 * i], items[2 * i + 1]]);
}

/**
 * The objects that a part has given to `board.state`. A part may hold on to any object that they had at the start, so
 * those are restored in place. Later ones may be the part's constants, which must not be written, so they are copied.
 */
export class PartState {
  readonly roots: object[] = [];
  /** By their numbers. */
  private originals: Container[] = [];
  private readonly originalKeys = new Map<object, string[]>();
  /** Each typed array as it was last saved, so that snapshots share unchanged pages. */
  private readonly pages = new WeakMap<ArrayBufferView, readonly Uint8Array[]>();

  add(root: object): void {
    this.roots.push(root);
    this.originalKeys.set(root, Object.keys(root));
  }

  /** Takes the containers that the state has now as those to restore in place. Throws as `save` does. */
  adoptContainers(): void {
    this.originals = [];
    const found = new Map<Container, number>();
    this.saveAll(found);
    this.originals = [...found.keys()];
  }

  /** Throws if the state holds what cannot be saved. */
  save(): Saved {
    return this.saveAll(new Map());
  }

  restore(saved: Saved): void {
    const restored = new Map<number, Container>();
    (saved as readonly Saved[]).forEach((root, index) => this.restoreValue(root, restored, this.roots.at(index)));
  }

  private saveAll(numbers: Map<Container, number>): Saved {
    const originals = new Map(this.originals.map((container, number) => [container, number]));
    const path: unknown[] = ['state'];
    const refuse = (problem: string) => new Error(`${path.map(String).join('.')} ${problem}`);

    const saveItem = (key: unknown, item: unknown): Saved => {
      path.push(key);
      const saved = saveValue(item);
      path.pop();
      return saved;
    };

    const saveItems = (container: Container, kind: string): readonly Saved[] => {
      if (ArrayBuffer.isView(container) && TYPED_ARRAYS.has(kind)) return this.savePages(container);
      if (kind === 'Array' || kind === 'Set') return Array.from(container as unknown[], (item, i) => saveItem(i, item));
      if (kind !== 'Map' && kind !== 'Object') throw refuse(`is a ${kind}, but only ${ALLOWED} can be saved`);
      const entries = container instanceof Map ? [...container] : Object.entries(container);
      const deleted = this.originalKeys.get(container)?.filter((key) => !(key in container)) ?? [];
      return [
        ...entries.flatMap(([key, item]) => [saveValue(key), saveItem(key, item)]),
        ...deleted.flatMap((key) => [key, ['deleted']]),
      ];
    };

    const saveValue = (value: unknown): Saved => {
      if (typeof value === 'number') return Object.is(value, -0) ? ['-0'] : value;
      if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
      if (value === undefined) return ['undefined'];
      if (typeof value === 'bigint') return ['bigint', String(value)];
      if (typeof value !== 'object') throw refuse(`is a ${typeof value}, but only ${ALLOWED} can be saved`);
      const container = value as Container;
      if (numbers.has(container)) return ['same', numbers.get(container)!];
      if (path.length > MAX_NESTING) throw refuse('is nested too deeply to be saved');
      const number = originals.get(container) ?? originals.size + numbers.size;
      numbers.set(container, number);
      const kind = kindOf(container);
      return [kind, number, ...saveItems(container, kind)];
    };

    return this.roots.map(saveValue);
  }

  private savePages(array: ArrayBufferView): readonly Uint8Array[] {
    const bytes = bytesOf(array);
    const last = this.pages.get(array) ?? [];
    const pages = Array.from({ length: Math.ceil(bytes.length / STORAGE_PAGE) }, (_, index) => {
      const page = bytes.subarray(index * STORAGE_PAGE, (index + 1) * STORAGE_PAGE);
      return index < last.length && sameBytes(page, last[index]) ? last[index] : page.slice();
    });
    this.pages.set(array, pages);
    return pages;
  }

  private restoreValue(saved: Saved, restored: Map<number, Container>, root?: object): unknown {
    if (!Array.isArray(saved)) return saved;
    const [kind, number, ...items] = saved as [string, number, ...Saved[]];
    if (kind === 'undefined' || kind === 'deleted') return undefined;
    if (kind === '-0') return -0;
    if (kind === 'bigint') return BigInt(number);
    if (kind === 'same') return restored.get(number);
    // A saved state may come from an earlier version of the part, which numbered its containers otherwise.
    const candidate = root ?? this.originals.at(number);
    const fits = candidate && kindOf(candidate) === kind && (root || !this.roots.includes(candidate));
    const container = this.containerFor(kind, items, fits ? (candidate as Container) : undefined);
    restored.set(number, container);
    if (ArrayBuffer.isView(container)) return container;
    const values = items.map((item) => this.restoreValue(item, restored));
    if (container instanceof Map) {
      container.clear();
      for (const [key, value] of pairsOf(values)) container.set(key, value);
    } else if (container instanceof Set) {
      container.clear();
      for (const value of values) container.add(value);
    } else if (Object.isFrozen(container)) {
      return container;
    } else if (Array.isArray(container)) {
      container.length = values.length;
      values.forEach((value, index) => (container[index] = value));
    } else this.restoreFields(container, items, values);
    return container;
  }

  /** A typed array comes back filled. */
  private containerFor(kind: string, items: readonly Saved[], original: Container | undefined): Container {
    if (kind === 'Object') return original ?? {};
    if (kind === 'Array') return original ?? [];
    if (kind === 'Map') return original ?? new Map();
    if (kind === 'Set') return original ?? new Set();
    const type = TYPED_ARRAYS.get(kind);
    const pages = items.filter((item) => item instanceof Uint8Array);
    if (!type || pages.length < items.length) throw new Error(`a part's state cannot hold this ${kind}`);
    const length = pages.reduce((total, page) => total + page.length, 0);
    const array =
      ArrayBuffer.isView(original) && original.byteLength === length ? original : new type(new ArrayBuffer(length));
    const bytes = bytesOf(array);
    pages.forEach((page, index) => bytes.set(page, index * STORAGE_PAGE));
    this.pages.set(array, pages);
    return array;
  }

  /** A field that the part has gained since a state was saved keeps its first value. */
  private restoreFields(object: Record<string, unknown>, items: readonly Saved[], values: readonly unknown[]): void {
    const mentioned = pairsOf(items);
    const keys = mentioned.map(([key]) => key);
    const gained = this.originalKeys.get(object)?.filter((key) => !keys.includes(key)) ?? [];
    // The order of keys is state too, and deleting one makes an object slow.
    if (Object.keys(object).some((key, index) => key !== keys[index])) {
      for (const key of Object.keys(object)) if (!gained.includes(key)) delete object[key];
    }
    mentioned.forEach(([key, item], index) => {
      if (typeof key !== 'string' || key === '__proto__') return;
      if (Array.isArray(item) && item[0] === 'deleted') delete object[key];
      else object[key] = values[2 * index + 1];
    });
  }
}
