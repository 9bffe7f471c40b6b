import * as z from 'zod';
import { hexDigits } from '../../../../base/hex';
import type { Chip } from '../../../core/chip';
import type { TransferStatus } from '../../../core/io';
import type { UsbController } from '../../../peripherals/usb/controller';
import { parseDevice } from '../../../peripherals/usb/standard';
import type { Pin } from '../../../pins/pin';
import { pinSchema } from '../../../pins/pin-schema';
import type { Alarm } from '../../../time/alarm';
import { definePart, type PartContext } from '../../common/part';
import { KnownDevice } from './known-device';
import { usbInputSchema, type UsbInput } from './messages';
import { controlTransfer, dataTransfer, transact, type Transfer } from './transfer';

const schema = z.strictObject({
  type: z.literal('usb-host').describe('A USB host. It enumerates the chip, and "usb" inputs make its transfers.'),
  plugged: z.boolean().default(true).describe('Whether the cable is in at the start.'),
  pullUpPin: pinSchema
    .nullable()
    .default('PU6')
    .describe('The output that switches the pull-up of D+; null if it is fixed.'),
  pullUpActiveLow: z.boolean().default(false).describe('The pull-up is on while that pin is low, not high.'),
  vbusPin: pinSchema.optional().describe('An input that is high while the cable is in.'),
});

/** In seconds. A transaction takes as long as one of 64 bytes would; a real host waits 100 ms before its reset. */
const TIME = { attach: 10e-3, reset: 10e-3, suspend: 3e-3, resume: 20e-3, transaction: 52e-6, frame: 1e-3 };

type Phase = 'detached' | 'attaching' | 'resetting' | 'active' | 'failed' | 'suspending' | 'suspended' | 'resuming';

interface State {
  plugged: boolean;
  phase: Phase;
  /** The request of the enumeration that is under way. */
  enumerating: Transfer | null;
  transfers: Transfer[];
}

/** A full-speed host with one port. */
export class UsbHost {
  private readonly chip: Chip;
  private readonly device: UsbController;
  private readonly known: KnownDevice;
  private readonly state: State;
  private readonly pullUp: Pin | undefined;
  private readonly vbus: Pin | undefined;
  private readonly listenToPullUp: ((wanted: boolean) => void) | undefined;
  private readonly phaseEnds: Alarm;
  private readonly nextTransaction: Alarm;
  /** What gets NAK is tried again once a frame, and whenever firmware does something about it. */
  private readonly nextFrame: Alarm;

  constructor(
    private readonly settings: z.output<typeof schema>,
    { name, isReplaced, chip, peripherals: { usb, ports } }: PartContext,
  ) {
    this.chip = chip;
    this.device = usb;
    this.known = new KnownDevice(name, chip.registry);
    const { plugged, pullUpPin, vbusPin } = settings;
    this.state = chip.registry.keep<State>(name, { plugged, phase: 'detached', enumerating: null, transfers: [] });
    const { outside } = chip.clocks;
    this.phaseEnds = outside.alarm(`${name} phase`, () => this.endPhase(), { survivesReset: true });
    this.nextTransaction = outside.alarm(`${name} transaction`, () => this.work(), { survivesReset: true });
    this.nextFrame = outside.alarm(`${name} frame`, () => this.work(), { survivesReset: true, periodic: ['INTUSB'] });
    if (isReplaced) return;
    this.pullUp = pullUpPin ? ports.pin(pullUpPin) : undefined;
    // A resistor keeps the pull-up off while the pin is an input.
    this.pullUp?.attach({
      drive: () => (usb.transceiverOn ? (settings.pullUpActiveLow ? 'pull-up' : 'pull-down') : 'open'),
    });
    this.listenToPullUp = this.pullUp?.observeWhile(() => this.lookAtPort());
    this.vbus = vbusPin ? ports.pin(vbusPin) : undefined;
    this.vbus?.attach({ drive: () => (this.state.plugged ? 'high' : 'pull-down') });

    chip.inputs.accept('usb', usbInputSchema, (input) => this.take(input));
    usb.changed.on(() => {
      this.listenToPullUp?.(usb.transceiverOn);
      this.pullUp?.driveChanged();
      this.lookAtPort();
      this.workSoon();
    });
    usb.wakesHost.on(() => this.take({ action: 'resume' }));
    chip.registry.restored.on(() => this.listenToPullUp?.(usb.transceiverOn));
    chip.describe('USB', () => [`Host: ${this.describe()}`]);
  }

  get isConfigured(): boolean {
    return this.state.phase === 'active' && !this.state.enumerating;
  }

  private take(input: UsbInput): void {
    const { state } = this;
    const { action } = input;
    if (action === 'control') state.transfers.push(controlTransfer(input.setup, input.bytes));
    if (action === 'out') state.transfers.push(dataTransfer(action, input.endpoint, input.bytes, input.bytes.length));
    if (action === 'in') state.transfers.push(dataTransfer(action, input.endpoint, [], input.length));
    if (action === 'cancel') this.endAll('cancelled', input.endpoint);
    if (action === 'reset' && state.phase !== 'detached') this.resetBus();
    if (action === 'suspend' && state.phase === 'active') this.enter('suspending', TIME.suspend);
    if (action === 'resume' && (state.phase === 'suspended' || state.phase === 'suspending')) {
      this.enter('resuming', TIME.resume);
      this.device.resume();
    }
    if (action === 'plug' || action === 'unplug') {
      state.plugged = action === 'plug';
      this.vbus?.driveChanged();
      this.lookAtPort();
    }
    this.workSoon();
  }

