import { ARENA, type Arena } from './arena';

/** Each SFR address has a lease of `1 << LEASE_SHIFT` bytes. */
export const LEASE_SHIFT = 3;

/** Byte offsets in a lease. */
export const LEASE = {
  /** 1 while a read gives the stored byte's `storedBits`, together with `otherBits`. */
  readable: 0,
  storedBits: 1,
  otherBits: 2,
  /** The bits that a write stores; 0 while it is not leased. It must not change any of `heardBits`. */
  writableBits: 3,
  heardBits: 4,
} as const;

const locationOf = (address: number) => ARENA.leases + (address << LEASE_SHIFT);

/**
 * Byte registers that translated code may read or write by itself, so that polling and toggling a port are fast.
 * A lease holds only while nothing happens but the passing of time, and accesses that are leased.
 */
export class SfrLeases {
  private readonly granted: number[] = [];

  constructor(private readonly arena: Arena) {}

  grantReads(address: number, value: number, storedBits: number): void {
    const { bytes } = this.arena;
    const at = this.open(address);
    bytes[at + LEASE.readable] = 1;
    bytes[at + LEASE.storedBits] = storedBits;
    bytes[at + LEASE.otherBits] = value & ~storedBits;
  }

  grantWrites(address: number, writableBits: number, heardBits: number): void {
    const { bytes } = this.arena;
    const at = this.open(address);
    bytes[at + LEASE.writableBits] = writableBits;
    bytes[at + LEASE.heardBits] = heardBits;
  }

  isReadable(address: number): boolean {
    return this.arena.bytes[locationOf(address) + LEASE.readable] !== 0;
  }

  lastHeardBits(address: number): number {
    return this.arena.bytes[locationOf(address) + LEASE.heardBits];
  }

  revoke(): void {
    const { granted } = this;
    const { bytes } = this.arena;
    while (granted.length > 0) {
      const at = granted.pop()!;
      bytes[at + LEASE.readable] = bytes[at + LEASE.writableBits] = 0;
    }
  }

  private open(address: number): number {
    const { bytes } = this.arena;
    const at = locationOf(address);
    if (bytes[at + LEASE.readable] === 0 && bytes[at + LEASE.writableBits] === 0) this.granted.push(at);
    return at;
  }
}
