import * as z from 'zod';
import type { MemoryBlock } from '../../bus/memory-block';
import { OPEN_BUS } from '../../bus/route';
import type { Chip } from '../../core/chip';
import type { MemoryPart } from '../../peripherals/memory/select-lines';
import { KB, kilobytesSchema, selectSchema } from '../common/memory-settings';
import { definePart, type StorageImage } from '../common/part';
import { imageSettings, paddedImage } from '../storage/image-settings';

/** SRAM or SDRAM. The debugger reaches it even while the chip cannot. */
export class Ram implements MemoryPart {
  private readonly memory: MemoryBlock;

  constructor(
    readonly name: string,
    readonly size: number,
    private readonly chip: Chip,
    image?: StorageImage,
    /** Why it does not answer now. */
    private readonly obstacle: () => string | undefined = () => undefined,
  ) {
    this.memory = chip.bus.createMemory(name, size, (page, offset) => {
      page.fill(0);
      image?.read(page, offset);
    });
  }

  direct(): MemoryBlock | undefined {
    return this.obstacle() === undefined ? this.memory : undefined;
  }

  read(): number {
    this.refuse();
    return OPEN_BUS * 0x01010101;
  }

  write(): void {
    this.refuse();
  }

  peek(offset: number): number {
    return this.memory.readByte(offset);
  }

  poke(offset: number, bytes: Uint8Array): boolean {
    this.memory.write(offset, bytes);
    return true;
  }

  private refuse(): void {
    this.chip.notice(`The memory "${this.name}" did not answer: ${this.obstacle()}.`);
  }
}

export const sram = definePart({
  schema: z.strictObject({
    type: z.literal('sram').describe('Static RAM on the external bus.'),
    select: selectSchema('CS0'),
    sizeKB: kilobytesSchema(4, 128 * KB)
      .default(2 * KB)
      .describe('Its size. It repeats throughout a larger chip-select area.'),
    image: imageSettings('its contents at the start, from offset 0. It is only read').image,
  }),
  memoryBytes: ({ sizeKB }) => sizeKB * KB,
  attach({ select, sizeKB, image }, context) {
    const { name, chip, peripherals } = context;
    const ram = new Ram(name, sizeKB * KB, chip, paddedImage(sizeKB * KB, { image, writable: false }, context));
    peripherals.memoryController.selects.attach(select, ram);
    return ram;
  },
});

export const sdram = definePart({
  schema: z.strictObject({
    type: z.literal('sdram').describe('16-bit SDRAM on SDCS. It answers once firmware has initialised it.'),
    sizeKB: kilobytesSchema(512, 64 * KB)
      .default(32 * KB)
      .describe('Its size. The controller reaches 64 MB at most.'),
  }),
  memoryBytes: ({ sizeKB }) => sizeKB * KB,
  attach({ sizeKB }, { name, chip, peripherals }) {
    const ram = new Ram(name, sizeKB * KB, chip, undefined, () => peripherals.sdram.obstacle);
    peripherals.memoryController.selects.attach('SDCS', ram);
    return ram;
  },
});
