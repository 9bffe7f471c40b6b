import { MEMORY_LAYOUT, type LinearMemory } from '../../state/linear-memory';
import { RepeatedWrite } from './repeated-write';

/** Each SFR address has an entry of `1 << FAST_PATH_SHIFT` bytes. */
export const FAST_PATH_SHIFT = 3;

/** Byte offsets in an entry. */
export const FAST_PATH = {
  /** 1 while a read gives the stored byte's `storedBits`, together with `otherBits`. */
  readable: 0,
  storedBits: 1,
  otherBits: 2,
  /** The bits that a write stores; 0 while writes take the slow path. It must not change any of `observedBits`. */
  writableBits: 3,
  observedBits: 4,
} as const;

const locationOf = (address: number) => MEMORY_LAYOUT.fastPath + (address << FAST_PATH_SHIFT);

/**
 * Byte registers that compiled code may read or write by itself, so that polling and toggling a port are fast.
 * An entry is valid only until the next event or slow access that can change the register.
 */
export class MmioFastPath {
  readonly repeatedWrite: RepeatedWrite;
  private readonly granted: number[] = [];

  constructor(private readonly linearMemory: LinearMemory) {
    this.repeatedWrite = new RepeatedWrite(linearMemory);
  }

  grantReads(address: number, value: number, storedBits: number): void {
    const { bytes } = this.linearMemory;
    const at = this.open(address);
    bytes[at + FAST_PATH.readable] = 1;
    bytes[at + FAST_PATH.storedBits] = storedBits;
    bytes[at + FAST_PATH.otherBits] = value & ~storedBits;
  }

  grantWrites(address: number, writableBits: number, observedBits: number): void {
    const { bytes } = this.linearMemory;
    const at = this.open(address);
    bytes[at + FAST_PATH.writableBits] = writableBits;
    bytes[at + FAST_PATH.observedBits] = observedBits;
  }

  isReadable(address: number): boolean {
    return this.linearMemory.bytes[locationOf(address) + FAST_PATH.readable] !== 0;
  }

  lastObservedBits(address: number): number {
    return this.linearMemory.bytes[locationOf(address) + FAST_PATH.observedBits];
  }

  revoke(): void {
    if (this.granted.length > 0) this.revokeAll();
    this.repeatedWrite.revoke();
  }

  private revokeAll(): void {
    const { granted } = this;
    const { bytes } = this.linearMemory;
    while (granted.length > 0) {
      const at = granted.pop()!;
      bytes[at + FAST_PATH.readable] = bytes[at + FAST_PATH.writableBits] = 0;
    }
  }

  private open(address: number): number {
    const { bytes } = this.linearMemory;
    const at = locationOf(address);
    if (bytes[at + FAST_PATH.readable] === 0 && bytes[at + FAST_PATH.writableBits] === 0) this.granted.push(at);
    return at;
  }
}
