import * as z from 'zod';
import { parseInteger } from '../../../base/numbers';
import { nearestNames } from '../../../base/suggest';
import { ROM_BAUDS } from '../../../chip/boot';
import { IMAGE_SPACE } from '../../../chip/memory-map';
import { boardSchema } from '../../../emulator/board/board';
import { parseUartTarget } from '../../../host/uart/target';
import { RADIXES } from '../../debug/expressions/format';
import { BOOT_MODES } from '../../simulation/launch/boot-modes';

export const DEFAULT_HISTORY_MEGABYTES = 256;

const addressSchema = z
  .union([z.number(), z.string().transform((text) => parseInteger(text) ?? NaN)], 'expected an address')
  .refine(
    (at) => Number.isInteger(at) && at >= 0 && at < IMAGE_SPACE,
    'expected an address in a flash of up to 256 MB',
  );

const uartSchema = z
  .string()
  .refine((text) => (parseUartTarget(text)?.kind ?? 'stdio') !== 'stdio', 'expected "tcp:PORT" or a serial device');

/** The attributes in package.json. Others get a warning. */
export const launchSchema = z.object({
  program: z.string('expected the path of a source file, project file, image or saved state').min(1),
  stopOnEntry: z.boolean().default(false),
  noDebug: z.boolean().default(false),
  symbols: z.string().optional(),
  loadAddress: addressSchema.optional(),
  sourceMap: z.record(z.string(), z.string()).optional(),
  speed: z.enum(['realtime', 'max']).default('realtime'),
  boot: z.enum(BOOT_MODES).default('auto'),
  bootBaud: z.literal(ROM_BAUDS).optional(),
  crystalHz: boardSchema.shape.crystalHz.unwrap().optional(),
  debugBootRom: z.boolean().default(false),
  uart: uartSchema.optional(),
  inputs: z.string().min(1).optional(),
  translate: z.boolean().default(true),
  historyMegabytes: z.number().min(0).max(4096).default(DEFAULT_HISTORY_MEGABYTES),
  stepIntoInterrupts: z.boolean().optional(),
  stepIntoLibrary: z.boolean().optional(),
  stepBy: z.enum(['statement', 'line']).optional(),
  radix: z.enum(RADIXES).optional(),
  test: z.string().optional(),
  profile: z.boolean().default(false),
});

export type LaunchArguments = z.output<typeof launchSchema>;

/** What VS Code and other editors put into every kind of launch, and what our extension adds. */
const EDITOR_KEYS = new Set([
  ...['type', 'request', 'name', 'presentation', 'preLaunchTask', 'postDebugTask', 'internalConsoleOptions'],
  ...[
    'debugServer',
    'serverReadyAction',
    'suppressMultipleSessionWarning',
    'windows',
    'linux',
    'osx',
    'testRun',
    'threadId',
  ],
]);

/** A warning for each attribute that has no effect. */
export function unknownAttributes(given: object): string[] {
  const known = Object.keys(launchSchema.shape);
  return Object.keys(given)
    .filter((key) => !known.includes(key) && !EDITOR_KEYS.has(key) && !key.startsWith('_'))
    .map((key) => {
      const [nearest] = nearestNames(key, known);
      const advice = /^(port|device|baud(rate)?)$/i.test(key)
        ? ': a launch runs in the emulator and reaches no board. Use the Boot Download panel or "tlcs900 flash" for that'
        : nearest && `; did you mean "${nearest}"?`;
      return `warning: the launch attribute ${JSON.stringify(key)} is not known and has no effect${advice || ''}`;
    });
}
