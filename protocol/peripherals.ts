import * as z from 'zod';
import type { Sfr } from '../chip/sfr/table';
import { unwatchSchema, type Channel, type Watchpoint } from './channel';

const messages = z.discriminatedUnion('kind', [
  /** `value` is an expression of the debugger. */
  z.strictObject({
    kind: z.literal('set'),
    register: z.string(),
    field: z.string().optional(),
    value: z.string().max(1000),
  }),
  z.strictObject({ kind: z.literal('watch'), register: z.string() }),
  unwatchSchema,
]);

export type PeripheralsMessage = z.output<typeof messages>;

export const PERIPHERALS: Channel<PeripheralsMessage> = { name: 'peripherals', messages };

export interface PeripheralsFrame {
  readonly states: number;
  /** By register, those that have changed since the last frame. */
  readonly values: Readonly<Record<string, number>>;
  /** The same by block, for what each is doing. */
  readonly descriptions: Readonly<Record<string, readonly string[]>>;
  /** In the first frame: the registers whose facts the project corrects. */
  readonly corrected?: readonly Sfr[];
  readonly watchpoints: readonly Watchpoint[];
}
