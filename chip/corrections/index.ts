import * as z from 'zod';
import { BACKUP_RAM_START, RAM_END, RAM_START } from '../memory-map';
import type { Corrections, Problem } from './corrections';
import { sfrProblems } from './sfrs';
import { timingProblems } from './timing';
import { vectorProblems } from './vectors';

export type { Corrections };
export { codeCorrections } from './sfrs';
export { correctedSources } from './vectors';

/** The boot ROM's work area and one page of program, besides the backup RAM. */
const MIN_RAM_KB = (RAM_END - BACKUP_RAM_START) / 1024 + 16;
const RAM_STEP_KB = 4;

/** A number, or its hexadecimal spelling: JSON has none. */
export const wholeNumberSchema = z.union([
  z.number().int().nonnegative(),
  z
    .string()
    .regex(/^(0x[0-9a-f]+|[0-9][0-9a-f]*h)$/i, 'expected a number, or hexadecimal such as "5Ch" or "0x5C"')
    .transform((text) => parseInt(text, 16)),
]);

const statesSchema = z.int().min(0);
const newCodeSchema = z.strictObject({
  meaning: z.string().min(1).max(200).describe('The text for hovers and panels.'),
  setting: z.json().optional().describe('What the code selects in the emulator, such as a divisor or a count.'),
});

function basisProblems({ measured = [], vectors = {}, states = {} }: Corrections): Problem[] {
  return measured
    .filter((name) => !Object.hasOwn(vectors, name) && !Object.hasOwn(states, name))
    .map((name): Problem => [['measured'], `${name} is not among the corrected vectors or states`]);
}

/** What `tlcs900 probe`, or someone who owns the full data book, can put right in the project file. */
export const correctionsSchema = z
  .strictObject({
    vectors: z
      .record(z.string(), wholeNumberSchema)
      .optional()
      .describe('The offset from FFFF00H of an interrupt source\'s vector, as in "INTTA1": "5Ch".'),
    codes: z
      .record(z.string(), z.record(z.string(), z.union([z.string(), newCodeSchema])))
      .optional()
      .describe(
        'For "REGISTER.FIELD", decimal codes and what they mean: in the words that the hover uses, or as a new code.',
      ),
    states: z
      .record(z.string(), z.union([statesSchema, z.tuple([statesSchema, statesSchema, statesSchema])]))
      .optional()
      .describe('The states of a class of instruction: one number, or three for byte, word and long operands.'),
    addresses: z
      .record(z.string(), wholeNumberSchema)
      .optional()
      .describe('The address of an SFR, as in "BROMCR": "16Eh".'),
    fields: z
      .record(z.string(), z.int().min(0).max(31))
      .optional()
      .describe('The lowest bit of "REGISTER.FIELD", as in "BROMCR.VACE": 3.'),
    ramKB: z
      .int()
      .min(MIN_RAM_KB)
      .max((RAM_END - RAM_START) / 1024)
      .multipleOf(RAM_STEP_KB)
      .optional()
      .describe('The size of the internal RAM, with the 16 KB of backup RAM at 046000H. The rest starts at 002000H.'),
    bootRom: z.string().min(1).optional().describe("A dump of the chip's 8 KB boot ROM, to run in place of ours."),
    measured: z
      .array(z.string())
      .optional()
      .describe(
        'Which of the vectors and states were measured on a chip. The others are taken to be from the data book.',
      ),
  })
  .superRefine((corrections, context) => {
    const problems = [vectorProblems, sfrProblems, timingProblems, basisProblems].flatMap((find) => find(corrections));
    for (const [path, message] of problems) context.addIssue({ code: 'custom', path, message });
  });
