import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { bitMover } from '../../../chip/corrections/sfrs';
import { accessMask, fieldNamed, type Sfr } from '../../../chip/sfr/table';
import { maskOfSize, MEMORY_LAYOUT, TRAP, type LinearMemory } from '../../state/linear-memory';
import { Field } from './field';
import type { LatchedCount } from './repeated-write';
import { isStaticallyValid } from './static-check';

export type ResetKind = 'power-on' | 'pin' | 'watchdog' | 'hot';

/** What write-only bits read as. Unverified: the data book does not say. */
const WRITE_ONLY_BITS_READ_AS = 0;

/** `lanes` has all bits set of each byte that the access covers. */
export type WriteListener = (value: number, previous: number, lanes: number) => void;

/** What lets compiled code access a computed byte register by itself: see `MmioFastPath`. Neither may change any state. */
export interface FastPathRules {
  /** The bits that read as they are stored; undefined while time alone can change the others. */
  storedBits(): number | undefined;
  /** The bits whose change would now make the write listener do anything. */
  observedBits(): number;
}

/** What lets compiled code repeat a write by itself: see `RepeatedWrite`. Neither may change any state. */
export interface RepeatRules {
  /** Asked after a write: whether, of any number of further writes of that value, only the last would count. */
  onlyLastCounts(): boolean;
  latchedCount?(): LatchedCount | undefined;
}

type BitMover = (value: number) => number;

interface MovedBits {
  readonly toBus: BitMover;
  readonly fromBus: BitMover;
  /** For a peek, which shows write-only bits too. */
  readonly toPeek: BitMover;
}

function movedBitsOf(table: Sfr, corrected: Sfr): MovedBits | undefined {
  const [toBus, fromBus] = [bitMover(table, corrected, 'R'), bitMover(corrected, table, 'W')];
  if (!toBus && !fromBus) return undefined;
  const same: BitMover = (value) => value;
  return { toBus: toBus ?? same, fromBus: fromBus ?? same, toPeek: bitMover(table, corrected, '')! };
}

/**
 * One SFR. Its stored value is part of every snapshot and takes its reset value by itself. A write stores the
 * writable bits and then tells the listeners. A register without `computed` or `onRead` is read like RAM, which makes
 * polling it fast: where events can keep a flag up to date, store the flag.
 */
export class Register {
  /** In bytes. */
  readonly size: number;
  readonly writableBits: number;
  fastPathRules: FastPathRules | undefined = undefined;
  repeatRules: RepeatRules | undefined = undefined;
  hasReadSideEffect = false;
  /** See `settledByRead`. */
  isSettledByRead = false;
  readonly address: number;
  /** Set where the project has moved fields. The value is stored as the table lays it out, and moved on the bus. */
  readonly movedBits: MovedBits | undefined;
  private readonly bytes: Uint8Array;
  private readonly writeOnly: number;
  private readonly guards: ((value: number, lanes: number) => boolean | void)[] = [];
  private readonly writeListeners: WriteListener[] = [];
  private readonly readListeners: ((lanes: number) => void)[] = [];
  private compute: ((stored: number) => number) | undefined = undefined;
  private consume: ((lanes: number) => number) | undefined = undefined;
  /** By value: whether writing it breaks no rule. */
  private readonly validValues: (boolean | undefined)[] = [];
  private survives: readonly ResetKind[] = [];

  constructor(
    readonly facts: Sfr,
    private readonly linearMemory: LinearMemory,
    /** Where the value is stored: the register's address, unless it shares that with another. */
    private readonly storage: number,
    private readonly chip: CorrectedChip,
  ) {
    const corrected = chip.sfrNamed(facts.name)!;
    this.address = corrected.address;
    this.movedBits = corrected === facts ? undefined : movedBitsOf(facts, corrected);
    this.size = facts.size;
    this.bytes = linearMemory.bytes;
    this.writableBits = accessMask(facts, 'W', 'RW');
    this.writeOnly = accessMask(facts, 'W');
    if (this.writeOnly !== 0 || this.movedBits) this.trapReads();
  }

  /** The stored value, write-only bits included. Setting it is the hardware's own write: no listener runs. */
  get value(): number {
    return this.size === 1 ? this.bytes[this.storage] : this.wideValue();
  }

  set value(value: number) {
    const { size, bytes, storage } = this;
    bytes[storage] = value;
    for (let i = 1; i < size; i++) bytes[storage + i] = value >>> (8 * i);
  }

  field(name: string): Field {
    const facts = fieldNamed(this.facts, name);
    if (!facts) throw new Error(`${this.facts.name} has no field ${name}`);
    return new Field(this, facts, this.chip.corrections, this.bytes, this.storage);
  }

