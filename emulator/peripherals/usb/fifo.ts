import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { InterruptFlags } from './interrupt-flags';
import { SMALLEST_PACKET, type Bytes } from './standard';

/** By endpoint. Inferred: the page that states the sizes (p.366) is not known in full. */
export const FIFO_SIZES = [
  { packetBytes: 64, packets: 1 },
  { packetBytes: 64, packets: 2 },
  { packetBytes: 64, packets: 2 },
  { packetBytes: 8, packets: 1 },
] as const;

interface Slot {
  readonly holdsData: Field;
  readonly size: Field;
  readonly active: Field;
  readonly becameFull: () => void;
  readonly becameEmpty: () => void;
}

interface State {
  /** Oldest first. */
  packets: number[][];
  /** The slot of the oldest packet: 0 is A, 1 is B. */
  first: number;
  /** Bytes that the CPU has read of the oldest packet, or has written towards the next. */
  taken: number;
  filling: number[];
  isIn: boolean;
  payload: number;
  /** Against the CPU, from a SETUP packet until SetupReceived. */
  locked: boolean;
}

/** An endpoint's packets, its window, and its bits of DATASET and the size registers. */
export class Fifo {
  readonly state: State;
  private readonly slots: readonly Slot[];
  private readonly isSingle: () => boolean;

  /** `changed` tells that the CPU has queued or freed a packet. */
  constructor(
    chip: Chip,
    private readonly number: number,
    flags: InterruptFlags,
    private readonly changed: () => void,
  ) {
    const { sfrs } = chip;
    const name = `EP${number}`;
    const state = (this.state = chip.state<State>(`USB ${name} FIFO`, () => {
      return { packets: [], first: 0, taken: 0, filling: [], isIn: false, payload: SMALLEST_PACKET, locked: false };
    }));
    this.slots = ['A', 'B'].slice(0, FIFO_SIZES[number].packets).map((letter, index) => {
      const size: Register = sfrs.register(`${name}_SIZE_L_${letter}`);
      // Assumed: an empty packet has no last byte to read, so reading its size frees it.
      size.onRead(() => this.isReadable && index === state.first && state.packets[0].length === 0 && this.release());
      return {
        holdsData: sfrs.field(`DATASET.${name}_DSET_${letter}`),
        size: size.field('DATASIZE'),
        active: size.field('PACKET_ACTIVE'),
        becameFull: flags.source(`${name}_FULL_${letter}`),
        becameEmpty: flags.source(`${name}_Empty_${letter}`),
      };
    });
    // Assumed: dual unless firmware selects single.
    const single =
      this.slots.length > 1 ? ['SELECT', 'SINGLE'].map((bit) => sfrs.field(`EPx_SINGLE1.${name}_${bit}`)) : [];
    this.isSingle = () => single.every((bit) => bit.isSet);
    sfrs
      .register(`ENDPOINT${number}`)
      .computed(() => (this.isReadable ? (state.packets[0].at(state.taken) ?? 0) : 0))
      .onRead(() => this.isReadable && ++state.taken >= state.packets[0].length && this.release())
      .onWrite((byte) => this.append(byte));
  }

  get oldest(): Bytes | undefined {
    return this.state.packets.at(0);
  }

  get hasRoom(): boolean {
    return this.state.packets.length < (this.isSingle() ? 1 : this.slots.length);
  }

  private get isReadable(): boolean {
    const { isIn, locked, packets } = this.state;
    return !isIn && !locked && packets.length > 0;
  }

  private get isWritable(): boolean {
    return this.state.isIn && !this.state.locked && this.hasRoom;
  }

  configure(isIn: boolean, payload: number): void {
    this.state.isIn = isIn;
    this.state.payload = Math.min(Math.max(payload, 1), FIFO_SIZES[this.number].packetBytes);
    this.clear();
  }

  clear(): void {
    Object.assign(this.state, { packets: [], first: 0, taken: 0, filling: [] });
    this.show();
  }

  /** As a bus reset leaves it, with no interrupt. */
  reset(): void {
    for (const { holdsData } of this.slots) holdsData.isSet = false;
    this.state.locked = false;
    this.configure(false, SMALLEST_PACKET);
    for (const { size } of this.slots) size.register.reset('pin');
  }

  add(bytes: Bytes): void {
    this.state.packets.push([...bytes]);
    this.show();
  }

  dropOldest(): void {
    const { state } = this;
    state.packets.shift();
    state.taken = 0;
    state.first = this.isSingle() ? 0 : (state.first + 1) % this.slots.length;
    this.show();
  }

  /** Queues what the CPU has written, even nothing. */
  endPacket(): void {
    if (!this.isWritable) return;
    this.add(this.state.filling.splice(0));
    this.changed();
  }

  private release(): void {
    this.dropOldest();
    this.changed();
  }

  private append(byte: number): void {
    if (this.isWritable && this.state.filling.push(byte) >= this.state.payload) this.endPacket();
  }

  private show(): void {
    const { packets, first, isIn, payload } = this.state;
    this.slots.forEach((slot, index) => {
      const packet = packets.at((index + this.slots.length - first) % this.slots.length);
      const wasFull = slot.holdsData.isSet;
      slot.holdsData.isSet = packet !== undefined;
      slot.size.value = packet?.length ?? (isIn ? payload : 0);
      slot.active.isSet = (index === first) !== isIn;
      if (packet && !wasFull) slot.becameFull();
      if (!packet && wasFull) slot.becameEmpty();
    });
  }
}
