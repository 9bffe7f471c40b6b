import type { MemoryBlock } from '../../../bus/memory-block';
import type { Chip } from '../../../core/chip';
import { RejectedInput } from '../../../core/io';
import type { MemoryPart } from '../../../peripherals/memory/select-lines';
import { KB } from '../../common/memory-settings';
import { definePart, type StorageImage } from '../../common/part';
import { Algorithms } from './algorithms';
import { AmdCommands } from './amd-commands';
import { Cells, ERASED } from './cells';
import type { CommandSet } from './command-set';
import { IntelCommands } from './intel-commands';
import { norFlashSchema, type NorFlashSettings } from './settings';

/** Parallel NOR flash. While it is busy every read gives its status, fetches of code and vectors too. */
export class NorFlash implements MemoryPart {
  readonly size: number;
  /** In bytes. */
  private readonly width: number;
  private readonly cells: Cells;
  private readonly algorithms: Algorithms;
  private readonly commands: CommandSet;
  /** What `showsContents` was when the bus last heard of it. */
  private announced = true;

  constructor(
    readonly name: string,
    settings: NorFlashSettings,
    private readonly chip: Chip,
    image: StorageImage | undefined,
  ) {
    this.size = settings.sizeKB * KB;
    this.width = settings.dataBits / 8;
    this.cells = new Cells(name, this.size, chip, image, settings.writable);
    this.algorithms = new Algorithms(name, settings, this.cells, chip, () => this.announce());
    const Commands = settings.commandSet === 'intel' ? IntelCommands : AmdCommands;
    this.commands = new Commands(name, settings, this.algorithms, chip.registry);
    chip.registry.restored.on(() => this.announce());
    chip.wasReset.on((kind) => {
      // Its RESET# is on the board's reset line, which the chip's own resets do not move.
      if (kind === 'power-on' || kind === 'pin') this.commands.reset();
      this.announce();
    });
  }

  /** Programming or erasing. */
  get busy(): boolean {
    return this.algorithms.busy;
  }

  direct(write: boolean): MemoryBlock | undefined {
    return !write && this.showsContents ? this.cells.memory : undefined;
  }

  read(offset: number, size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) {
      value |= this.peek(offset + i) << (8 * i);
      const endsCycle = i === size - 1 || (offset + i + 1) % this.width === 0;
      if (endsCycle) this.algorithms.statusWasRead(offset + i);
    }
    return value;
  }

  write(offset: number, size: number, value: number): void {
    for (let at = offset - (offset % this.width); at < offset + size; at += this.width) {
      const bytes = new Map<number, number>();
      for (let byte = Math.max(at, offset); byte < Math.min(at + this.width, offset + size); byte++) {
        bytes.set(byte, (value >>> (8 * (byte - offset))) & 0xff);
      }
      // Commands and DQ7 are in the low byte. Where that is not driven, it is taken as FFH.
      this.commands.write({ offset: at, value: bytes.get(at) ?? ERASED, bytes });
    }
    this.announce();
  }

  peek(offset: number): number {
    if (!this.commands.showsArray) return this.laneOf(this.commands.wordAt(offset), offset);
    const status = this.algorithms.statusAt(offset);
    return status === undefined ? this.cells.memory.readByte(offset) : this.laneOf(status, offset);
  }

  poke(offset: number, bytes: Uint8Array): boolean {
    this.cells.store(offset, bytes);
    return true;
  }

  private get showsContents(): boolean {
    return this.commands.showsArray && this.algorithms.idle;
  }

  private laneOf(word: number, offset: number): number {
    return (word >> (8 * (offset % this.width))) & 0xff;
  }

  private announce(): void {
    if (this.announced === this.showsContents) return;
    this.announced = this.showsContents;
    this.chip.bus.remap();
  }
}

export const norFlash = definePart({
  schema: norFlashSchema,
  memoryBytes: ({ sizeKB }) => sizeKB * KB,
  attach(settings, { name, chip, peripherals, openStorage }) {
    const { image: path, writable, sizeKB, select } = settings;
    const image = path === undefined ? undefined : openStorage(path, { writable });
    if (image && image.size > sizeKB * KB) {
      throw new RejectedInput(`the image ${path} has ${image.size} bytes, more than the ${sizeKB} KB of "${name}"`);
    }
    const flash = new NorFlash(name, settings, chip, image);
    peripherals.memoryController.selects.attach(select, flash);
    return flash;
  },
});
