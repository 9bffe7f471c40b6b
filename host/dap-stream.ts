import { MessageReader, type MessageListener } from './message-reader';

/** A client that stops for this long in the middle of a message is most likely waiting for the answer. */
const STALL_MS = 1000;
/** Time for the last response to leave. */
const EXIT_DELAY_MS = 100;

/** Carries the Debug Adapter Protocol's messages to and from one client. */
export interface DapTransport {
  listen(listener: MessageListener & { closed(): void }): void;
  send(message: object): void;
  close(): void;
}

/** Closing it ends the process. */
export function stdioTransport(): DapTransport {
  const { stdin, stdout } = process;
  return {
    listen(listener) {
      const reader = new MessageReader(listener);
      let heardMs = 0;
      // After a long request, timers run before the bytes that came meanwhile are read.
      const checkStall = () => setImmediate(() => performance.now() - heardMs > STALL_MS / 2 && reader.checkComplete());
      const stall = setTimeout(checkStall, STALL_MS).unref();
      stdin.on('data', (chunk: Buffer) => {
        reader.add(chunk);
        heardMs = performance.now();
        stall.refresh();
      });
      stdin.on('end', () => {
        reader.checkComplete();
        listener.closed();
      });
      for (const stream of [stdin, stdout]) stream.on('error', () => listener.closed());
    },
    send(message) {
      const json = JSON.stringify(message);
      stdout.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    },
    close: () => void setTimeout(() => process.exit(0), EXIT_DELAY_MS),
  };
}
