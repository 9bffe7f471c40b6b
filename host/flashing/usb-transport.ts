import { setTimeout as sleep } from 'node:timers/promises';
import type { Device, InEndpoint, Interface, LibUSBException, OutEndpoint } from 'usb';
import { errorText } from '../../base/diagnostics';
import { hexDigits } from '../../base/hex';
import { USB_ENDPOINT, USB_INTERFACE } from '../../chip/boot';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import { awaited, type Task, type UsbTransport } from '../../toolchain/flasher/link/transport';
import { loadNative } from '../native-module';

const TIMEOUT_MS = 3000;
/** A transfer cannot be taken back, so a cancelled download waits this long at most. */
const MAX_READ_MS = 500;
const CONFIGURATION = 1;

const DRIVER_ADVICE = [
  'On Linux, give yourself access to the device with a udev rule.',
  'On Windows, the device needs the WinUSB driver.',
  'Check that no other program uses it.',
];

export interface BootDevice {
  /** `usb:BUS-ADDRESS`. */
  readonly port: string;
  readonly description: string;
  readonly device: Device;
}

/** The device descriptor is not documented, so the ROM is known by its interface (p.62). */
function hasBootInterface(device: Device): boolean {
  try {
    const { bInterfaceClass, bInterfaceSubClass, bInterfaceProtocol } = device.allConfigDescriptors[0].interfaces[0][0];
    const { subclass, protocol } = USB_INTERFACE;
    return (
      bInterfaceClass === USB_INTERFACE.class && bInterfaceSubClass === subclass && bInterfaceProtocol === protocol
    );
  } catch {
    return false;
  }
}

/** Throws `InputError` if the module cannot be loaded. */
export async function listBootDevices(): Promise<BootDevice[]> {
  const devices = await loadNative('usb', async () => {
    const { usb } = await import('usb');
    if (usb.INIT_ERROR) throw new Error('libusb found no USB on this computer');
    return usb.getDeviceList();
  });
  return devices.filter(hasBootInterface).map((device) => {
    const { idVendor, idProduct } = device.deviceDescriptor;
    const description = `USB device ${hexDigits(idVendor, 4)}:${hexDigits(idProduct, 4)}`;
    return { port: `usb:${device.busNumber}-${device.deviceAddress}`, description, device };
  });
}

const isTimeout = ({ message }: Error) => /TIMED_OUT|TIMEOUT/.test(message);

function failureOf(error: Error): DownloadError {
  if (isTimeout(error)) return new DownloadError('no-answer', 'the device did not take a transfer');
  if (/STALL|PIPE/.test(error.message)) return new DownloadError('wrong-answer', 'the device refused a transfer');
  return new DownloadError('unplugged', `the USB device is gone (${error.message})`);
}

/** Starts a transfer, which may also fail at once. */
function transfer<T>(start: (done: (error: Error | undefined, result: T) => void) => void): Task<T> {
  const ended = new Promise<T>((resolve, reject) =>
    start((error, result) => (error ? reject(error) : resolve(result))),
  );
  return awaited(ended.catch((error: Error) => Promise.reject(failureOf(error))));
}

export class UsbDeviceTransport implements UsbTransport {
  readonly link = 'usb';
  private readonly in: InEndpoint;
  private readonly out: OutEndpoint;

  constructor(
    private readonly device: Device,
    private readonly claimed: Interface,
  ) {
    const [from, to] = [claimed.endpoint(USB_ENDPOINT.in), claimed.endpoint(USB_ENDPOINT.out)];
    if (!from || !to) throw new Error('it lacks the endpoints 01H and 82H');
    this.in = from as InEndpoint;
    this.out = to as OutEndpoint;
    device.timeout = to.timeout = TIMEOUT_MS;
  }

  nowMs(): number {
    return performance.now();
  }

  *control(setup: Uint8Array): Task {
    const bytes = Buffer.from(setup);
    const [value, index] = [bytes.readUInt16LE(2), bytes.readUInt16LE(4)];
    yield* transfer((done) => this.device.controlTransfer(bytes[0], bytes[1], value, index, Buffer.alloc(0), done));
  }

  *send(bytes: Uint8Array): Task {
    yield* transfer((done) => this.out.transfer(Buffer.from(bytes), done));
  }

  *receive(timeoutMs: number): Task<Uint8Array> {
    // To libusb, 0 means for ever.
    this.in.timeout = Math.ceil(Math.min(Math.max(timeoutMs, 1), MAX_READ_MS));
    return yield* transfer<Uint8Array>((done) =>
      this.in.transfer(USB_ENDPOINT.packetBytes, (error: LibUSBException | undefined, data = Buffer.alloc(0)) =>
        done(error && isTimeout(error) ? undefined : error, data),
      ),
    );
  }

  *pause(ms: number): Task {
    yield sleep(ms);
  }

  async close(): Promise<void> {
    try {
      await this.claimed.releaseAsync();
      this.device.close();
    } catch {
      // The program that has started may have taken the device off the bus.
    }
  }
}

/** `port` is `usb` for the only such device, or one of `listBootDevices`. */
export async function openUsbTransport(port: string): Promise<UsbDeviceTransport> {
  const all = await listBootDevices();
  const found = all.filter((other) => port === 'usb' || other.port === port);
  const names = all.map((other) => `Choose ${other.port} for the ${other.description}.`);
  if (found.length > 1) throw new DownloadError('cannot-open', 'several USB devices look like the boot ROM', names);
  if (found.length === 0) {
    const message = `${port === 'usb' ? 'no USB device looks' : `there is no ${port} that looks`} like the boot ROM`;
    throw new DownloadError('cannot-open', message, all.length > 0 ? names : undefined);
  }
  const [{ device, description }] = found;
  try {
    device.open();
    if (!device.interfaces?.length) {
      await new Promise<void>((resolve, reject) =>
        device.setConfiguration(CONFIGURATION, (error) => (error ? reject(error) : resolve())),
      );
    }
    const claimed = device.interface(0);
    claimed.claim();
    return new UsbDeviceTransport(device, claimed);
  } catch (error) {
    if (device.interfaces) device.close();
    throw new DownloadError('cannot-open', `cannot open the ${description}: ${errorText(error)}`, DRIVER_ADVICE);
  }
}
