// Data book p.19 and p.44. Every `_END` is one past the last byte.
export const ADDRESS_SPACE = 0x1000000;
export const ADDRESS_MASK = ADDRESS_SPACE - 1;

export const SFR_END = 0x2000;
export const RAM_START = 0x2000;
export const BACKUP_RAM_START = 0x46000;
export const RAM_END = 0x4a000;
export const BOOT_ROM_START = 0x3fe000;
export const BOOT_ROM_END = 0x400000;
export const VECTOR_TABLE = 0xffff00;

// These are ours, not the chip's. Above the internal RAM, an address in an image is that offset in the boot flash, which
// has up to 256 MB. The flash's first bytes, which the chip's own memory hides, follow at `HIDDEN_FLASH`.
export const HIDDEN_FLASH = 0x10000000;
export const IMAGE_SPACE = HIDDEN_FLASH + RAM_END;

export function flashOffsetOf(imageAddress: number): number {
  return imageAddress % HIDDEN_FLASH;
}

export function isAddress(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < ADDRESS_SPACE;
}
