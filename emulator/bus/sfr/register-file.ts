import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { SFR_END } from '../../../chip/memory-map';
import type { SfrAccess } from '../../../chip/sfr/access-checks';
import { accessMask, sfrNamed, SFRS, type Sfr } from '../../../chip/sfr/table';
import { maskOfSize, MEMORY_LAYOUT, TRAP, type LinearMemory } from '../../state/linear-memory';
import type { Scheduler } from '../../time/scheduler';
import { MmioFastPath } from './fast-path';
import type { Field } from './field';
import { Register, type ResetKind } from './register';
import { isStaticallyValid } from './static-check';

/** Addresses 0 to 3 have no register, so they store the second of two registers that share an address. */
const SPARE_STORAGE = 0;

/** The SFR space: splits accesses among the registers that they cover. */
export class SfrFile {
  readonly fastPath: MmioFastPath;
  private readonly registers = new Map<Sfr, Register>();
  private readonly readable = new Array<Register | undefined>(SFR_END).fill(undefined);
  private readonly writable = new Array<Register | undefined>(SFR_END).fill(undefined);

  constructor(
    private readonly linearMemory: LinearMemory,
    private readonly chip: CorrectedChip,
    private readonly scheduler: Scheduler,
  ) {
    this.fastPath = new MmioFastPath(linearMemory);
    linearMemory.bytes.fill(TRAP.device, MEMORY_LAYOUT.traps, MEMORY_LAYOUT.traps + SFR_END);
    for (const { address, size } of chip.sfrs) {
      // What is wider than a long is RAM: the USB descriptors.
      linearMemory.bytes.fill(
        size > 4 ? 0 : TRAP.readOnly,
        MEMORY_LAYOUT.traps + address,
        MEMORY_LAYOUT.traps + address + size,
      );
    }
    let spare = SPARE_STORAGE;
    for (const facts of SFRS.filter(({ size }) => size <= 4)) {
      const { address, size } = chip.sfrNamed(facts.name)!;
      const shared = this.readable[address] !== undefined;
      const register = new Register(facts, linearMemory, shared ? spare++ : address, chip);
      this.registers.set(facts, register);
      if (!shared || accessMask(facts, 'R', 'RW')) this.readable.fill(register, address, address + size);
      if (!shared || accessMask(facts, 'W', 'RW')) this.writable.fill(register, address, address + size);
      if (shared) linearMemory.bytes[MEMORY_LAYOUT.traps + address] |= TRAP.device;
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

  /** See `isStaticallyValid`. */
  isStaticallyValid(access: SfrAccess): boolean {
    return isStaticallyValid(access, this.chip.sfrAt);
  }

  read(address: number, size: number): number {
    const register = this.readable[address];
    if (register?.address !== address || register.size < size || register.movedBits)
      return this.readAcross(address, size);
    const lanes = maskOfSize(size);
    const value = register.read(lanes) & lanes;
    if (register.hasReadSideEffect) this.fastPath.revoke();
    if (register.isSettledByRead) this.fastPath.grantReads(address, register.read(lanes), 0);
    const storedBits = register.fastPathRules?.storedBits();
    if (storedBits !== undefined) this.fastPath.grantReads(address, value, storedBits);
    return value;
  }

  write(address: number, size: number, value: number): void {
    const register = this.writable[address];
    if (register?.address !== address || register.size < size || register.movedBits)
      return this.writeAcross(address, size, value);
    if (register.fastPathRules) return this.writeWithFastPath(register, value);
    this.fastPath.revoke();
    register.write(value, maskOfSize(size));
    if (register.repeatRules) this.offerRepeats(register, value & 0xff);
  }

  /** Gives a device the last of the writes that compiled code has repeated by itself, at the time of that write. */
  finishRepeatedWrite(): void {
    const { scheduler } = this;
    const { repeatedWrite } = this.fastPath;
    const { states } = scheduler;
    scheduler.states = repeatedWrite.take(states);
    this.writable[repeatedWrite.address]!.write(repeatedWrite.value);
    scheduler.states = states;
  }

  peek(address: number): number {
    const register = this.readable[address];
    if (!register) return this.plainByte(address);
    return (register.peekAsCorrected() >>> (8 * (address - register.address))) & 0xff;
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
      if (register.size === 1 && !register.movedBits) {
        value |= (register.read(0xff) & 0xff) << (8 * done++);
        if (register.hasReadSideEffect) this.fastPath.revoke();
        continue;
      }
      const skipped = address + done - register.address;
      const count = Math.min(size - done, register.size - skipped);
      const lanes = lanesOf(skipped, count);
      const { movedBits } = register;
      const whole = movedBits ? movedBits.toBus(register.read(lanes)) : register.read(lanes);
      value |= ((whole & lanes) >>> (8 * skipped)) << (8 * done);
      if (register.hasReadSideEffect) this.fastPath.revoke();
      done += count;
    }
    return value;
  }

  private writeAcross(address: number, size: number, value: number): void {
    this.fastPath.revoke();
    for (let done = 0; done < size;) {
      const register = this.writable[address + done];
      if (!register) {
        if (this.isRam(address + done)) this.linearMemory.bytes[address + done] = value >>> (8 * done);
        done++;
        continue;
      }
      const skipped = address + done - register.address;
      const count = Math.min(size - done, register.size - skipped);
      const [written, lanes] = [(value >>> (8 * done)) << (8 * skipped), lanesOf(skipped, count)];
      const { movedBits } = register;
      if (!movedBits) register.write(written, lanes);
      else register.write(movedBits.fromBus(written), ~movedBits.fromBus(~lanes) >>> 0);
      done += count;
    }
  }

  /** A write that nothing observes keeps the fast path of the other registers, so a loop can work several ports. */
  private writeWithFastPath(register: Register, value: number): void {
    const changed = (value ^ register.value) & register.writableBits;
    // The entry may be stale, so it is only a hint to take the slow path at once.
    let observedBits = changed & this.fastPath.lastObservedBits(register.address) ? undefined : register.observedBits;
    if (observedBits !== undefined && (changed & observedBits) === 0) register.value ^= changed;
    else {
      const wasRead = this.fastPath.isReadable(register.address);
      this.fastPath.revoke();
      register.write(value);
      // Bit operations read before they write, and granting the read again here saves them a call.
      if (wasRead) this.read(register.address, 1);
      observedBits = register.observedBits;
    }
    if (observedBits !== undefined) this.fastPath.grantWrites(register.address, register.writableBits, observedBits);
  }

  private offerRepeats(register: Register, value: number): void {
    const rules = register.repeatRules!;
    if (!rules.onlyLastCounts() || !register.isValidToWrite(value)) return;
    this.fastPath.repeatedWrite.grant(register.address, value, this.scheduler.states, rules.latchedCount?.());
  }

  private isRam(address: number): boolean {
    return (this.linearMemory.bytes[MEMORY_LAYOUT.traps + address] & TRAP.device) === 0;
  }

  /** What an address without a name reads as is not established. */
  private plainByte(address: number): number {
    return this.isRam(address) ? this.linearMemory.bytes[address] : 0;
  }
}

function lanesOf(firstByte: number, count: number): number {
  return (maskOfSize(count) << (8 * firstByte)) >>> 0;
}
