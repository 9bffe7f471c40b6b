import * as z from 'zod';
import { wholeNumberSchema } from '../../../../chip/corrections';
import { KB, kilobytesSchema, selectSchema } from '../../common/memory-settings';
import { checkImageSettings, imageSettings } from '../../storage/image-settings';

export const SST_BLOCK_KB = 64;

const idSchema = wholeNumberSchema.refine((id) => id <= 0xffff, 'expected at most 16 bits');
const timeSchema = (usual: number) => z.number().int().min(1).max(60_000).default(usual);

export const norFlashSchema = z
  .strictObject({
    type: z.literal('nor-flash').describe('Parallel NOR flash.'),
    commandSet: z
      .enum(['amd', 'intel', 'sst', 'sst-b'])
      .default('amd')
      .describe("AMD's, Intel's, that of the SST39VF1601, or that of the SST39VF3201B, whose erase codes are swapped."),
    query: z
      .enum(['at-55', 'at-555', 'after-unlock', 'none'])
      .optional()
      .describe(
        'Where 98H opens the CFI table, if there is one. By default at 55H, and on SST parts after the unlock.',
      ),
    cfi: z
      .record(z.string().regex(/^[0-9a-f]{2}h$/i, 'expected a word address such as "2Ah"'), idSchema)
      .optional()
      .describe('Words of the CFI table that are not true of the part, as in { "2Ah": 5 }. They change no behaviour.'),
    byteWide: z.boolean().default(false).describe('A part with only 8 data lines, whose commands take byte addresses.'),
    locks: z
      .enum(['persistent', 'volatile'])
      .default('persistent')
      .describe(
        "Intel's lock bits: kept and cleared together as on the J3, or all set by a reset as on the C3 and P30.",
      ),
    lockedSectors: z
      .array(z.int().min(0))
      .default([])
      .describe('The sectors that are protected or locked, counted from 0 in address order.'),
    select: selectSchema('CS2'),
    sizeKB: kilobytesSchema(64, 256 * KB)
      .default(16 * KB)
      .describe('Its size. It repeats throughout a larger chip-select area.'),
    dataBits: z.literal([8, 16]).default(16).describe('16 for word mode, 8 for byte mode (BYTE# low).'),
    sectorKB: kilobytesSchema(4, 512).default(128).describe('The size of an erase sector.'),
    bootSectors: z
      .strictObject({
        at: z.enum(['bottom', 'top']).describe('Whether the first or the last sector is divided.'),
        sizesKB: z
          .array(kilobytesSchema(1, 256))
          .min(2)
          .max(64)
          .describe('Its parts, from the end of the flash inwards, as in [16, 8, 8, 32]. They add up to sectorKB.'),
      })
      .optional()
      .describe('Small sectors at one end. Without it all sectors are alike.'),
    writeBufferBytes: z
      .literal([0, 32, 64, 128, 256, 512])
      .default(64)
      .describe('The size of the write buffer; 0 if there is none.'),
    manufacturerId: idSchema.default(0x0001).describe('Autoselect word 00H.'),
    deviceId: z
      .array(idSchema)
      .min(1)
      .max(3)
      .default([0x227e, 0x2221, 0x2201])
      .describe('Autoselect word 01H and, in a long ID, words 0EH and 0FH.'),
    programUs: timeSchema(60).describe('Microseconds to program a word.'),
    bufferProgramUs: timeSchema(480).describe('Microseconds to program the write buffer.'),
    sectorEraseMs: timeSchema(500).describe('Milliseconds to erase a sector. A chip erase takes this for each sector.'),
    ...imageSettings('its contents from offset 0; the rest is erased. A loaded program counts as a change'),
  })
  .superRefine(checkImageSettings)
  .superRefine(({ sizeKB, sectorKB, bootSectors, byteWide, dataBits, commandSet }, context) => {
    const refuse = (path: string[], message: string) => context.addIssue({ code: 'custom', path, message });
    if (2 * sectorKB > sizeKB) refuse(['sectorKB'], `a flash of ${sizeKB} KB needs at least two sectors`);
    if (byteWide && dataBits !== 8) refuse(['byteWide'], 'a byte-wide part needs "dataBits": 8');
    if (commandSet.startsWith('sst') && (sectorKB > SST_BLOCK_KB || bootSectors)) {
      refuse(['sectorKB'], `SST parts have like sectors within blocks of ${SST_BLOCK_KB} KB, as with "sectorKB": 4`);
    }
    if (!bootSectors) return;
    const { sizesKB } = bootSectors;
    const total = sizesKB.reduce((sum, size) => sum + size, 0);
    const runs = sizesKB.filter((size, index) => size !== sizesKB[index - 1]).length;
    if (total !== sectorKB) refuse(['bootSectors', 'sizesKB'], `they add up to ${total} KB, not to ${sectorKB} KB`);
    if (runs > 3) refuse(['bootSectors', 'sizesKB'], 'the CFI table has room for three runs of like boot sectors');
  });

export type NorFlashSettings = z.output<typeof norFlashSchema>;