  private enter(phase: Phase, seconds = Infinity): void {
    this.state.phase = phase;
    this.phaseEnds.after(this.chip.scheduler.ticksIn(seconds));
  }

  private lookAtPort(): void {
    const { state, pullUp, device } = this;
    const present = state.plugged && device.transceiverOn && pullUp?.level !== this.settings.pullUpActiveLow;
    if (present === (state.phase !== 'detached')) return;
    if (present) return this.enter('attaching', TIME.attach);
    const wasReset = state.phase !== 'attaching';
    this.enter('detached');
    if (!wasReset) return;
    device.suspend();
    this.endAll('no answer');
    this.chip.output.emit({ kind: 'usb', event: 'detached' });
  }

  private resetBus(): void {
    this.enter('resetting', TIME.reset);
    this.known.forget();
    this.device.beginBusReset();
  }

  private endPhase(): void {
    const { phase } = this.state;
    if (phase === 'attaching') return this.resetBus();
    this.enter(phase === 'suspending' ? 'suspended' : 'active');
    if (phase === 'resetting') {
      this.device.endBusReset();
      this.enumerate();
    } else {
      if (phase === 'suspending') this.device.suspend();
      this.chip.output.emit({ kind: 'usb', event: phase === 'suspending' ? 'suspended' : 'resumed' });
    }
    this.workSoon();
  }

  private enumerate(): void {
    const setup = this.known.nextRequest();
    this.state.enumerating = setup ? controlTransfer(setup) : null;
    if (setup) return;
    const { state, product } = this.known;
    const { device, configuration } = state;
    this.chip.output.emit({ kind: 'usb', event: 'configured', device, configuration, ...(product && { product }) });
  }

  /** The first transfer of each endpoint. */
  private get due(): Transfer[] {
    const { phase, enumerating, transfers } = this.state;
    if (phase !== 'active') return [];
    const heads = new Map<number, Transfer>();
    for (const transfer of enumerating ? [enumerating] : transfers) {
      const key = transfer.action === 'in' ? -transfer.endpoint : transfer.endpoint;
      if (!heads.has(key)) heads.set(key, transfer);
    }
    return [...heads.values()];
  }

  private workSoon(transactions = 1): void {
    if (this.nextTransaction.isSet || this.due.length === 0) return;
    this.nextTransaction.after(transactions * this.chip.scheduler.ticksIn(TIME.transaction));
  }

  /** One transaction on each endpoint that has something to do. */
  private work(): void {
    const { scheduler } = this.chip;
    let moved = 0;
    for (const transfer of this.due) {
      const endpoint = this.known.endpoint(transfer.endpoint, transfer.isIn);
      if (scheduler.now < endpoint.notBefore) continue;
      endpoint.notBefore = scheduler.now + scheduler.ticksIn(endpoint.intervalMs / 1000);
      const result = transact(this.device, transfer, this.known.state.address, endpoint);
      if (result !== 'NAK') moved++;
      if (result !== 'NAK' && result !== 'busy') this.end(transfer, result);
    }
    if (moved > 0) this.workSoon(moved);
    this.nextFrame.after(this.due.length > 0 ? scheduler.ticksIn(TIME.frame) : Infinity);
  }

  private endAll(status: TransferStatus, onlyOf?: number): void {
    const ending = this.state.transfers.filter(({ endpoint }) => endpoint === (onlyOf ?? endpoint));
    for (const transfer of ending) this.end(transfer, status);
  }

  private end(transfer: Transfer, status: TransferStatus): void {
    const { state, chip } = this;
    const { action, endpoint, isIn, length } = transfer;
    const bytes = isIn ? transfer.bytes : [];
    if (status === 'ok' && action === 'control') this.known.follow(transfer.setup);
    if (transfer !== state.enumerating) {
      state.transfers.splice(state.transfers.indexOf(transfer), 1);
      return chip.output.emit({ kind: 'usb', event: 'transfer', action, endpoint, status, bytes });
    }
    const failed = this.known.learn(status === 'ok' ? bytes : undefined, length);
    if (!failed) return this.enumerate();
    const answer = this.device.obstacle ?? (status === 'ok' ? `${bytes.length} bytes came, not ${length}` : status);
    this.enter('failed');
    this.endAll('no answer');
    chip.output.emit({ kind: 'usb', event: 'not enumerated', reason: `it failed at ${failed}: ${answer}` });
  }

  private describe(): string {
    const { plugged, phase } = this.state;
    const { vendorId, productId } = parseDevice(this.known.state.device);
    if (this.isConfigured) return `has configured ${hexDigits(vendorId, 4)}:${hexDigits(productId, 4)}`;
    if (phase === 'detached') return plugged ? 'sees no pull-up on D+' : 'unplugged';
    return phase === 'active' ? 'enumerating' : phase === 'failed' ? 'enumeration has failed' : phase;
  }
}

export const usbHost = definePart({
  schema,
  single: true,
  attach: (settings, context) => new UsbHost(settings, context),
});
