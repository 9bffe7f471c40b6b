import { CorrectedChip } from '../../chip/corrected-chip';
import type { Corrections } from '../../chip/corrections';
import { SFR_END } from '../../chip/memory-map';
import type { SfrAccess } from '../../chip/sfr/access-checks';
import { SFRS, accessMask, sfrNamed, type Sfr } from '../../chip/sfr/table';
import { ARENA, TRAP, maskOfSize, type Arena } from './arena';
import { isBlameless } from './blameless';
import type { Field } from './sfr-field';
import { SfrLeases } from './sfr-leases';
import { Register, type ResetKind } from './sfr-register';

/** Addresses 0 to 3 have no register, so they store the second of two registers that share an address. */
const SPARE_STORAGE = 0;

/** The SFR space: splits accesses among the registers that they cover. */
export class SfrFile {
  readonly leases: SfrLeases;
  private readonly registers = new Map<Sfr, Register>();
  private readonly readable = new Array<Register | undefined>(SFR_END).fill(undefined);
  private readonly writable = new Array<Register | undefined>(SFR_END).fill(undefined);
  private corrected: CorrectedChip | undefined = undefined;

  constructor(
    private readonly arena: Arena,
    private readonly corrections: Corrections,
  ) {
    this.leases = new SfrLeases(arena);
    arena.bytes.fill(TRAP.device, ARENA.traps, ARENA.traps + SFR_END);
    for (const { address, size } of SFRS) {
      // What is wider than a long is RAM: the USB descriptors.
      arena.bytes.fill(size > 4 ? 0 : TRAP.readOnly, ARENA.traps + address, ARENA.traps + address + size);
    }
    let spare = SPARE_STORAGE;
    for (const facts of SFRS.filter(({ size }) => size <= 4)) {
      const { address, size } = facts;
      const shared = this.readable[address] !== undefined;
      const register = new Register(facts, arena, shared ? spare++ : address, corrections);
      this.registers.set(facts, register);
      if (!shared || accessMask(facts, 'R', 'RW')) this.readable.fill(register, address, address + size);
      if (!shared || accessMask(facts, 'W', 'RW')) this.writable.fill(register, address, address + size);
      if (shared) arena.bytes[ARENA.traps + address] |= TRAP.device;
    }
  }

  register(name: string): Register {
    const facts = sfrNamed(name);
    const register = facts && this.registers.get(facts);
    if (!register) throw new Error(`there is no register ${name}`);
    return register;
  }

  /** By `REGISTER.FIELD`. */
  field(path: string): Field {
    const [register, field] = path.split('.');
    return this.register(register).field(field);
  }

  /** See `isBlameless`. */
  isBlameless(access: SfrAccess): boolean {
    return isBlameless(access, (this.corrected ??= new CorrectedChip(this.corrections)).sfrAt);
  }

  read(address: number, size: number): number {
    const register = this.readable[address];
    if (register?.address !== address || register.size < size) return this.readAcross(address, size);
    const lanes = maskOfSize(size);
    const value = register.read(lanes) & lanes;
    if (register.hasReadEffect) this.leases.revoke();
    const storedBits = register.leasing?.storedBits();
    if (storedBits !== undefined) this.leases.grantReads(address, value, storedBits);
    return value;
  }

  write(address: number, size: number, value: number): void {
    const register = this.writable[address];
    if (register?.address !== address || register.size < size) return this.writeAcross(address, size, value);
    if (register.leasing) return this.writeLeased(register, value);
    this.leases.revoke();
    register.write(value, maskOfSize(size));
  }

  peek(address: number): number {
    const register = this.readable[address];
    if (!register) return this.plainByte(address);
    return (register.peek() >>> (8 * (address - register.facts.address))) & 0xff;
  }

  reset(kind: ResetKind): void {
    for (const register of this.registers.values()) register.reset(kind);
  }

  private readAcross(address: number, size: number): number {
    let value = 0;
    for (let done = 0; done < size;) {
      const register = this.readable[address + done];
      if (!register) {
        value |= this.plainByte(address + done) << (8 * done++);
        continue;
      }
      const skipped = address + done - register.address;
      const count = Math.min(size - done, register.size - skipped);
      const lanes = lanesOf(skipped, count);
      value |= ((register.read(lanes) & lanes) >>> (8 * skipped)) << (8 * done);
      if (register.hasReadEffect) this.leases.revoke();
      done += count;
    }
    return value;
  }

  private writeAcross(address: number, size: number, value: number): void {
    this.leases.revoke();
    for (let done = 0; done < size;) {
      const register = this.writable[address + done];
      if (!register) {
        if (this.isRam(address + done)) this.arena.bytes[address + done] = value >>> (8 * done);
        done++;
        continue;
      }
      const skipped = address + done - register.address;
      const count = Math.min(size - done, register.size - skipped);
      register.write((value >>> (8 * done)) << (8 * skipped), lanesOf(skipped, count));
      done += count;
    }
  }

  /** A write that nothing hears leaves the other leases standing, so a loop can work several ports. */
  private writeLeased(register: Register, value: number): void {
    const changed = (value ^ register.value) & register.writableBits;
    // An old lease may be out of date, so it can only tell that the write had better be made in full.
    let heardBits = changed & this.leases.lastHeardBits(register.address) ? undefined : register.heardBits;
    if (heardBits !== undefined && (changed & heardBits) === 0) register.value ^= changed;
    else {
      const wasRead = this.leases.isReadable(register.address);
      this.leases.revoke();
      register.write(value);
      // Bit operations read before they write, and renewing the lease here saves them a call.
      if (wasRead) this.read(register.address, 1);
      heardBits = register.heardBits;
    }
    if (heardBits !== undefined) this.leases.grantWrites(register.address, register.writableBits, heardBits);
  }

  private isRam(address: number): boolean {
    return (this.arena.bytes[ARENA.traps + address] & TRAP.device) === 0;
  }

  /** What an address without a name reads as is not established. */
  private plainByte(address: number): number {
    return this.isRam(address) ? this.arena.bytes[address] : 0;
  }
}

function lanesOf(firstByte: number, count: number): number {
  return (maskOfSize(count) << (8 * firstByte)) >>> 0;
}
