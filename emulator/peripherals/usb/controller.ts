import { Emitter } from '../../../base/emitter';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { ClockGear } from '../system/clock-gear';
import { ControlPipe, SETUP_REGISTERS } from './control-pipe';
import { DescriptorRam } from './descriptor-ram';
import { Endpoint } from './endpoint';
import { FIFO_SIZES } from './fifo';
import { InterruptFlags } from './interrupt-flags';
import type { Bytes, Packet, Refusal } from './standard';
import { StandardRequests } from './standard-requests';

/** Inferred: p.4 names no other crystal from which PLL1 makes 48 MHz. */
const PLL1_CRYSTAL_HZ = 10_000_000;
const FRAMES = 2048;
/** p.453; the last four are inferred. */
const CLEARED_BY_BUS_RESET = [
  ...[...SETUP_REGISTERS, 'INT_Control', 'USB_STATE'],
  ...['ADDRESS', 'Current_Config', 'Standard_Request', 'Request'],
];
const BUS_EVENTS = ['URST_STR', 'URST_END', 'SUS', 'RESUME', 'CLKSTOP', 'CLKON'] as const;

/** The USB device controller (3.16). Its methods are the bus, a whole transaction at a time. */
export class UsbController {
  /** Firmware has done something that may change the answer to a token, or whether there is one. */
  readonly changed = new Emitter();
  /** Firmware signals resume, as the host has allowed it to. */
  readonly wakesHost = new Emitter();
  private readonly endpoints: readonly Endpoint[];
  private readonly requests: StandardRequests;
  private readonly control: ControlPipe;
  private readonly raise: Record<(typeof BUS_EVENTS)[number], () => void>;
  private readonly transceiver: Field;
  private readonly clockEnabled: Field;
  private readonly suspended: readonly Field[];
  /** SOF packets have come every millisecond since this time; while they do not, `frame` is the last one's number. */
  private readonly frames: { since: number | null; frame: number };

  constructor(
    private readonly chip: Chip,
    private readonly clockGear: ClockGear,
  ) {
    const { sfrs } = chip;
    const changed = () => this.changed.emit();
    const flags = new InterruptFlags(chip);
    const descriptors = new DescriptorRam(chip);
    const endpoints = (this.endpoints = FIFO_SIZES.map((_, number) => new Endpoint(chip, number, flags, changed)));
    this.requests = new StandardRequests(chip, descriptors, endpoints);
    this.control = new ControlPipe(chip, endpoints[0], this.requests, descriptors, flags);
    this.raise = Object.fromEntries(BUS_EVENTS.map((name) => [name, flags.source(`INT_${name}`)])) as typeof this.raise;
    this.transceiver = sfrs.field('USBCR1.TRNS_USE');
    this.clockEnabled = sfrs.field('USBCR1.USBCLKE');
    this.suspended = endpoints.map(({ number }) => sfrs.field(`EP${number}_STATUS.SUSPEND`));
    this.frames = chip.state('USB frames', () => ({ since: null, frame: 0 }));

    const [low, high] = [sfrs.field('FRAME_L.T'), sfrs.field('FRAME_H.T')];
    low.register.computed((stored) => low.into(stored, this.frame));
    high.register.computed((stored) => high.into(stored, this.frame >> low.facts.width));
    const ready = sfrs.field('USBREADY.USBREADY');
    ready.register.onWrite(() => ready.isSet || descriptors.read());
    const [command, target] = [sfrs.field('COMMAND.COMMAND'), sfrs.field('COMMAND.EP')];
    command.register.onWrite(() => {
      const name = command.setting('usb command');
      if (name === 'INIT_DESCRIPTOR') descriptors.read();
      else endpoints.at(target.value)?.command(name);
    });
    for (const { number, fifo } of endpoints) {
      const goesOn = sfrs.field(`EOP.EP${number}_EOPB`);
      goesOn.register.onWrite(() => goesOn.isSet || (number === 0 ? this.control.end() : fifo.endPacket()));
    }
    const wakeUp = sfrs.field('USBCR1.WAKEUP');
    wakeUp.register.onWrite(() => {
      if (wakeUp.isSet && this.isSuspended && this.requests.mayWakeHost.isSet) this.wakesHost.emit();
    });
    for (const name of ['USBCR1', 'COMMAND', 'EOP', 'SetupReceived']) sfrs.register(name).onWrite(changed);
    chip.wasReset.on(changed);
    chip.describe('USB', () => this.describe());
  }

