import { cancelled } from '../common/failure';

/**
 * Work that waits for the outside. The protocols are generators and not async functions, so that the same code runs
 * against a port, where it yields promises, and in step with the emulator, where a yield lets emulated time pass.
 */
export type Task<T = void> = Generator<Promise<unknown> | undefined, T, void>;

/** Any method may throw `DownloadError`, above all `unplugged`. */
interface ByteTransport {
  /** Only differences count. */
  nowMs(): number;
  /** May return before the bytes have left. */
  send(bytes: Uint8Array): Task;
  /** What has come, as soon as anything has; nothing once the time is up. */
  receive(timeoutMs: number): Task<Uint8Array>;
  pause(ms: number): Task;
}

/** 8N1, and at 9600 bps to begin with. */
export interface UartTransport extends ByteTransport {
  readonly link: 'uart';
  /** How fast the loader is asked to go unless the user says. */
  readonly usualFastestBaud: number;
  /** False if the port cannot do that rate. */
  setBaud(baud: number): Task<boolean>;
}

/** A configured device. `send` and `receive` use the bulk endpoints. */
export interface UsbTransport extends ByteTransport {
  readonly link: 'usb';
  /** A request with no data stage. */
  control(setup: Uint8Array): Task;
}

export type Transport = UartTransport | UsbTransport;

/** `await`, within a task. */
export function* awaited<T>(pending: T | Promise<T>): Task<T> {
  if (!(pending instanceof Promise)) return pending;
  let result: T;
  yield pending.then((value: T) => (result = value));
  return result!;
}

/** Runs a task that yields promises. An abort throws `cancelled` into it at once. */
export async function runTask<T>(task: Task<T>, signal?: AbortSignal): Promise<T> {
  let interrupt = () => {};
  const onAbort = () => interrupt();
  signal?.addEventListener('abort', onAbort);
  try {
    for (let step = task.next(); ;) {
      if (step.done) return step.value;
      const { value } = step;
      const outcome = await new Promise<{ error: unknown } | undefined>((resolve) => {
        interrupt = () => resolve({ error: cancelled() });
        if (signal?.aborted) interrupt();
        Promise.resolve(value).then(
          () => resolve(undefined),
          (error: unknown) => resolve({ error }),
        );
      });
      step = outcome ? task.throw(outcome.error) : task.next();
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}
