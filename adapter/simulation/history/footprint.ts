// What V8 takes, roughly.
const OBJECT_BYTES = 48;
const PROPERTY_BYTES = 16;
const TYPED_ARRAY_BYTES = 200;
const MAP_ENTRY_BYTES = 40;
/** Smaller arrays are copied into each snapshot, so looking for them in the others would be wasted. */
const SHARED_FROM_BYTES = 1024;

/** The memory that a set of values takes, counting once the pages and maps that they share. */
export class Footprint {
  bytes = 0;
  private readonly users = new Map<object, number>();

  add(value: unknown): void {
    this.count(value, 1);
  }

  remove(value: unknown): void {
    this.count(value, -1);
  }

  private count(value: unknown, change: 1 | -1): void {
    if (typeof value === 'string') this.bytes += change * value.length;
    if (typeof value !== 'object' || value === null) return;
    if (ArrayBuffer.isView(value)) {
      if (value.byteLength >= SHARED_FROM_BYTES && this.isUsedElsewhere(value, change)) return;
      this.bytes += change * (TYPED_ARRAY_BYTES + value.byteLength);
    } else if (value instanceof Map) {
      if (this.isUsedElsewhere(value, change)) return;
      this.bytes += change * (OBJECT_BYTES + MAP_ENTRY_BYTES * value.size);
      for (const item of value.values()) this.count(item, change);
    } else {
      const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
      this.bytes += change * (OBJECT_BYTES + PROPERTY_BYTES * items.length);
      for (const item of items) this.count(item, change);
    }
  }

  private isUsedElsewhere(value: object, change: 1 | -1): boolean {
    const before = this.users.get(value) ?? 0;
    if (before + change === 0) this.users.delete(value);
    else this.users.set(value, before + change);
    return Math.min(before, before + change) > 0;
  }
}
