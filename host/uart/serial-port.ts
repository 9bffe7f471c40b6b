import { SerialPort } from 'serialport';
import { InputError } from '../../base/diagnostics';
import { loadNative } from '../native-module';

export type { SerialPort };

export interface SerialPortInfo {
  readonly path: string;
  /** Maker and USB IDs, where the system knows them. */
  readonly description: string;
}

/** The package's own type for this does not resolve: its exports leave the typings out. */
interface ListedPort {
  readonly path: string;
  readonly manufacturer?: string;
  readonly vendorId?: string;
  readonly productId?: string;
}

const WAKE_MS = 2;

const ADVICE: readonly [RegExp, string][] = [
  [/no such file|not found/i, 'there is no such device'],
  [/permission denied/i, 'permission is denied (on Linux, join the group that owns it, usually "dialout")'],
  [/busy|lock|access denied/i, 'another program has it open'],
  [/inappropriate ioctl|is a directory/i, 'it is not a serial device'],
];

const loadSerialPort = async () => (await loadNative('serialport', () => import('serialport'))).SerialPort;

/** From Node 26.4 on, the module hears of new bytes only when something else turns the event loop (node-serialport 3148). */
function keptAwake(port: SerialPort): SerialPort {
  const timer = setInterval(() => {}, WAKE_MS).unref();
  return port.once('close', () => clearInterval(timer));
}

/** An open duplex stream, 8N1 with no handshake. It emits `close` when it is unplugged. Throws `InputError`. */
export async function openSerialPort(path: string, baudRate: number): Promise<SerialPort> {
  const Port = await loadSerialPort();
  const port = new Port({ path, baudRate, autoOpen: false });
  const error = await new Promise<Error | null>((resolve) => port.open(resolve));
  if (!error) return keptAwake(port);
  const reason = ADVICE.find(([pattern]) => pattern.test(error.message))?.[1] ?? error.message;
  throw new InputError(`cannot open the serial port ${path}: ${reason}`);
}

/** Throws `InputError` if the module cannot be loaded. */
export async function listSerialPorts(): Promise<SerialPortInfo[]> {
  const Port = await loadSerialPort();
  // On Linux the list comes from udevadm, which containers lack.
  const ports = (await Port.list().catch(() => [])) as ListedPort[];
  return ports.map(({ path, manufacturer, vendorId, productId }) => ({
    path,
    description: [manufacturer, vendorId && `${vendorId}:${productId}`].filter(Boolean).join(' '),
  }));
}
