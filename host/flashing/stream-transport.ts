import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { FIRST_BAUD } from '../../chip/boot';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import { awaited, type Task, type UartTransport } from '../../toolchain/flasher/link/transport';
import { reasonOf } from '../files/node-files';
import { openSerialPort } from '../uart/serial-port';
import { LOOPBACK } from '../uart/target';

const CONNECTING = { attempts: 15, pauseMs: 100 };
/** What an RS-232 level shifter can be trusted with. TCP has no rate, but the emulator behind it is paced. */
const FASTEST_BAUD = { serial: 115200, tcp: 921600 };

interface Line {
  readonly stream: Duplex;
  readonly name: string;
  readonly fastestBaud: number;
  readonly setBaud: (baud: number) => Promise<boolean>;
  readonly close: () => Promise<unknown>;
}

/** A serial port or a TCP connection. */
export class StreamTransport implements UartTransport {
  readonly link = 'uart';
  readonly usualFastestBaud: number;
  private chunks: Buffer[] = [];
  private isGone = false;
  private wake = () => {};

  constructor(private readonly line: Line) {
    this.usualFastestBaud = line.fastestBaud;
    line.stream.on('data', (chunk: Buffer) => {
      this.chunks.push(chunk);
      this.wake();
    });
    for (const event of ['error', 'end', 'close']) {
      line.stream.on(event, () => {
        this.isGone = true;
        this.wake();
      });
    }
  }

  nowMs(): number {
    return performance.now();
  }

  *send(bytes: Uint8Array): Task {
    this.expectPresent();
    this.write(bytes);
    yield;
  }

  /** For a terminal, which sends while a task waits to receive. */
  write(bytes: Uint8Array): void {
    if (!this.isGone) this.line.stream.write(bytes);
  }

  *receive(timeoutMs: number): Task<Uint8Array> {
    if (this.chunks.length === 0 && !this.isGone) {
      let timer: NodeJS.Timeout | undefined;
      try {
        yield new Promise<void>((resolve) => {
          this.wake = resolve;
          // After a stall of this process, timers run before the bytes that came meanwhile are read.
          timer = setTimeout(() => setImmediate(resolve), timeoutMs);
        });
      } finally {
        clearTimeout(timer);
      }
    }
    if (this.chunks.length === 0) this.expectPresent();
    return Buffer.concat(this.chunks.splice(0));
  }

  *pause(ms: number): Task {
    yield sleep(ms);
  }

  *setBaud(baud: number): Task<boolean> {
    const isSet = yield* awaited(this.line.setBaud(baud));
    this.expectPresent();
    return isSet;
  }

  async close(): Promise<void> {
    await this.line.close();
  }

  private expectPresent(): void {
    if (this.isGone) throw new DownloadError('unplugged', `the connection to ${this.line.name} was lost`);
  }
}

export async function openSerialTransport(path: string, baud = FIRST_BAUD): Promise<StreamTransport> {
  const port = await openSerialPort(path, baud);
  const succeeds = (action: (done: (error?: Error | null) => void) => void) =>
    new Promise<boolean>((resolve) => (port.isOpen ? action((error) => resolve(!error)) : resolve(false)));
  return new StreamTransport({
    stream: port,
    name: path,
    fastestBaud: FASTEST_BAUD.serial,
    setBaud: (baudRate) => succeeds((done) => port.update({ baudRate }, done)),
    // Closing would otherwise wait for all that a cancelled download has queued.
    close: () => succeeds((done) => port.flush(() => (port.isOpen ? port.close(done) : done()))),
  });
}

/** The other side may have been started only a moment ago. */
async function connectWithRetry(port: number): Promise<Socket> {
  for (let attempt = 1; ; attempt++) {
    const socket = connect({ host: LOOPBACK, port, noDelay: true });
    try {
      await once(socket, 'connect');
      return socket;
    } catch (error) {
      if (attempt === CONNECTING.attempts) {
        const start = `Start the other side first, as in: tlcs900 run --boot uart --uart tcp:${port}`;
        throw new DownloadError('cannot-open', `cannot connect to ${LOOPBACK}:${port}: ${reasonOf(error)}`, [start]);
      }
    }
    await sleep(CONNECTING.pauseMs);
  }
}

export async function openTcpTransport(port: number): Promise<StreamTransport> {
  const name = `${LOOPBACK}:${port}`;
  const socket = await connectWithRetry(port);
  return new StreamTransport({
    stream: socket,
    name,
    fastestBaud: FASTEST_BAUD.tcp,
    setBaud: () => Promise.resolve(true),
    close: () => Promise.resolve(socket.destroy()),
  });
}
