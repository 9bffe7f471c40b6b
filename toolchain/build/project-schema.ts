import * as z from 'zod';
import { DIALECTS } from '../expressions/dialect';

export const PROJECT_FILE_NAME = 'tlcs900.json';
export const PROJECT_VERSION = 1;

const path = z.string().min(1);

/** `board`, `corrections` and `rules` are the emulator's to describe and check: see `Project.section`. */
export const projectSchema = z
  .strictObject({
    $schema: z.string().describe('The JSON schema, for editors that do not find it themselves.'),
    version: z.literal(PROJECT_VERSION).describe('The version of this file format.'),
    sources: z.array(path).describe('The files to assemble, each a module. Paths are relative to this file.'),
    dialect: z
      .enum(DIALECTS)
      .describe(
        "The syntax of every source: Macro Assembler AS or Toshiba's asm900. By default each file's is detected.",
      ),
    includePaths: z.array(path).describe("Folders searched for include files, after the including file's own."),
    defines: z
      .record(z.string().regex(/^[A-Za-z_.][\w.]*$/), z.union([z.int(), z.string()]))
      .describe('Constants for every module, by name. A string is read as an expression.'),
    link: path.describe('The linker script (.lcf) that places the sections of asm900 modules.'),
    board: z.unknown().describe('The parts around the chip.'),
    corrections: z.unknown().describe('Your own values for facts that the data book does not give.'),
    rules: z.unknown().describe('Which misuses of the hardware are reported.'),
  })
  .partial();
