import { RAM_END, RAM_START } from '../../chip/memory-map';
import { MEMORY_LAYOUT, TRAP, trapsForSize, type LinearMemory } from '../state/linear-memory';
import type { Savable } from '../state/registry';

const CHUNK_SHIFT = 13;
const CHUNK = 1 << CHUNK_SHIFT;

const IN_EACH_BYTE = trapsForSize(TRAP.unwritten, 4);
/** Four traps at a time are turned into four saved bits, and back. */
const TRAPS_BY_NIBBLE = Array.from({ length: 16 }, (_, nibble) =>
  [0, 1, 2, 3].reduce((traps, byte) => (nibble & (1 << byte) ? traps | (TRAP.unwritten << (8 * byte)) : traps), 0),
);

function nibbleOf(traps: number): number {
  const unwritten = traps & IN_EACH_BYTE;
  return unwritten === IN_EACH_BYTE ? 0xf : TRAPS_BY_NIBBLE.indexOf(unwritten);
}

/** For each chunk that has bytes never written, a bit for each of its bytes. */
type Saved = ReadonlyMap<number, Uint8Array>;

/** Which bytes of the internal RAM nothing has used yet. They trap, so it costs nothing once a byte has been used. */
export class UnwrittenRam implements Savable<Saved> {
  private readonly traps: Uint8Array;
  private readonly dirty = new Set<number>();
  private saved: Saved = new Map();

  constructor(linearMemory: LinearMemory) {
    this.traps = linearMemory.bytes.subarray(MEMORY_LAYOUT.traps, MEMORY_LAYOUT.traps + RAM_END);
  }

  /** True if none of these bytes has been used. */
  covers(address: number, size: number): boolean {
    for (let at = address; at < address + size; at++) if (!(this.traps[at] & TRAP.unwritten)) return false;
    return true;
  }

  /** From the start of the RAM up to a multiple of 8 KB. */
  track(end = RAM_END): void {
    const words = new Int32Array(this.traps.buffer, MEMORY_LAYOUT.traps, end / 4);
    for (let i = RAM_START / 4; i < words.length; i++) words[i] |= IN_EACH_BYTE;
    for (let at = RAM_START; at < end; at += CHUNK) this.dirty.add(at >> CHUNK_SHIFT);
  }

  use(address: number, size: number): void {
    const { traps } = this;
    for (let at = address; at < address + size; at++) {
      if (!(traps[at] & TRAP.unwritten)) continue;
      traps[at] &= ~TRAP.unwritten;
      this.dirty.add(at >> CHUNK_SHIFT);
    }
  }

  save(): Saved {
    if (this.dirty.size === 0) return this.saved;
    const saved = new Map(this.saved);
    for (const chunk of this.dirty) {
      const words = this.wordsOf(chunk);
      const bits = new Uint8Array(CHUNK / 8);
      let any = 0;
      for (let i = 0; i < bits.length; i++) any |= bits[i] = nibbleOf(words[2 * i]) | (nibbleOf(words[2 * i + 1]) << 4);
      if (any !== 0) saved.set(chunk, bits);
      else saved.delete(chunk);
    }
    this.dirty.clear();
    return (this.saved = saved);
  }

  restore(saved: Saved): void {
    for (let chunk = RAM_START >> CHUNK_SHIFT; chunk < RAM_END >> CHUNK_SHIFT; chunk++) {
      const bits = saved.get(chunk);
      if (bits === this.saved.get(chunk) && !this.dirty.has(chunk)) continue;
      const words = this.wordsOf(chunk);
      for (let i = 0; i < words.length; i++) {
        const nibble = bits ? (bits[i >> 1] >> (4 * (i & 1))) & 0xf : 0;
        words[i] = (words[i] & ~IN_EACH_BYTE) | TRAPS_BY_NIBBLE[nibble];
      }
    }
    this.dirty.clear();
    this.saved = saved;
  }

  private wordsOf(chunk: number): Int32Array {
    return new Int32Array(this.traps.buffer, MEMORY_LAYOUT.traps + chunk * CHUNK, CHUNK / 4);
  }
}
