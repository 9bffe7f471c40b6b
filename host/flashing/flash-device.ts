import { InputError } from '../../base/diagnostics';
import { linkOf, type AddressRange, type Link } from '../../toolchain/flasher/common/events';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import { download, readFlash, type ConnectionOptions, type DownloadOptions } from '../../toolchain/flasher/download';
import { runTask, type Task, type Transport } from '../../toolchain/flasher/link/transport';
import { planDownload } from '../../toolchain/flasher/plan/plan';
import type { Image, Segment } from '../../toolchain/object/program';
import { listSerialPorts } from '../uart/serial-port';
import { parseUartTarget } from '../uart/target';
import { KeptFiles } from './kept-files';
import { openSerialTransport, openTcpTransport } from './stream-transport';
import { listBootDevices, openUsbTransport } from './usb-transport';

export interface PortOptions extends ConnectionOptions {
  /** A serial device, `tcp:PORT`, `usb`, or one of `listPorts`. */
  readonly port: string;
  readonly signal?: AbortSignal;
}

export interface PortInfo {
  readonly port: string;
  readonly link: Link;
  readonly description: string;
}

/** Serial ports, and USB devices that look like the boot ROM. `problems` says why a kind could not be listed. */
export async function listPorts(): Promise<{ ports: PortInfo[]; problems: string[] }> {
  const lists = await Promise.allSettled([
    listSerialPorts().then((all) =>
      all.map(({ path, description }): PortInfo => ({ port: path, link: 'uart', description })),
    ),
    listBootDevices().then((all) => all.map(({ port, description }): PortInfo => ({ port, link: 'usb', description }))),
  ]);
  return {
    ports: lists.flatMap((list) => (list.status === 'fulfilled' ? list.value : [])),
    problems: lists.flatMap((list) => (list.status === 'rejected' ? (list.reason as Error).message : [])),
  };
}

async function open(port: string): Promise<Transport & { close(): Promise<void> }> {
  try {
    if (linkOf(port) === 'usb') return await openUsbTransport(port.toLowerCase());
    const target = parseUartTarget(port);
    if (target?.kind === 'tcp') return await openTcpTransport(target.port);
    return await openSerialTransport(port);
  } catch (error) {
    throw error instanceof InputError ? new DownloadError('cannot-open', error.message, []) : error;
  }
}

/** `check` runs before the port is touched. */
async function onPort<T>(
  options: PortOptions,
  taskFor: (transport: Transport) => Task<T>,
  check = () => {},
): Promise<T> {
  let transport;
  try {
    check();
    transport = await open(options.port);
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

/** Rejects with `DownloadError`, after a `failed` event. */
export function flashDevice(image: Image, options: PortOptions & DownloadOptions): Promise<void> {
  return onPort(
    options,
    (transport) => download(image, transport, { keptStore: new KeptFiles(), ...options }),
    () => void planDownload(image, linkOf(options.port), options),
  );
}

/** Rejects with `DownloadError`, after a `failed` event. */
export function readDeviceFlash(range: AddressRange | undefined, options: PortOptions): Promise<Segment> {
  return onPort(options, (transport) => readFlash(range, transport, options));
}
