import type * as z from 'zod';
import { unwatchSchema, type Channel, type Watchpoint } from './channel';

export type StatusMessage = z.output<typeof unwatchSchema>;

/** The status bar item has no page, but is fed like one. */
export const STATUS: Channel<StatusMessage> = { name: 'status', messages: unwatchSchema };

export interface StatusFrame {
  readonly clock: string;
  readonly time: string;
  readonly speed: string;
  readonly watchpoints: readonly Watchpoint[];
}

/** The body of the event `tlcs900.inUse`: firmware has begun to use what a panel shows. It comes once a launch. */
export interface InUse {
  readonly panel: 'lcd' | 'board' | 'serial';
}