  get transceiverOn(): boolean {
    return this.transceiver.isSet;
  }

  /** Why it cannot answer tokens, if it cannot. */
  get obstacle(): string | undefined {
    const { sfrs, scheduler } = this.chip;
    if (!this.transceiverOn) return 'the transceiver is off (USBCR1.TRNS_USE)';
    if (!this.clockEnabled.isSet) return 'its clock is off (USBCR1.USBCLKE)';
    if (!this.clockGear.usbClockRuns) return 'there is no 48 MHz clock (SYSCR0.USBCLK)';
    if (scheduler.crystalHz === PLL1_CRYSTAL_HZ || sfrs.field('SYSCR0.USBCLK').setting('usb clock') !== 'PLL1')
      return undefined;
    return 'PLL1 makes 48 MHz only from a 10 MHz crystal';
  }

  private get isSuspended(): boolean {
    return this.suspended[0].isSet;
  }

  private get frame(): number {
    const { scheduler } = this.chip;
    const { since, frame } = this.frames;
    return since === null ? frame : (frame + Math.floor((scheduler.now - since) / scheduler.ticksIn(1e-3))) % FRAMES;
  }

  beginBusReset(): void {
    this.resume();
    this.countFrames(false);
    for (const name of CLEARED_BY_BUS_RESET) this.chip.sfrs.register(name).reset('pin');
    for (const part of [...this.endpoints, this.requests, this.control]) part.busReset();
    this.endpoints[0].status = 'READY';
    this.raise.URST_STR();
  }

  endBusReset(): void {
    this.countFrames(true);
    this.raise.URST_END();
  }

  /** The bus has been idle for 3 ms, or the cable is out. */
  suspend(): void {
    if (this.isSuspended || !this.transceiverOn) return;
    this.countFrames(false);
    for (const bit of this.suspended) bit.isSet = true;
    this.raise.SUS();
    this.raise.CLKSTOP();
  }

  resume(): void {
    if (!this.isSuspended) return;
    this.countFrames(true);
    for (const bit of this.suspended) bit.isSet = false;
    this.raise.CLKON();
    this.raise.RESUME();
  }

  setup(address: number, bytes: Bytes): 'ACK' | undefined {
    return this.answersTo(address) ? this.control.setup(bytes) : undefined;
  }

  /** `damaged` data fails its CRC. */
  out(address: number, endpoint: number, packet: Packet, damaged = false): 'ACK' | Refusal {
    return this.pipeAt(address, endpoint)?.receive(packet, damaged);
  }

  in(address: number, endpoint: number, acknowledged = true): Packet | Refusal {
    return this.pipeAt(address, endpoint)?.send(acknowledged);
  }

  private answersTo(address: number): boolean {
    return this.obstacle === undefined && address === this.requests.address.value;
  }

  private pipeAt(address: number, endpoint: number): ControlPipe | Endpoint | undefined {
    if (!this.answersTo(address)) return undefined;
    return endpoint === 0 ? this.control : this.endpoints.at(endpoint);
  }

  private countFrames(counts: boolean): void {
    Object.assign(this.frames, { frame: this.frame, since: counts ? this.chip.scheduler.now : null });
  }

  private describe(): string[] {
    const { obstacle, requests } = this;
    if (obstacle) return [`${this.isSuspended ? 'Suspended' : 'Off'}: ${obstacle}`];
    const inUse = this.endpoints.filter(({ status }) => status !== 'INVALID');
    if (inUse.length === 0) return ['Waiting for a bus reset'];
    const state = `Address ${requests.address.value}, ${requests.configured.isSet ? 'configured' : 'not configured'}`;
    return [state + (this.isSuspended ? ', suspended' : ''), ...inUse.map((endpoint) => endpoint.describe())];
  }
}
