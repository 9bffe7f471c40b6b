import type { Adapter } from '../core/adapter';
import { serveBoard } from './board';
import { announceUse } from './in-use';
import { serveLcd } from './lcd';
import { servePeripherals } from './peripherals';
import { serveSerial } from './serial';
import { serveSignals } from './signals';
import { serveStatus } from './status';
import { Watchpoints } from './watchpoints';

export function servePanels(adapter: Adapter): void {
  const watchpoints = new Watchpoints(adapter);
  serveLcd(adapter, watchpoints);
  serveBoard(adapter);
  servePeripherals(adapter, watchpoints);
  serveSignals(adapter);
  serveStatus(adapter, watchpoints);
  serveSerial(adapter);
  announceUse(adapter);
}
