import * as z from 'zod';
import { definePart } from '../../common/part';
import { partInputs } from '../../common/part-inputs';
import { erasedStorage } from '../../storage/image-settings';
import { NandFlash } from './flash';
import { nandFlashSchema, withDefaults } from './settings';

const acceptFlips = partInputs(
  'nand-flip',
  z.strictObject({
    name: z.string().optional(),
    page: z.int().min(0),
    byte: z.int().min(0),
    bit: z.int().min(0).max(7),
  }),
);

export const nandFlash = definePart({
  schema: nandFlashSchema,
  attach(written, context) {
    const { name, chip, peripherals } = context;
    const settings = withDefaults(written);
    const { blocks, pagesPerBlock, pageBytes, spareBytes } = settings;
    const storage = erasedStorage(blocks * pagesPerBlock * (pageBytes + spareBytes), written, context);
    const flash = new NandFlash(settings, storage, context);
    const { pages, pageSize } = flash;
    peripherals.nand.attach(settings.chipEnable, flash);
    acceptFlips(chip, name, {
      refusal: ({ page, byte }) =>
        page < pages && byte < pageSize ? undefined : `"${name}" has ${pages} pages of ${pageSize} bytes, from 0`,
      take: ({ page, byte, bit }) => flash.flip(page, byte, bit),
    });
    return flash;
  },
});
