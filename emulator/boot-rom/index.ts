import { BOOT_ROM_END, BOOT_ROM_START } from '../../chip/memory-map';
import rom from '../../firmware/boot-rom/boot-rom.generated.json';
import type { MemoryBlock } from '../bus/memory-block';
import type { BusDevice } from '../bus/route';
import type { Chip } from '../core/chip';

const UNUSED = 0xff;

const VECTORS_IN_ROM =
  'An interrupt took its vector from the boot ROM, which has no handler for it. After a download or a hot reset, ' +
  'clear BROMCR.VACE and have a vector table at FFFF00H (basis: unverified).';

/** The ROM that `boot-rom.asm` assembles to. */
export class BootRom implements BusDevice {
  readonly name = 'boot ROM';
  private readonly memory: MemoryBlock;

  constructor(chip: Chip) {
    this.memory = chip.bus.createMemory(this.name, BOOT_ROM_END - BOOT_ROM_START, (page, offset) => {
      page.fill(UNUSED);
      for (const { address, bytes } of rom.segments) {
        const start = address - BOOT_ROM_START - offset;
        if (start > -bytes.length && start < page.length) {
          page.set(bytes.slice(Math.max(-start, 0), page.length - start), Math.max(start, 0));
        }
      }
    });
    const redirects = chip.sfrs.field('BROMCR.VACE');
    chip.interrupts.accepted.on(() => {
      if (chip.cpu.pc === rom.unexpectedInterrupt && redirects.isSet) chip.notice(VECTORS_IN_ROM);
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
