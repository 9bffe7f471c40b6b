import { PassThrough } from 'node:stream';
import { READ_AHEAD_BYTES, type UartLine } from './line';

const CONTROL_C = 3;
const WAIT_MS = { silence: 100, inAll: 1000 };

/** Waits until a pipe has ended, is far enough ahead, or has fallen silent. */
function readAhead(input: PassThrough): Promise<void> {
  const { stdin } = process;
  return new Promise((resolve) => {
    const done = () => {
      for (const timer of [silence, limit]) clearTimeout(timer);
      stdin.off('data', heard).off('end', done).off('error', done);
      resolve();
    };
    const heard = () => (input.readableLength >= READ_AHEAD_BYTES || stdin.isPaused() ? done() : silence.refresh());
    const silence = setTimeout(() => setImmediate(done), WAIT_MS.silence);
    const limit = setTimeout(done, WAIT_MS.inAll);
    stdin.on('data', heard).on('end', done).on('error', done);
  });
}

/**
 * Input that is there at the start is queued before the first instruction, which makes the run repeatable.
 * A terminal sends each key as it is typed, with no echo.
 */
export async function openStdio({ prints }: { readonly prints: boolean }): Promise<UartLine> {
  const { stdin, stdout } = process;
  const input = new PassThrough({ highWaterMark: 2 * READ_AHEAD_BYTES });
  stdin.on('error', () => input.end()).pipe(input);
  if (stdin.isTTY) {
    stdin.setRawMode(true);
    stdin.on('data', (keys: Buffer) => keys.includes(CONTROL_C) && process.emit('SIGINT', 'SIGINT'));
  } else await readAhead(input);
  return {
    input,
    waitsForReceiver: true,
    write: (bytes) => prints && stdout.write(bytes),
    close() {
      if (stdin.isTTY) stdin.setRawMode(false);
      stdin.destroy();
      return Promise.resolve();
    },
  };
}
