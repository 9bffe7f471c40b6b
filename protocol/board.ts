import * as z from 'zod';
import type { Channel } from './channel';

const messages = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('key'), key: z.string(), down: z.boolean() }),
  z.strictObject({ kind: z.literal('switch'), name: z.string(), on: z.boolean() }),
  z.strictObject({ kind: z.literal('analogue'), channel: z.int(), volts: z.number() }),
  z.strictObject({ kind: z.literal('reset') }),
  z.strictObject({ kind: z.literal('listen'), on: z.boolean() }),
]);

export type BoardMessage = z.output<typeof messages>;

export const BOARD: Channel<BoardMessage> = { name: 'board', messages };

export interface LedView {
  readonly name: string;
  readonly pin: string;
  readonly colour: string;
  /** From 0 to 1. */
  readonly brightness: number;
}

export interface SwitchView {
  readonly name: string;
  readonly pin: string;
  readonly momentary: boolean;
  readonly on: boolean;
}

export interface KeypadView {
  readonly name: string;
  readonly keys: readonly (readonly (string | null)[])[];
  readonly down: readonly string[];
}

export interface AnalogueView {
  readonly referenceVolts: number;
  readonly volts: readonly number[];
}

export interface SoundClip {
  readonly sampleRate: number;
  /** The emulated time of its start. */
  readonly seconds: number;
  /** 16-bit samples, left and right in turn, in base64. */
  readonly pcm: string;
}

export interface BoardFrame {
  readonly leds: readonly LedView[];
  readonly switches: readonly SwitchView[];
  readonly keypads: readonly KeypadView[];
  readonly analogue?: AnalogueView;
  /** What is playing, in words; absent in silence. */
  readonly playing?: string;
  /** The sound since the last frame. */
  readonly clip?: SoundClip;
}
