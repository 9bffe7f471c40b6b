import type { UartLine } from '../../../host/uart/line';
import { openPort } from '../../../host/uart/open-port';
import { parseUartTarget } from '../../../host/uart/target';
import { UartBridge } from '../../simulation/session/uart-bridge';
import type { Adapter } from '../core/adapter';

/** The launch attribute `uart`. The line outlasts a restart, so that a terminal on it stays connected. */
export function serveUart(adapter: Adapter): void {
  let open: { readonly name: string; readonly line: UartLine } | undefined;
  let bridge: UartBridge | undefined;
  let settled = Promise.resolve();

  const followLaunch = async () => {
    const name = adapter.current?.args.uart;
    if (open && open.name !== name) {
      await open.line.close();
      open = undefined;
    }
    const target = name === undefined ? undefined : parseUartTarget(name);
    if (name === undefined || !target || target.kind === 'stdio') return;
    open ??= { name, line: await openPort(target, (message) => adapter.print(`${message}\n`)) };
    if (adapter.current?.args.uart === name) bridge ??= new UartBridge(adapter.session, open.line);
  };
  const update = () => {
    bridge?.detach();
    bridge = undefined;
    settled = settled
      .then(followLaunch)
      .catch((error: Error) => adapter.print(`The UART is not connected: ${error.message}\n`, 'important'));
  };
  adapter.launched.on(update);
  adapter.ended.on(update);
}
