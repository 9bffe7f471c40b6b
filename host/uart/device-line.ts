import { formatName } from '../../emulator/peripherals/sio/frame';
import { BACKLOG_BYTES, type UartLine } from './line';
import { openSerialPort } from './serial-port';

const OPENING_BAUD = 9600;
const USUAL_BAUDS = [300, 600, 1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600];
/** What a UART's receiver puts up with. */
const TOLERANCE = 0.03;
/**
 * A change of rate discards what has not left, and `drain` does not wait for a pty's reader or a USB adapter's FIFO.
 * It is less than the flasher's pause after it asks for a new rate.
 */
const SETTLING_MS = 10;
const CLOSING_MS = 2000;

/** A baud generator only comes near the rate that is meant, and many drivers take none but the usual ones. */
export function deviceBaud(baud: number): number {
  return USUAL_BAUDS.find((usual) => Math.abs(baud / usual - 1) <= TOLERANCE) ?? Math.round(baud);
}

/** A serial device whose rate follows the UART's. */
export async function openDevice(path: string, tell: (message: string) => void): Promise<UartLine> {
  const port = await openSerialPort(path, OPENING_BAUD);
  let baud = OPENING_BAUD;
  const told = new Set<string>();
  const tellOnce = (message: string) => {
    if (!told.has(message)) tell(message);
    told.add(message);
  };
  port.on('error', ({ message }) => tellOnce(`The serial port ${path} failed: ${message}`));
  port.on('close', (lost: unknown) => lost && tellOnce(`The serial port ${path} is gone`));
  tell(`The UART is on ${path}`);

  // In turn, so that bytes leave at the rate they were sent at.
  let queue: Promise<unknown> = Promise.resolve();
  let queuedBytes = 0;
  const inTurn = (action: (done: (error?: Error | null) => void) => void) => {
    queue = queue.then(() => (port.isOpen ? new Promise(action) : undefined));
  };
  const drain = () => inTurn((done) => port.drain(done));

  return {
    input: port,
    write(bytes) {
      if (queuedBytes > BACKLOG_BYTES) return tellOnce(`${path} cannot keep up: output is being dropped`);
      queuedBytes += bytes.length;
      inTurn((done) =>
        port.write(bytes, () => {
          queuedBytes -= bytes.length;
          done();
        }),
      );
    },
    follow(settings) {
      if (settings.dataBits !== 8 || settings.parity !== 'none') {
        tellOnce(`The UART is set to ${formatName(settings)}, but ${path} stays at 8N1`);
      }
      const baudRate = deviceBaud(settings.baud);
      if (baudRate === baud) return;
      baud = baudRate;
      drain();
      inTurn((done) => setTimeout(done, SETTLING_MS));
      inTurn((done) =>
        port.update({ baudRate }, (error) => {
          if (error) tellOnce(`${path} cannot run at ${baudRate} bps`);
          done();
        }),
      );
    },
    async close() {
      drain();
      await Promise.race([queue, new Promise((resolve) => setTimeout(resolve, CLOSING_MS).unref())]);
      if (port.isOpen) await new Promise((resolve) => port.close(resolve));
    },
  };
}