  /** Runs while the old value is still stored: the time to catch up with the clock. Returning false drops the write. */
  beforeWrite(guard: (value: number, lanes: number) => boolean | void): this {
    this.guards.push(guard);
    this.repeatRules = undefined;
    return this;
  }

  /** `value` is as written, read-only bits included, with the stored value in the bytes not written. */
  onWrite(listener: WriteListener): this {
    this.writeListeners.push(listener);
    this.repeatRules = undefined;
    return this;
  }

  /** Supplies what reads and peeks see. It must not change any state. */
  computed(compute: (stored: number) => number): this {
    this.compute = compute;
    return this.trapReads();
  }

  /** The side effect of a read, run after the value is taken. A peek skips it. */
  onRead(listener: (lanes: number) => void): this {
    this.readListeners.push(listener);
    this.hasReadSideEffect = true;
    return this.trapReads();
  }

  /** For a data port, where the read itself fetches the value. A peek still sees the stored or computed one. */
  consumed(consume: (lanes: number) => number): this {
    this.consume = consume;
    this.hasReadSideEffect = true;
    return this.trapReads();
  }

  /** For a register without `onRead`. One that the data book restricts never gets the fast path. */
  withFastPath(fastPathRules: FastPathRules): this {
    const { address, size } = this;
    const uses = this.writableBits === 0 ? (['read'] as const) : (['read', 'write', 'modify'] as const);
    if (
      size === 1 &&
      !this.movedBits &&
      uses.every((use) => isStaticallyValid({ address, size, use }, this.chip.sfrAt))
    )
      this.fastPathRules = fastPathRules;
    return this;
  }

  /** The rules speak for the listeners so far, and end when another is added. */
  repeatable(rules: RepeatRules): this {
    if (this.size === 1 && !this.movedBits) this.repeatRules = rules;
    return this;
  }

  isValidToWrite(value: number): boolean {
    const { address, size } = this;
    return (this.validValues[value] ??= isStaticallyValid({ address, size, use: 'write', value }, this.chip.sfrAt));
  }

  /** For a status byte: once read, further reads change nothing until the next event or write. That makes polling fast. */
  settledByRead(): this {
    const { address, size } = this;
    this.isSettledByRead =
      size === 1 && !this.movedBits && isStaticallyValid({ address, size, use: 'read' }, this.chip.sfrAt);
    return this;
  }

  keepThrough(...resets: ResetKind[]): this {
    this.survives = resets;
    return this;
  }

  /** What a read would give, but with no side effect and with the last value written to write-only bits. */
  peek(): number {
    return this.compute ? this.compute(this.value) >>> 0 : this.value;
  }

  /** As `peek`, with each field where the project has it. */
  peekAsCorrected(): number {
    return this.movedBits ? this.movedBits.toPeek(this.peek()) : this.peek();
  }

  /** Undefined where every write must be made in full. `fastPathRules` speaks for one write listener only. */
  get observedBits(): number | undefined {
    const { fastPathRules } = this;
    return fastPathRules && this.guards.length === 0 && this.writeListeners.length === 1
      ? fastPathRules.observedBits()
      : undefined;
  }

  read(lanes: number): number {
    const bits = this.consume ? this.consume(lanes) : this.peek();
    const value = (bits & ~this.writeOnly) | (WRITE_ONLY_BITS_READ_AS & this.writeOnly);
    const { readListeners } = this;
    for (let i = 0; i < readListeners.length; i++) readListeners[i](lanes);
    return value;
  }

  write(written: number, lanes = maskOfSize(this.size)): void {
    let previous = this.value;
    const value = ((previous & ~lanes) | (written & lanes)) >>> 0;
    const { guards, writeListeners } = this;
    if (guards.length > 0) {
      for (let i = 0; i < guards.length; i++) if (guards[i](value, lanes) === false) return;
      previous = this.value;
    }
    const stored = this.writableBits & lanes;
    this.value = (previous & ~stored) | (value & stored);
    for (let i = 0; i < writeListeners.length; i++) writeListeners[i](value, previous, lanes);
  }

  reset(kind: ResetKind): void {
    if (!this.survives.includes(kind)) this.value = this.facts.reset ?? 0;
  }

  private wideValue(): number {
    const { size, bytes, storage } = this;
    if (size === 2) return bytes[storage] | (bytes[storage + 1] << 8);
    return (this.linearMemory.load(storage, 4) & maskOfSize(size)) >>> 0;
  }

  private trapReads(): this {
    const { address, size } = this;
    for (let i = 0; i < size; i++) this.bytes[MEMORY_LAYOUT.traps + address + i] |= TRAP.device;
    return this;
  }
}
