import { monitorDevice, type Monitor } from '../../../host/flashing/flash-device';
import type { UartLine } from '../../../host/uart/line';
import { openStdio } from '../../../host/uart/stdio-line';
import { parseUartTarget } from '../../../host/uart/target';
import { DownloadError } from '../../../toolchain/flasher/common/failure';
import { interruption } from './connection';

/** Runs a job with this terminal as its monitor. Bytes pass unchanged both ways. */
export async function withTerminal(
  port: string,
  baud: number,
  job: (monitor: Monitor) => Promise<boolean>,
): Promise<void> {
  const isTcp = parseUartTarget(port)?.kind === 'tcp';
  let terminal: UartLine | undefined;
  const open: Monitor['open'] = async (send) => {
    console.error('%s', `Connected to ${port}${isTcp ? '' : ` at ${baud} bps`}. Ctrl-C ends the monitor.`);
    const line = (terminal = await openStdio({ prints: true }));
    line.input.on('data', send);
    return (bytes) => line.write(bytes);
  };
  const isLost = await job({ baud, open }).finally(() => terminal?.close());
  // An emulator closes its port when its run ends.
  if (isLost && isTcp) console.error('%s', `${port} was closed by the other side.`);
  else if (isLost) throw new DownloadError('unplugged', `the connection to ${port} was lost`, ['Check the cable.']);
}

export function monitor(port: string, baud: number): Promise<void> {
  return withTerminal(port, baud, (terminal) => monitorDevice({ port, signal: interruption() }, terminal));
}
