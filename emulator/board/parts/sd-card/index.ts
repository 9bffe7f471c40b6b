import * as z from 'zod';
import { pinOf } from '../../../../chip/pins';
import { RejectedInput } from '../../../core/io';
import { pinSchema } from '../../../pins/pin-schema';
import { definePart } from '../../common/part';
import { checkImageSettings, imageSettings } from '../../storage/image-settings';
import { SparseStorage } from '../../storage/sparse-storage';
import { SdCard } from './card';
import { BLOCK_BYTES } from './registers';

const MB = 2 ** 20;
const USUAL_MB = 64;
/** The least and the most that a CSD can express. */
const MIN_BYTES = 4 * BLOCK_BYTES;
const MAX_MB = 2 ** 21;

const schema = z
  .strictObject({
    type: z.literal('sd-card').describe('An SD card in SPI mode on SPDI (PR0), SPDO (PR1) and SPCLK (PR3).'),
    select: pinSchema.default(pinOf('SPCS')).describe('The pin on its /CS: PR2, which can be SPCS, or any port pin.'),
    sizeMB: z
      .int()
      .min(1)
      .max(MAX_MB)
      .optional()
      .describe(`By default the image's size, or ${USUAL_MB}. A card of more than 2048 MB is SDHC.`),
    startUpMs: z.number().min(0).max(1000).default(2).describe('From the first ACMD41 or CMD1 until it is ready.'),
    writeUs: z.number().min(0).max(1_000_000).default(250).describe('Microseconds that it is busy after a block.'),
    ...imageSettings('the whole card'),
  })
  .superRefine(checkImageSettings);

function sizeProblem(size: number, sizeMB: number | undefined): string | undefined {
  if (sizeMB !== undefined && size !== sizeMB * MB) return `sizeMB asks for ${sizeMB * MB}`;
  if (size % BLOCK_BYTES !== 0) return `a card holds whole blocks of ${BLOCK_BYTES}`;
  return size < MIN_BYTES || size > MAX_MB * MB ? `a card holds from ${MIN_BYTES} bytes to 2 TB` : undefined;
}

export const sdCard = definePart({
  schema,
  attach(settings, { name, chip, peripherals, openStorage }) {
    const { image: path, writable, sizeMB, select } = settings;
    const blank = { size: (sizeMB ?? USUAL_MB) * MB, byte: 0 };
    const image = path === undefined ? undefined : openStorage(path, { writable, blank });
    const size = (image ?? blank).size;
    const problem = sizeProblem(size, sizeMB);
    if (problem) throw new RejectedInput(`the image ${path} of "${name}" has ${size} bytes, but ${problem}`);
    const storage = new SparseStorage(name, { size, blank: 0, image, writable }, chip.registry);
    const card = new SdCard(name, storage, settings, chip);
    peripherals.spi.bus.attach(card, select);
    return card;
  },
});
