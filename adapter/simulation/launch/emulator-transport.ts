import { FIRST_BAUD, USB_ENDPOINT } from '../../../chip/boot';
import type { Input, Output, TransferStatus } from '../../../emulator/core/io';
import type { Machine } from '../../../emulator/machine';
import { DownloadError } from '../../../toolchain/flasher/common/failure';
import type { Task, UartTransport, UsbTransport } from '../../../toolchain/flasher/link/transport';

/** What a receiver puts up with. */
const BAUD_TOLERANCE = 0.04;
const USB_TIMEOUT_MS = 3000;
const IN_ENDPOINT = USB_ENDPOINT.in & 0x0f;

/** A cable to an emulated board. Its tasks yield until whoever runs the machine has let enough time pass. */
abstract class EmulatorCable {
  /** A session that records its inputs puts its own here. */
  input = (input: Input): void => this.machine.input(input);
  protected received: number[] = [];

  constructor(private readonly machine: Machine) {}

  /** Call with each of the machine's outputs. */
  abstract hear(output: Output): void;

  nowMs(): number {
    return 1000 * this.machine.chip.scheduler.seconds;
  }

  *receive(timeoutMs: number): Task<Uint8Array> {
    yield* this.until(() => this.received.length > 0, timeoutMs);
    return Uint8Array.from(this.received.splice(0));
  }

  *pause(ms: number): Task {
    yield* this.until(() => false, ms);
  }

  protected *until(isOver: () => boolean, timeoutMs: number): Task<boolean> {
    for (const deadlineMs = this.nowMs() + timeoutMs; !isOver(); yield) {
      if (this.nowMs() >= deadlineMs) return false;
    }
    return true;
  }
}

/** It has a rate of its own, as a PC's port has: a mismatch garbles both ways. */
export class EmulatorUart extends EmulatorCable implements UartTransport {
  readonly link = 'uart';
  readonly usualFastestBaud = 460800;
  private baud = FIRST_BAUD;

  hear(output: Output): void {
    if (output.kind !== 'uart') return;
    this.received.push(Math.abs(output.baud / this.baud - 1) <= BAUD_TOLERANCE ? output.byte : 0);
  }

  *send(bytes: Uint8Array): Task {
    this.input({ kind: 'uart', bytes: [...bytes], baud: this.baud });
    yield* this.pause(0);
  }

  *setBaud(baud: number): Task<boolean> {
    this.baud = baud;
    yield* this.pause(0);
    return true;
  }
}

/** Through the board's virtual host. */
export class EmulatorUsb extends EmulatorCable implements UsbTransport {
  readonly link = 'usb';
  private status: TransferStatus | undefined;
  private isReading = false;
  private failure: DownloadError | undefined;

  hear(output: Output): void {
    if (output.kind !== 'usb') return;
    if (output.event === 'detached') this.failure = new DownloadError('unplugged', 'the USB device is gone');
    if (output.event === 'not enumerated') {
      this.failure = new DownloadError('no-answer', `the chip cannot be enumerated: ${output.reason}`);
    }
    if (output.event !== 'transfer') return;
    if (output.action !== 'in') this.status = output.status;
    else this.isReading = false;
    this.received.push(...output.bytes);
  }

  *control(setup: Uint8Array): Task {
    yield* this.transfer({ action: 'control', setup: [...setup] }, 0);
  }

  *send(bytes: Uint8Array): Task {
    yield* this.transfer({ action: 'out', endpoint: USB_ENDPOINT.out, bytes: [...bytes] }, USB_ENDPOINT.out);
  }

  override *receive(timeoutMs: number): Task<Uint8Array> {
    this.isReading = true;
    this.input({ kind: 'usb', action: 'in', endpoint: IN_ENDPOINT, length: USB_ENDPOINT.packetBytes });
    try {
      yield* this.until(() => !this.isReading, timeoutMs);
    } finally {
      if (this.isReading) this.input({ kind: 'usb', action: 'cancel', endpoint: IN_ENDPOINT });
    }
    if (this.failure) throw this.failure;
    return yield* super.receive(this.received.length > 0 ? 0 : Math.min(timeoutMs, 1));
  }

  private *transfer(properties: object, endpoint: number): Task {
    const status = () => this.status;
    this.status = undefined;
    this.input({ kind: 'usb', ...properties });
    try {
      yield* this.until(() => status() !== undefined || this.failure !== undefined, USB_TIMEOUT_MS);
    } finally {
      if (status() === undefined) this.input({ kind: 'usb', action: 'cancel', endpoint });
    }
    if (this.failure) throw this.failure;
    if (status() === 'stall') throw new DownloadError('wrong-answer', 'the device refused a transfer');
    if (status() !== 'ok') throw new DownloadError('no-answer', 'the device did not take a transfer');
  }
}
