import type * as z from 'zod';
import type { Board } from '../../../types/tlcs900-part';
import type { Chip } from '../../core/chip';
import type { Peripherals } from '../../peripherals';
import type { CodePlace, PartReports } from './part-reports';
import type { Wiring } from './wiring';

/** A raw image file behind a part's storage. The host makes it; the emulator touches no files. */
export interface StorageImage {
  readonly size: number;
  /** Fills `target` with what the file held when it was opened; bytes past its end are left as they are. */
  read(target: Uint8Array, offset: number): void;
  /** Only for an image opened as writable. A write that fails waits, with all after it, for `flush`. */
  write(bytes: Uint8Array, offset: number): void;
  /** Tries again the writes that have failed. Throws `InputError` if one still does. */
  flush?(): void;
}

export interface ImageOptions {
  readonly writable: boolean;
  /** What a writable image that does not exist yet is made with. By default it is empty. */
  readonly blank?: { readonly size: number; readonly byte: number };
}

export type StorageOpener = (path: string, options: ImageOptions) => StorageImage;

/** The JavaScript of a part of the user's. The host reads it; the emulator touches no files. */
export interface PartCode {
  readonly file: string;
  /** Set by whoever runs it: takes the failure of a promise that the code has left behind. */
  onRejection?: (error: unknown) => void;
  /** Evaluates the file afresh, and gives what its default export returns. */
  run(board: Board, settings: object): unknown;
  /** Call before each later entry into the code, which gets a new limit on its work. */
  beginCall(): void;
  /** Where in the part's files something was thrown. */
  placeOf(error: unknown): CodePlace | undefined;
}

/** Throws `RejectedInput` where such code must not run, or `InputError` if it cannot be read. */
export type PartLoader = (name: string, path: string) => PartCode;

export interface PartContext {
  /** The part's key in the board description. Use it in the names of its state and alarms. */
  readonly name: string;
  /** It is `single`, and a later part has taken its place. It keeps its state, for saved machines, but must do nothing. */
  readonly isReplaced: boolean;
  readonly chip: Chip;
  readonly peripherals: Peripherals;
  readonly openStorage: StorageOpener;
  readonly loadPart: PartLoader;
  readonly reports: PartReports;
  readonly wiring: Wiring;
}

/** A kind of board part. Its schema is a strict object with a literal `type`, and defaults for all else it can. */
export interface PartKind<Schema extends z.ZodObject = z.ZodObject> {
  readonly schema: Schema;
  /** The chip has room for one only, so the last of its kind on a board counts. */
  readonly single?: boolean;
  /** The total size of the `MemoryBlock`s that it will create. */
  memoryBytes?(config: z.output<Schema>): number;
  attach(config: z.output<Schema>, context: PartContext): object;
}

export function definePart<Schema extends z.ZodObject>(kind: PartKind<Schema>): PartKind<Schema> {
  return kind;
}
