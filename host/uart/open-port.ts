import { openDevice } from './device-line';
import type { UartLine } from './line';
import type { PortTarget } from './target';
import { listenOnTcp } from './tcp-line';

/** `tell` hears where the line is, and of trouble on it. Throws `InputError`. */
export function openPort(target: PortTarget, tell: (message: string) => void): Promise<UartLine> {
  return target.kind === 'tcp' ? listenOnTcp(target.port, tell) : openDevice(target.path, tell);
}
