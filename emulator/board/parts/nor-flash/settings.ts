import * as z from 'zod';
import { wholeNumberSchema } from '../../../../chip/corrections';
import { KB, kilobytesSchema, selectSchema } from '../../common/memory-settings';
import { checkImageSettings, imageSettings } from '../../storage/image-settings';

const idSchema = wholeNumberSchema.refine((id) => id <= 0xffff, 'expected at most 16 bits');
const timeSchema = (usual: number) => z.number().int().min(1).max(60_000).default(usual);

export const norFlashSchema = z
  .strictObject({
    type: z.literal('nor-flash').describe('Parallel NOR flash with CFI and the AMD command set.'),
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
  .superRefine(({ sizeKB, sectorKB, bootSectors }, context) => {
    const refuse = (path: string[], message: string) => context.addIssue({ code: 'custom', path, message });
    if (2 * sectorKB > sizeKB) refuse(['sectorKB'], `a flash of ${sizeKB} KB needs at least two sectors`);
    if (!bootSectors) return;
    const { sizesKB } = bootSectors;
    const total = sizesKB.reduce((sum, size) => sum + size, 0);
    const runs = sizesKB.filter((size, index) => size !== sizesKB[index - 1]).length;
    if (total !== sectorKB) refuse(['bootSectors', 'sizesKB'], `they add up to ${total} KB, not to ${sectorKB} KB`);
    if (runs > 3) refuse(['bootSectors', 'sizesKB'], 'the CFI table has room for three runs of like boot sectors');
  });

export type NorFlashSettings = z.output<typeof norFlashSchema>;
