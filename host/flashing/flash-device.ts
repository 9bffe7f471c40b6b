import { InputError } from '../../base/diagnostics';
import { DEFAULT_BAUD } from '../../chip/boot';
import { linkOf, type Link } from '../../toolchain/flasher/common/events';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import { download, type DownloadOptions } from '../../toolchain/flasher/download';
import type { ConnectionOptions } from '../../toolchain/flasher/job';
import { awaited, runTask, type Task, type Transport } from '../../toolchain/flasher/link/transport';
import { planDownload } from '../../toolchain/flasher/plan/plan';
import type { Image } from '../../toolchain/object/program';
import { listSerialPorts } from '../uart/serial-port';
import { parseUartTarget } from '../uart/target';
import { KeptFiles } from './kept-files';
import { remotePortsNotice } from './remote-ports';
import { openSerialTransport, openTcpTransport, type StreamTransport } from './stream-transport';
import { listBootDevices, openUsbTransport } from './usb-transport';

const MONITOR_WAIT_MS = 60_000;

/** The user's end of a serial line. */
export interface Monitor {
  readonly baud: number;
  /** Called when the line is the program's. Gives what takes its bytes. */
  open(send: (bytes: Uint8Array) => void): Promise<(bytes: Uint8Array) => void>;
}

export interface PortOptions extends ConnectionOptions {
  /** A serial device, `tcp:PORT`, `usb`, or one of `listPorts`. */
  readonly port: string;
  readonly signal?: AbortSignal;
  /** By default the rate at which the boot ROM listens. */
  readonly openingBaud?: number;
}

export interface PortInfo {
  readonly port: string;
  readonly link: Link;
  readonly description: string;
}

/** Serial ports, and USB devices that look like the boot ROM. `problems` says why some may be missing. */
export async function listPorts(remoteName?: string): Promise<{ ports: PortInfo[]; problems: string[] }> {
  const lists = await Promise.allSettled([
    listSerialPorts().then((all) =>
      all.map(({ path, description }): PortInfo => ({ port: path, link: 'uart', description })),
    ),
    listBootDevices().then((all) => all.map(({ port, description }): PortInfo => ({ port, link: 'usb', description }))),
  ]);
  return {
    ports: lists.flatMap((list) => (list.status === 'fulfilled' ? list.value : [])),
    problems: [
      ...lists.flatMap((list) => (list.status === 'rejected' ? (list.reason as Error).message : [])),
      ...remotePortsNotice(remoteName),
    ],
  };
}

async function open({ port, openingBaud }: PortOptions): Promise<Transport & { close(): Promise<void> }> {
  try {
    if (linkOf(port) === 'usb') return await openUsbTransport(port.toLowerCase());
    const target = parseUartTarget(port);
    if (target?.kind === 'tcp') return await openTcpTransport(target.port);
    return await openSerialTransport(port, openingBaud);
  } catch (error) {
    throw error instanceof InputError
      ? new DownloadError(
          'cannot-open',
          error.message,
          parseUartTarget(port)?.kind === 'tcp' ? [] : remotePortsNotice(),
        )
      : error;
  }
}

/** Runs a job. `check` runs before the port is touched. Rejects with `DownloadError`, after a `failed` event. */
export async function onPort<T>(
  options: PortOptions,
  taskFor: (transport: Transport) => Task<T>,
  check = () => {},
): Promise<T> {
  let transport;
  try {
    check();
    transport = await open(options);
  } catch (error) {
    if (error instanceof DownloadError) {
      error.link = linkOf(options.port);
      options.onEvent?.({ kind: 'failed', ...error.failure });
    }
    throw error;
  }
  try {
    return await runTask(taskFor(transport), options.signal);
  } finally {
    await transport.close();
  }
}

function refuseUsbMonitor(port: string): void {
  if (linkOf(port) === 'usb') throw new DownloadError('cannot-open', 'the monitor needs a serial port, not USB', []);
}

/** Until the job is cancelled or the line is gone. Gives whether it is gone. */
function* monitoring(transport: StreamTransport, monitor: Monitor, early: Uint8Array): Task<boolean> {
  try {
    const show = yield* awaited(monitor.open((bytes) => transport.write(bytes)));
    for (let bytes = early; ; bytes = yield* transport.receive(MONITOR_WAIT_MS)) if (bytes.length > 0) show(bytes);
  } catch (error) {
    if (!(error instanceof DownloadError)) throw error;
    return error.code !== 'cancelled';
  }
}

const isTcp = (port: string) => parseUartTarget(port)?.kind === 'tcp';

/**
 * With a monitor the port stays open and goes over to it, and the result is whether the line was then lost.
 * Rejects with `DownloadError`, after a `failed` event.
 */
export function flashDevice(image: Image, given: PortOptions & DownloadOptions, monitor?: Monitor): Promise<boolean> {
  const { port, baud = DEFAULT_BAUD } = given;
  // TCP has no rate. On a real line, only the loader can take up the program's rate before the program starts.
  const programBaud = isTcp(port) ? undefined : monitor?.baud;
  const loader = given.loader === true || (programBaud ?? baud) !== baud;
  const options = { keptStore: new KeptFiles(), ...given, programBaud, loader };
  function* work(transport: Transport): Task<boolean> {
    const early = yield* download(image, transport, options);
    return monitor ? yield* monitoring(transport as StreamTransport, monitor, early) : false;
  }
  return onPort(options, work, () => {
    if (monitor) refuseUsbMonitor(port);
    planDownload(image, linkOf(port), options);
  });
}

/** Gives whether it ended because the line was lost. Rejects with `DownloadError` if the port cannot be opened. */
export function monitorDevice(options: PortOptions, monitor: Monitor): Promise<boolean> {
  const work = (transport: Transport) => monitoring(transport as StreamTransport, monitor, new Uint8Array());
  return onPort({ ...options, openingBaud: monitor.baud }, work, () => refuseUsbMonitor(options.port));
}
