import * as z from 'zod';
import { ABIS } from '../c/common/options';
import { DIALECTS } from '../expressions/dialect';

export const PROJECT_FILE_NAME = 'tlcs900.json';
export const PROJECT_VERSION = 1;

const path = z.string().min(1);

/** `board`, `corrections` and `rules` are the emulator's to describe and check: see `Project.section`. */
export const projectSchema = z
  .strictObject({
    $schema: z.string().describe('The JSON schema, for editors that do not find it themselves.'),
    version: z.literal(PROJECT_VERSION).describe('The version of this file format.'),
    sources: z
      .array(path)
      .describe('The C and assembly files, objects and libraries of the program. Paths are relative to this file.'),
    dialect: z
      .enum(DIALECTS)
      .describe(
        "The syntax of every source: Macro Assembler AS or Toshiba's asm900. By default each file's is detected.",
      ),
    includePaths: z.array(path).describe("Folders searched for include files, after the including file's own."),
    defines: z
      .record(z.string().regex(/^[A-Za-z_.][\w.]*$/), z.union([z.int(), z.string()]))
      .describe('Constants for assembly and macros for C, by name. A string is read as an expression.'),
    link: path.describe('The linker script (.lcf) that places the sections of C and asm900 modules.'),
    c: z
      .strictObject({
        optimize: z.literal([0, 2]).describe('By default 0 under the debugger and in tests, else 2.'),
        abi: z.enum(ABIS).describe("Types, layout and calls: a 32-bit int (the default), or as Toshiba's cc900."),
        unsignedChar: z.boolean().describe("Plain char is unsigned, as with cc900's -Xuc."),
        bitFieldsFromBitZero: z.boolean().describe('With the cc900 ABI, bit-fields start at bit 0 and not at the top.'),
        permissive: z
          .boolean()
          .describe('A missing cast of a pointer, or a wrong return, is only a warning. The default with cc900.'),
      })
      .partial()
      .describe('How C is compiled.'),
    symbols: path.describe('The symbol file with your names for an image that has no source.'),
    board: z.unknown().describe('The parts around the chip.'),
    corrections: z.unknown().describe('Your own values for facts that the data book does not give.'),
    rules: z.unknown().describe('Which misuses of the hardware are reported.'),
  })
  .partial();
