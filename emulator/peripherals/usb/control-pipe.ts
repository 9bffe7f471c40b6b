import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { DescriptorRam } from './descriptor-ram';
import type { Endpoint } from './endpoint';
import type { InterruptFlags } from './interrupt-flags';
import { parseDevice, parseSetup, type Bytes, type Packet, type Refusal } from './standard';
import type { StandardRequests } from './standard-requests';

export const SETUP_REGISTERS = [
  ...['bmRequestType', 'bRequest'],
  ...['wValue', 'wIndex', 'wLength'].flatMap((word) => [`${word}_L`, `${word}_H`]),
];

interface State {
  /** From a SETUP packet until its status stage has ended. */
  active: boolean;
  /** What the hardware has still to send; null where firmware answers. */
  reply: number[] | null;
  /** Firmware has written EOP. */
  ended: boolean;
}

/** The three stages of a control transfer on endpoint 0 (p.427-432). */
export class ControlPipe {
  private readonly state: State;
  private readonly registers: readonly Register[];
  private readonly stageError: Field;
  private readonly tellsOfStatusNak: Field;
  private readonly raise: Record<'setup' | 'data' | 'status' | 'statusNak', () => void>;

  constructor(
    chip: Chip,
    private readonly endpoint: Endpoint,
    private readonly requests: StandardRequests,
    private readonly descriptors: DescriptorRam,
    flags: InterruptFlags,
  ) {
    const { sfrs } = chip;
    this.state = chip.state('USB control transfer', () => ({ active: false, reply: null, ended: false }));
    this.registers = SETUP_REGISTERS.map((name) => sfrs.register(name));
    this.stageError = sfrs.field('EP0_STATUS.STAGE_ERROR');
    this.tellsOfStatusNak = sfrs.field('INT_Control.STATUS_NAK');
    this.raise = {
      setup: flags.source('INT_SETUP'),
      data: flags.source('INT_EP0'),
      status: flags.source('INT_STAS'),
      statusNak: flags.source('INT_STASN'),
    };
    sfrs.register('SetupReceived').onWrite(() => (endpoint.fifo.state.locked = false));
  }

  private get request() {
    return parseSetup(this.registers.map(({ value }) => value));
  }

  private get isEnded(): boolean {
    return this.state.reply !== null || (this.state.ended && !this.endpoint.fifo.state.locked);
  }

  busReset(): void {
    this.state.active = false;
  }

  /** EOP: the data stage has no more to come. */
  end(): void {
    const { fifo } = this.endpoint;
    this.state.ended = true;
    if (fifo.state.filling.length > 0) fifo.endPacket();
  }

  setup(bytes: Bytes): 'ACK' | undefined {
    const { state, endpoint } = this;
    if (endpoint.status === 'INVALID') return undefined;
    this.registers.forEach((register, index) => (register.value = bytes[index]));
    this.stageError.isSet = state.active && endpoint.status !== 'STALL';
    this.tellsOfStatusNak.isSet = false;
    const { request } = this;
    endpoint.status = 'READY';
    endpoint.toggle.isSet = true;
    endpoint.fifo.configure(request.reads, parseDevice(this.descriptors.device).packetBytes);
    const answer = this.requests.answer(request);
    if (answer === 'STALL') endpoint.status = 'STALL';
    state.active = true;
    state.ended = false;
    state.reply = answer === undefined || answer === 'STALL' ? null : answer.slice(0, request.length);
    endpoint.fifo.state.locked = true;
    if (answer === undefined) this.raise.setup();
    return 'ACK';
  }

  send(acknowledged: boolean): Packet | Refusal {
    const { state, endpoint } = this;
    const { fifo } = endpoint;
    if (!this.isOpen) return this.refusal;
    if (!fifo.state.isIn) return this.statusStage(acknowledged) ? { bytes: [], toggle: true } : 'NAK';
    // Once there is no more, an empty packet tells a host that asked for more.
    if (!fifo.oldest && this.isEnded) fifo.add(state.reply?.splice(0, fifo.state.payload) ?? []);
    const packet = endpoint.send(acknowledged);
    if (typeof packet === 'object' && acknowledged && !state.reply) this.raise.data();
    return packet;
  }

  receive(packet: Packet, damaged: boolean): 'ACK' | Refusal {
    const { endpoint } = this;
    if (!this.isOpen) return this.refusal;
    if (!endpoint.fifo.state.isIn) {
      const answer = endpoint.receive(packet, damaged);
      if (answer !== 'ACK' || endpoint.status !== 'DATAIN') return answer;
      if (this.state.reply) endpoint.fifo.clear();
      else this.raise.data();
      return answer;
    }
    if (damaged) return undefined;
    if (this.statusStage(true)) return 'ACK';
    if (this.tellsOfStatusNak.isSet) this.raise.statusNak();
    return 'NAK';
  }

  private get isOpen(): boolean {
    return this.state.active && this.refusal === 'NAK';
  }

  private get refusal(): Refusal {
    const { status } = this.endpoint;
    return status === 'INVALID' ? undefined : status === 'STALL' ? status : 'NAK';
  }

  /** Whether its empty packet may pass. */
  private statusStage(arrives: boolean): boolean {
    const { state, endpoint, isEnded } = this;
    endpoint.status = isEnded ? 'READY' : 'BUSY';
    if (!isEnded || !arrives) return isEnded;
    state.active = false;
    if (endpoint.fifo.state.isIn) endpoint.fifo.clear();
    this.requests.finish(this.request);
    if (!state.reply) this.raise.status();
    return true;
  }
}
