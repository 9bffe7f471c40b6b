import * as z from 'zod';
import type { Basis } from '../chip/basis';
import { unwatchSchema, type Channel, type Watchpoint } from './channel';

const point = z.strictObject({ x: z.int().min(0), y: z.int().min(0) });
const fraction = z.number().min(0).max(1);

const messages = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('options'), live: z.boolean(), invertGreys: z.boolean() }),
  z.strictObject({ kind: z.literal('inspect'), point: point.optional() }),
  z.strictObject({ kind: z.literal('touch'), x: fraction, y: fraction }),
  z.strictObject({ kind: z.literal('lift') }),
  z.strictObject({ kind: z.literal('watch'), point }),
  unwatchSchema,
]);

export type LcdMessage = z.output<typeof messages>;
export type Point = z.output<typeof point>;

export const LCD: Channel<LcdMessage> = { name: 'lcd', messages };

export interface PictureSize {
  readonly width: number;
  readonly height: number;
}

/** The lines of the picture that have changed, from `top` on: RGBA, deflated raw, in base64. */
export interface Band {
  readonly top: number;
  readonly deflated: string;
}

export interface LcdFrame {
  /** Of the picture; absent while there is none. */
  readonly size?: PictureSize;
  readonly band?: Band;
  /** Why nothing shows. */
  readonly dark?: string;
  readonly timingProblem?: string;
  /** Size, mode and refresh rate, in words. */
  readonly facts: readonly string[];
  /** Those of the mode and size codes in use whose meaning is not in the data book, and the weakest basis among them. */
  readonly doubt?: { readonly codes: readonly string[]; readonly basis: Basis };
  readonly speed: string;
  readonly isGrey: boolean;
  readonly hasTouchPanel: boolean;
  /** The pixel under inspection, and where it is in display RAM. At a stop, `colour` is that of its value there. */
  readonly pixel?: Point & { readonly place: string; readonly colour?: string };
  readonly watchpoints: readonly Watchpoint[];
}
