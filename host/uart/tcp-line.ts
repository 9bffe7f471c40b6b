import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { InputError } from '../../base/diagnostics';
import { reasonOf } from '../files/node-files';
import { BACKLOG_BYTES, type UartLine } from './line';
import { LOOPBACK } from './target';

const CLOSING_MS = 1000;

/** One client at a time: a new one takes over. The first also gets what was sent before it came. */
export async function listenOnTcp(port: number, tell: (message: string) => void): Promise<UartLine> {
  const input = new PassThrough();
  let client: Socket | undefined;
  let early: Uint8Array[] | undefined = [];
  let earlyBytes = 0;
  let hasDropped = false;

  // Half open, so that `echo text | nc` still hears the answer.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    client?.unpipe(input).destroy();
    client = socket;
    socket.on('error', () => socket.destroy());
    socket.pipe(input, { end: false });
    if (early?.length) socket.write(Buffer.concat(early));
    early = undefined;
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    throw new InputError(`cannot listen on ${LOOPBACK}:${port}: ${reasonOf(error)}`);
  }
  tell(`The UART is listening on ${LOOPBACK}:${(server.address() as AddressInfo).port}`);

  return {
    input,
    write(bytes) {
      if ((early ? earlyBytes : client!.writableLength) > BACKLOG_BYTES) {
        if (!hasDropped) tell('Nothing is reading the UART: its output is being dropped');
        hasDropped = true;
      } else if (early) {
        early.push(bytes);
        earlyBytes += bytes.length;
      } else if (client!.writable) client!.write(bytes);
    },
    async close() {
      server.close();
      const socket = client?.unpipe(input);
      if (!socket || socket.destroyed) return;
      // Closing with input unread would reset the connection, and could cost the client our last bytes.
      socket.resume().end();
      await once(socket, 'close', { signal: AbortSignal.timeout(CLOSING_MS) }).catch(() => socket.destroy());
    },
  };
}
