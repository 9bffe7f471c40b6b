/** What a download tells whoever shows it. All of it is plain JSON. */

export type Link = 'uart' | 'usb';

/** By the name of a port, as `tlcs900 flash --port` takes it. */
export function linkOf(port: string): Link {
  return /^usb(:|$)/i.test(port) ? 'usb' : 'uart';
}

export const STEP_TITLES = {
  connect: 'Find the boot ROM',
  baud: 'Agree on the baud rate',
  records: 'Send the records',
  sum: 'Check SUM',
  result: 'Ask for the result',
  loader: 'Start the loader',
  speed: 'Raise the baud rate',
  identify: 'Identify the flash',
  compare: 'Compare with the flash',
  backup: 'Back up the flash',
  write: 'Erase and write',
  verify: 'Verify by CRC',
  scan: 'Look for blank stretches',
  read: 'Read the flash',
  rom: 'Read the boot ROM',
  probe: 'Send the probe',
  vectors: 'Find the vector slots',
  times: 'Time the instructions',
  start: 'Start the program',
} as const;
export type Step = keyof typeof STEP_TITLES;

export interface AddressRange {
  readonly address: number;
  readonly length: number;
}

export interface WrittenRange extends AddressRange {
  readonly memory: 'RAM' | 'flash';
  /** `padding` fills a gap; `jump` leads to an entry point that is not the lowest address. */
  readonly holds: 'program' | 'padding' | 'jump';
}

/** What will be done, known before anything is sent. */
export interface DownloadPlan {
  readonly ranges: readonly WrittenRange[];
  /** In order. A step that turns out not to be needed is passed over. */
  readonly steps: readonly Step[];
  /** The boot ROM gets our loader, and that gets the program. */
  readonly usesLoader: boolean;
  /** Undefined if nothing is started. */
  readonly entry?: number;
  readonly warnings: readonly string[];
}

/** Asked once, before the flash is changed. `sectors` are those to be erased: none, if only blank cells are written. */
export interface EraseQuestion {
  readonly message: string;
  readonly sectors: readonly AddressRange[];
}

export type FailureCode =
  | 'bad-image'
  | 'cannot-open'
  | 'unplugged'
  | 'no-answer'
  | 'wrong-answer'
  | 'baud-refused'
  | 'command-refused'
  | 'framing-error'
  | 'overrun'
  | 'no-sum'
  | 'wrong-sum'
  | 'transfer-refused'
  | 'start-unconfirmed'
  | 'loader-silent'
  | 'no-flash'
  | 'unsupported-flash'
  | 'erase-failed'
  | 'program-failed'
  | 'verify-failed'
  | 'protected'
  | 'unreadable'
  | 'differs'
  | 'not-saved'
  | 'kept-data'
  | 'declined'
  | 'cancelled';

export interface DownloadFailure {
  readonly code: FailureCode;
  readonly message: string;
  /** What the user should check or do, likeliest first. */
  readonly checks: readonly string[];
}

/** `plan` comes first, unless the image is refused. `done` or `failed` comes last. */
export type DownloadEvent =
  | ({ readonly kind: 'plan' } & DownloadPlan)
  /** This step begins, and those before it are over. */
  | { readonly kind: 'step'; readonly step: Step }
  /** Of the present step: in bytes, but for those of the probe that count measurements. Time is the transport's: emulated time on the emulator. */
  | {
      readonly kind: 'progress';
      readonly step: Step;
      readonly done: number;
      readonly total: number;
      readonly secondsLeft?: number;
    }
  /** One message on the wire, decoded. `hex` shows its first bytes. */
  | {
      readonly kind: 'log';
      readonly direction: 'sent' | 'received';
      readonly ms: number;
      readonly hex: string;
      readonly text: string;
    }
  | { readonly kind: 'info' | 'warning'; readonly message: string }
  | { readonly kind: 'done'; readonly message: string; readonly seconds: number }
  | ({ readonly kind: 'failed' } & DownloadFailure);
