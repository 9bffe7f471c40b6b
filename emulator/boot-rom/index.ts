import { followCorrections } from '../../chip/corrections/relocate';
import { BOOT_ROM_END, BOOT_ROM_START } from '../../chip/memory-map';
import rom from '../../firmware/boot-rom/boot-rom.generated.json';
import type { StorageOpener } from '../board/common/part';
import type { MemoryBlock } from '../bus/memory-block';
import type { BusDevice } from '../bus/route';
import type { Chip } from '../core/chip';
import { RejectedInput } from '../core/io';

const UNUSED = 0xff;
const ROM_BYTES = BOOT_ROM_END - BOOT_ROM_START;

const VECTORS_IN_ROM =
  'An interrupt took its vector from the boot ROM, which has no handler for it. After a download or a hot reset, ' +
  'clear BROMCR.VACE and have a vector table at FFFF00H (basis: unverified).';

function dumpedRom(path: string, openStorage: StorageOpener): Uint8Array {
  const image = openStorage(path, { writable: false });
  if (image.size !== ROM_BYTES) {
    throw new RejectedInput(`the boot ROM ${path} has ${image.size} bytes, but the chip's has ${ROM_BYTES}`);
  }
  const bytes = new Uint8Array(ROM_BYTES);
  image.read(bytes, 0);
  return bytes;
}

function ownRom(chip: Chip): Uint8Array {
  const bytes = new Uint8Array(ROM_BYTES).fill(UNUSED);
  for (const segment of rom.segments) bytes.set(segment.bytes, segment.address - BOOT_ROM_START);
  const missed = followCorrections(bytes, rom.sfrUses, chip.facts);
  if (missed.length > 0) {
    chip.notice(
      `Our boot ROM cannot follow the corrections of ${missed.join(', ')}. "corrections.bootRom" takes a dump of the chip's.`,
    );
  }
  return bytes;
}

/** The ROM that `boot-rom.asm` assembles to, or the project's dump of a real one. */
export class BootRom implements BusDevice {
  readonly name = 'boot ROM';
  private readonly memory: MemoryBlock;

  constructor(chip: Chip, openStorage: StorageOpener) {
    const { bootRom } = chip.facts.corrections;
    let contents = bootRom === undefined ? undefined : dumpedRom(bootRom, openStorage);
    this.memory = chip.bus.createMemory(this.name, ROM_BYTES, (page, offset) => {
      page.set((contents ??= ownRom(chip)).subarray(offset, offset + page.length));
    });
    const redirects = chip.sfrs.field('BROMCR.VACE');
    chip.interrupts.accepted.on(() => {
      if (bootRom === undefined && chip.cpu.pc === rom.unexpectedInterrupt && redirects.isSet)
        chip.notice(VECTORS_IN_ROM);
    });
  }

  direct(write: boolean): MemoryBlock | undefined {
    return write ? undefined : this.memory;
  }

  read(offset: number, size: number): number {
    return this.memory.view(offset, size).reduceRight((value, byte) => (value << 8) | byte, 0);
  }

  write(): void {}

  peek(offset: number): number {
    return this.memory.readByte(offset);
  }

  poke(): boolean {
    return false;
  }
}
