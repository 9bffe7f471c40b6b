import * as z from 'zod';
import { PINS } from '../chip/pins';
import { INTERRUPT_SOURCES } from '../chip/vectors';
import type { Channel } from './channel';

const signal = z.enum([...PINS, ...INTERRUPT_SOURCES].map(({ name }) => name));
const signals = z.array(signal).max(signal.options.length);
/** Emulated seconds since power-on, as all times here are. */
const time = z.number();

const view = z.strictObject({
  kind: z.literal('view'),
  /** Signals that pulse show by themselves, unless they are `removed`. */
  added: signals,
  removed: signals,
  /** The left edge. Without it the view follows the machine. */
  from: time.optional(),
  span: z.number().positive(),
  width: z.int().min(1).max(16384),
  selected: signal.optional(),
  a: time.optional(),
  b: time.optional(),
});

const messages = z.discriminatedUnion('kind', [
  view,
  /** Answered with the time of the next, the last or the nearest edge, if there is one. */
  z.strictObject({ kind: z.literal('edge'), signal, time, direction: z.literal([-1, 0, 1]) }),
  /** Answered with `Choice[]`. */
  z.strictObject({ kind: z.literal('choices') }),
  /** Answered with the text of a VCD file. */
  z.strictObject({ kind: z.literal('export') }),
]);

export type SignalsMessage = z.output<typeof messages>;
export type SignalView = Omit<z.output<typeof view>, 'kind'>;

export const SIGNALS: Channel<SignalsMessage> = { name: 'signals', messages };

export interface Choice {
  readonly name: string;
  readonly group: 'Pins in use' | 'Interrupts in use' | 'Other pins' | 'Other interrupts';
  /** What it is now. */
  readonly use: string;
  /** What else a pin can be. */
  readonly others: string;
}

/** `busy` is more edges than pixels. */
export type Look = 'low' | 'high' | 'unknown' | 'busy';

/** Each stretch begins at a pixel of the view's width, and lasts until the next. */
export type WaveOutline = readonly (readonly [x: number, look: Look])[];

/** A decoded word, in pixels. Without a text it stands for many that are too narrow to tell apart. */
export interface WordBox {
  readonly from: number;
  readonly to: number;
  /** Longest first; the page shows the first that fits. */
  readonly texts: readonly string[];
  readonly look?: 'problem' | 'mark';
}

export interface SignalRow {
  readonly name: string;
  readonly use: string;
  /** A pin's level, or an interrupt's request. */
  readonly outline: WaveOutline;
  readonly handler?: WaveOutline;
  readonly decoded?: { readonly title: string; readonly words: readonly WordBox[] };
}

export interface Reading {
  readonly label: string;
  readonly value: string;
}

export interface SignalsFrame {
  readonly now: number;
  /** Of the oldest thing recorded. */
  readonly oldest: number;
  /** The present or, if the rows have been quiet for longer than the view, their last edge. */
  readonly newest: number;
  /** The choice of rows is kept for each program. */
  readonly program: string;
  readonly from: number;
  readonly span: number;
  readonly width: number;
  readonly rows: readonly SignalRow[];
  readonly selected?: string;
  /** Of the selected signal; `measured` is the stretch that they are taken from. */
  readonly readings: readonly Reading[];
  readonly measured?: readonly [from: number, to: number];
  readonly cursorReadings: readonly Reading[];
  /** Recording has stopped, or it would overwrite what is in view. */
  readonly isOnHold: boolean;
}
