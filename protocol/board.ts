import * as z from 'zod';
import type { Channel } from './channel';

const messages = z.discriminatedUnion('kind', [
  /** A slider or a button of a part. */
  z.strictObject({
    kind: z.literal('part'),
    name: z.string(),
    input: z.string(),
    value: z.union([z.number(), z.boolean()]),
  }),
  z.strictObject({ kind: z.literal('key'), key: z.string(), down: z.boolean() }),
  z.strictObject({ kind: z.literal('switch'), name: z.string(), on: z.boolean() }),
  z.strictObject({ kind: z.literal('analogue'), channel: z.int(), volts: z.number() }),
  z.strictObject({ kind: z.literal('reset') }),
  z.strictObject({ kind: z.literal('listen'), on: z.boolean() }),
]);

export type BoardMessage = z.output<typeof messages>;

export const BOARD: Channel<BoardMessage> = { name: 'board', messages };

export type WidgetView = {
  /** The name of the part that declared it. */
  readonly part: string;
  /** Also the name of a slider's or a button's input. */
  readonly label: string;
  readonly note?: string;
} & (
  | { readonly kind: 'readout'; readonly value: string }
  | {
      readonly kind: 'slider';
      readonly min: number;
      readonly max: number;
      readonly step: number;
      readonly unit: string;
      readonly value: number;
    }
  /** `key` is its row and column in a keypad. */
  | { readonly kind: 'button'; readonly toggle: boolean; readonly key?: readonly number[]; readonly value: boolean }
  /** The value is its brightness, from 0 to 1. */
  | { readonly kind: 'light'; readonly colour: string; readonly value: number }
  | { readonly kind: 'text'; readonly columns: number; readonly value: readonly string[] }
  /** The value has red, green and blue for each pixel, in base64. */
  | { readonly kind: 'pixels'; readonly width: number; readonly height: number; readonly value: string }
);

export type ViewOf<Kind extends WidgetView['kind']> = Extract<WidgetView, { kind: Kind }>;

/** The widgets under one heading: those of one part, or of all the LEDs. */
export interface WidgetGroup {
  readonly title: string;
  readonly widgets: readonly WidgetView[];
}

export interface SoundClip {
  readonly sampleRate: number;
  /** The emulated time of its start. */
  readonly seconds: number;
  /** 16-bit samples, left and right in turn, in base64. */
  readonly pcm: string;
}

export interface BoardFrame {
  readonly groups: readonly WidgetGroup[];
  /** What is playing, in words; absent in silence. */
  readonly playing?: string;
  /** The sound since the last frame. */
  readonly clip?: SoundClip;
}
