import * as z from 'zod';

/** Everything from outside enters as one of these: plain JSON, so that it can be recorded and replayed. */
export interface Input {
  readonly kind: string;
  readonly [property: string]: unknown;
}

/** The end of a transfer by the board's I2C master: how many bytes were acknowledged, and those it read. */
export interface I2cResult {
  readonly kind: 'i2c';
  readonly address: number;
  readonly result: 'done' | 'not acknowledged' | 'arbitration lost';
  readonly written: number;
  readonly bytes: readonly number[];
}

/** Everything that leaves the machine. A replay of the past is not passed on. */
export type Output =
  | Sound
  | I2cResult
  | UsbOutput
  /** `baud` is 0 where a pin clocks the UART. `ninthBit` is there in 9-bit mode. */
  | { readonly kind: 'uart'; readonly byte: number; readonly baud: number; readonly ninthBit?: boolean }
  /** Something the user should know, such as firmware switching on what is not modelled. */
  | { readonly kind: 'notice'; readonly message: string };

/** The input is malformed, or nothing on this board takes it. */
export class RejectedInput extends Error {}

export class Inputs {
  private readonly handlers = new Map<string, (input: Input) => () => void>();

  get kinds(): string[] {
    return [...this.handlers.keys()];
  }

  /** `schema` describes the input without its `kind`. A function is asked for it at the first such input. */
  accept<T>(kind: string, schema: z.ZodType<T> | (() => z.ZodType<T>), handle: (input: T) => void): void {
    this.handlers.set(kind, ({ kind: _, ...properties }) => {
      if (typeof schema === 'function') schema = schema();
      const { data, error } = schema.safeParse(properties);
      if (!error) return () => handle(data);
      const [{ path, message }] = error.issues;
      throw new RejectedInput(`${[kind, ...path.map(String)].join('.')}: ${message}`);
    });
  }

  /** Checks an input, and returns the action that applies it. */
  prepare(input: Input): () => void {
    const handler = this.handlers.get(input.kind);
    if (!handler) throw new RejectedInput(`this board takes no "${input.kind}" input, only: ${this.kinds.join(', ')}`);
    return handler(input);
  }
}

/**
 * What a part plays from the emulated time `seconds` on, in place of whatever that `source` played before.
 * It leaves the machine no later than that time.
 */
export type Sound = { readonly source: string; readonly seconds: number; readonly hz: number } & (
  | /** A square wave, until further notice; 0 Hz is silence. `volume` is from 0 to 1. */
    { readonly kind: 'tone'; readonly volume: number }
    /** 16-bit samples, left and right in turn, at `hz` pairs a second. Silence follows them. */
  | { readonly kind: 'samples'; readonly samples: readonly number[] }
);

export type TransferStatus = 'ok' | 'stall' | 'no answer' | 'cancelled';

export type UsbOutput = { readonly kind: 'usb' } & (
  | {
      readonly event: 'configured';
      readonly device: readonly number[];
      readonly configuration: readonly number[];
      readonly product?: string;
    }
  | { readonly event: 'not enumerated'; readonly reason: string }
  | { readonly event: 'detached' | 'suspended' | 'resumed' }
  /** One for each transfer that an input asked for. `bytes` is what came in. */
  | {
      readonly event: 'transfer';
      readonly action: 'control' | 'in' | 'out';
      readonly endpoint: number;
      readonly status: TransferStatus;
      readonly bytes: readonly number[];
    }
);
