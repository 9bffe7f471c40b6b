import { crc7 } from '../../../peripherals/spi/crc';

export const BLOCK_BYTES = 512;
const MAX_STANDARD_BYTES = 2 ** 31;
const HIGH_CAPACITY_UNIT = 512 * 1024;
const MAX_SIZE_UNITS = 4096;

export function isHighCapacity(size: number): boolean {
  return size > MAX_STANDARD_BYTES;
}

/** The last byte of a command, the CID and the CSD. */
export function checkByte(bytes: readonly number[]): number {
  return (bytes.reduce(crc7, 0) << 1) | 1;
}

/** A 128-bit register from its fields, each given by its lowest bit. */
function register(fields: Record<string, [shift: number, value: number]>): number[] {
  const bits = Object.values(fields).reduce((all, [shift, value]) => all | (BigInt(value) << BigInt(shift)), 0n);
  const bytes = Array.from({ length: 15 }, (_, index) => Number((bits >> BigInt(120 - 8 * index)) & 0xffn));
  return [...bytes, checkByte(bytes)];
}

function ascii(text: string): number {
  return [...text].reduce((value, letter) => value * 256 + letter.charCodeAt(0), 0);
}

export function cardIdentification(): number[] {
  return register({
    OID: [104, ascii('TL')],
    PNM: [64, ascii('TL900')],
    PRV: [56, 0x10],
    PSN: [24, 1],
    MDT: [8, 0x81],
  });
}

/** The CSD. A size that it cannot express is rounded down. */
export function cardSpecificData(size: number): number[] {
  const common: Record<string, [number, number]> = {
    TAAC: [112, 0x0e],
    TRAN_SPEED: [96, 0x32],
    // Basic, block read, block write and application commands.
    CCC: [84, 0x115],
    ERASE_BLK_EN: [46, 1],
    SECTOR_SIZE: [39, 0x7f],
    R2W_FACTOR: [26, 2],
  };
  if (isHighCapacity(size)) {
    const units = Math.floor(size / HIGH_CAPACITY_UNIT);
    const lengths: typeof common = { READ_BL_LEN: [80, 9], WRITE_BL_LEN: [22, 9] };
    return register({ ...common, ...lengths, CSD_STRUCTURE: [126, 1], C_SIZE: [48, units - 1] });
  }
  // size = (C_SIZE + 1) * 2^(C_SIZE_MULT + 2) * 2^READ_BL_LEN
  const blockBits = size > MAX_STANDARD_BYTES / 2 ? 10 : 9;
  const multiplier = Math.max(Math.ceil(Math.log2(size / MAX_SIZE_UNITS)) - blockBits - 2, 0);
  return register({
    ...common,
    READ_BL_LEN: [80, blockBits],
    READ_BL_PARTIAL: [79, 1],
    C_SIZE: [62, Math.floor(size / 2 ** (multiplier + 2 + blockBits)) - 1],
    C_SIZE_MULT: [47, multiplier],
    WRITE_BL_LEN: [22, blockBits],
  });
}

/** The OCR: 2.7 to 3.6 V. The capacity bit counts only once the card is ready. */
export function operatingConditions(size: number, ready: boolean): number[] {
  return [ready ? (isHighCapacity(size) ? 0xc0 : 0x80) : 0, 0xff, 0x80, 0x00];
}
