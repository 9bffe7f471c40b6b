import type { MemoryBlock } from '../../../bus/memory-block';
import type { Chip } from '../../../core/chip';
import type { StorageImage } from '../../common/part';
import { ImageMirror } from '../../storage/image-mirror';

export const ERASED = 0xff;

/** The contents of a flash, kept in step with its image file if that is writable. */
export class Cells {
  readonly memory: MemoryBlock;
  private readonly mirror: ImageMirror | undefined;

  constructor(name: string, size: number, chip: Chip, image: StorageImage | undefined, writable: boolean) {
    this.memory = chip.bus.createMemory(name, size, (page, offset) => {
      page.fill(ERASED);
      image?.read(page, offset);
    });
    this.mirror = image && writable ? new ImageMirror(name, this.memory, image, ERASED, chip.registry) : undefined;
  }

  /** Within one sector. */
  store(offset: number, bytes: Uint8Array): void {
    if (bytes.every((byte, index) => byte === this.memory.readByte(offset + index))) return;
    this.mirror?.write(offset, bytes);
    this.memory.write(offset, bytes);
  }
}
