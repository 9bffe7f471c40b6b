import type { Setting } from '../../../chip/sfr/settings';
import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import { Fifo } from './fifo';
import type { InterruptFlags } from './interrupt-flags';
import type { EndpointDescription, Packet, Refusal } from './standard';

export type Status = Setting<'usb status'>;

const ISOCHRONOUS = 'Isochronous USB endpoints are not modelled: this one ignores its tokens.';

/** One endpoint's state and its answers to tokens (p.422-424). */
export class Endpoint {
  readonly fifo: Fifo;
  readonly toggle: Field;
  private readonly register: Register;
  private readonly state: Field;
  private readonly disabled: Field;
  private readonly mode: { payload: Field; type: Field; direction: Field } | undefined;
  private readonly answeredNak: () => void;

  constructor(
    private readonly chip: Chip,
    readonly number: number,
    flags: InterruptFlags,
    changed: () => void,
  ) {
    this.register = chip.sfrs.register(`EP${number}_STATUS`);
    this.state = this.register.field('STATUS');
    this.toggle = this.register.field('TOGGLE');
    this.disabled = this.register.field('FIFO_DISABLE');
    this.answeredNak = flags.source(`INT_EP${number}N`);
    this.fifo = new Fifo(chip, number, flags, () => {
      if (this.status === 'DATAIN' && !this.fifo.oldest) this.status = 'READY';
      changed();
    });
    if (number === 0) return;
    const mode = chip.sfrs.register(`EP${number}_MODE`);
    const { payload, direction } = (this.mode = {
      payload: mode.field('PAYLOAD'),
      type: mode.field('MODE'),
      direction: mode.field('DIRECTION'),
    });
    mode.onWrite(() =>
      this.fifo.configure(direction.setting('usb direction') === 'IN', payload.setting('bytes') ?? Infinity),
    );
  }

  get status(): Status {
    return this.state.setting('usb status')!;
  }

  set status(status: Status) {
    this.state.value = this.state.codeFor('usb status', (other) => other === status)!;
  }

  /** As SET_CONFIGURATION and SET_INTERFACE do. */
  configure({ isIn, type, packetBytes }: EndpointDescription): void {
    if (!this.mode) return;
    const transfer = type === 'interrupt' ? 'bulk' : type;
    this.mode.payload.value = this.mode.payload.codeFor('bytes', (bytes = 0) => bytes >= packetBytes) ?? 0;
    this.mode.type.value = this.mode.type.codeFor('usb transfer', (other) => other === transfer)!;
    this.mode.direction.isSet = isIn;
    this.fifo.configure(isIn, packetBytes);
    this.command('RESET');
  }

  busReset(): void {
    this.register.reset('pin');
    this.mode?.type.register.reset('pin');
    this.fifo.reset();
  }

  command(name: Setting<'usb command'> | undefined): void {
    if (name === 'SET_DATA0' || name === 'RESET') this.toggle.isSet = false;
    if (name === 'FIFO_CLEAR' || name === 'RESET') this.fifo.clear();
    if (name === 'FIFO_ENABLE' || name === 'RESET') this.disabled.isSet = false;
    if (name === 'FIFO_DISABLE' && this.number > 0) this.disabled.isSet = true;
    if (name === 'RESET' || (name === 'STALL_CLEAR' && this.status === 'STALL')) this.status = 'READY';
    if (name === 'STALL' || name === 'INVALID') this.status = name;
  }

  /** An OUT token with its data. */
  receive({ bytes, toggle }: Packet, damaged: boolean): 'ACK' | Refusal {
    const { fifo } = this;
    if (!this.listensFor(false)) return undefined;
    if (this.status === 'STALL') return 'STALL';
    if (this.disabled.isSet || !fifo.hasRoom) return this.nak();
    if (bytes.length > fifo.state.payload) {
      this.status = 'STALL';
      return undefined;
    }
    if (damaged || toggle !== this.toggle.isSet) {
      this.status = 'RX_ERR';
      return damaged ? undefined : 'ACK';
    }
    this.status = 'DATAIN';
    this.toggle.isSet = !toggle;
    fifo.add(bytes);
    return 'ACK';
  }

  /** An IN token, and whether the host's ACK then arrives. */
  send(acknowledged: boolean): Packet | Refusal {
    const bytes = this.fifo.oldest;
    const toggle = this.toggle.isSet;
    if (!this.listensFor(true)) return undefined;
    if (this.status === 'STALL') return 'STALL';
    if (this.disabled.isSet || !bytes) return this.nak();
    if (acknowledged || this.mode?.type.setting('usb transfer') === 'interrupt without toggle') {
      this.status = 'READY';
      this.toggle.isSet = !toggle;
      this.fifo.dropOldest();
    } else {
      this.status = 'TX_ERR';
    }
    return { bytes, toggle };
  }

  describe(): string {
    const { isIn, payload, packets } = this.fifo.state;
    const notes = [`${payload}-byte packets`, this.status, `${packets.length} waiting`];
    return `Endpoint ${this.number} ${isIn ? 'IN' : 'OUT'}: ${notes.join(', ')}${this.disabled.isSet ? ', disabled' : ''}`;
  }

  private listensFor(isIn: boolean): boolean {
    if (this.status === 'INVALID' || this.fifo.state.isIn !== isIn) return false;
    if (this.mode?.type.setting('usb transfer') !== 'isochronous') return true;
    this.chip.notice(ISOCHRONOUS);
    return false;
  }

  private nak(): 'NAK' {
    this.answeredNak();
    return 'NAK';
  }
}
