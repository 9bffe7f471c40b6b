import * as z from 'zod';
import { CRYSTALS_HZ, ROM_BAUDS } from '../chip/boot';
import type { Channel } from './channel';

/** What our C library sets the UART to. */
export const MONITOR_BAUD = 115200;
export const MONITOR_BAUDS = [9600, 19200, 38400, 57600, MONITOR_BAUD, 230400] as const;

export const settingsSchema = z.strictObject({
  /** Empty for the program of the active editor. */
  program: z.string(),
  /** `port` is one that was detected, and `device` one that was typed. */
  target: z.enum(['emulator-uart', 'emulator-usb', 'port', 'device', 'tcp', 'usb']),
  port: z.string(),
  device: z.string().trim().max(1024),
  tcpPort: z.int().min(1).max(65535),
  baud: z.literal(ROM_BAUDS),
  /** 0 leaves it to the project's board, or to the loader to work out. */
  crystalHz: z.literal([0, ...CRYSTALS_HZ]),
  loader: z.boolean(),
  /** Of the Serial terminal that opens after a download to a board; 0 for none. */
  monitorBaud: z.literal([0, ...MONITOR_BAUDS]),
});

export type BootSettings = z.output<typeof settingsSchema>;

const messages = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('change'), settings: settingsSchema.partial() }),
  z.strictObject({ kind: z.literal(['browse', 'refresh', 'download', 'backup', 'probe', 'monitor', 'cancel']) }),
  z.strictObject({ kind: z.literal(['address', 'tcpPort']), text: z.string().max(100) }),
  z.strictObject({ kind: z.literal('answer'), isYes: z.boolean(), backsUp: z.boolean().optional() }),
]);

export type BootMessage = z.output<typeof messages>;

export const BOOT: Channel<BootMessage> = { name: 'boot', messages };

export interface Choice {
  readonly value: string;
  readonly label: string;
}

export interface ErrorView {
  readonly message: string;
  /** What to check, likeliest first. */
  readonly checks: readonly string[];
}

export interface PlanView {
  readonly ranges: readonly { readonly span: string; readonly bytes: number; readonly holds: string }[];
  /** Those that are too many to list. */
  readonly moreRanges: number;
  readonly bytes: number;
  readonly entry?: string;
  readonly warnings: readonly string[];
}

export interface StepView {
  readonly title: string;
  readonly state: 'waiting' | 'active' | 'done' | 'skipped' | 'failed' | 'cancelled';
}

export interface LogLine {
  readonly kind: 'sent' | 'received' | 'info' | 'warning';
  readonly text: string;
  readonly ms?: number;
  readonly hex?: string;
}

export const MAX_LOG_LINES = 2000;

export interface QuestionView {
  readonly text: string;
  /** Before an `erase` of a board's flash, a backup is offered. */
  readonly about: 'write' | 'erase' | 'corrections';
}

export interface RunView {
  readonly state: 'busy' | 'done' | 'failed' | 'cancelled';
  /** Times are emulated times. */
  readonly isEmulated: boolean;
  readonly question?: QuestionView;
  readonly progress?: {
    readonly done: number;
    readonly total: number;
    readonly secondsLeft?: number;
    readonly isBytes: boolean;
  };
  /** What the probe has found. */
  readonly findings?: readonly string[];
  readonly outcome?: ErrorView;
}

export interface BootFrame {
  readonly settings: BootSettings;
  readonly programs: readonly Choice[];
  readonly hasProgram: boolean;
  /** Where a raw binary starts: empty until it is typed, and absent for any other program. */
  readonly address?: string;
  /** As it was typed, even if that is refused. */
  readonly tcpPort: string;
  readonly ports: readonly Choice[];
  readonly portProblems: readonly string[];
  readonly link: 'uart' | 'usb';
  /** Neither of these while the program is being built. */
  readonly plan?: PlanView;
  readonly refusal?: ErrorView;
  readonly steps: readonly StepView[];
  readonly run?: RunView;
  /** The lines from number `from` on. With 0, they replace those before. */
  readonly log: { readonly from: number; readonly lines: readonly LogLine[] };
}
