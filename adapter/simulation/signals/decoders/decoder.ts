import type { Machine } from '../../../../emulator/machine';
import type { EdgeLog } from '../edges/edge-log';

/** Something read off the lines. Times are in ticks. */
export interface DecodedWord {
  readonly kind: 'data' | 'address' | 'start' | 'stop';
  readonly start: number;
  readonly end: number;
  /** When it was known, which is where decoding goes on. */
  readonly readAt: number;
  readonly value: number;
  readonly problem?: 'framing error' | 'parity error' | 'NACK';
}

export interface Decoder {
  readonly title: string;
  /** The pins that it reads. Its words are shown beneath the first. */
  readonly pins: readonly string[];
  /** Its bytes are likely to be characters. */
  readonly isText?: boolean;
  /** What has to be noted with each edge of one pin, since the chip's set-up may change later. */
  readonly setup?: { readonly pin: string; reader(machine: Machine): () => number };
  /** The words after `previous` that are known by `until`, from a log for each pin. */
  decode(logs: readonly EdgeLog[], previous: DecodedWord | undefined, until: number): Iterable<DecodedWord>;
}

export function firstIndexAfter(log: EdgeLog, previous: DecodedWord | undefined): number {
  return previous ? log.indexAt(previous.readAt) + 1 : 0;
}
