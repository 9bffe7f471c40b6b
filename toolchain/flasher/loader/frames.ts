import { fromLittleEndian, toLittleEndian } from '../../../base/bytes';

/** The loader's frames: SLIP around a message and its CRC-32. See `loader.asm`. */

export const FRAME_END = 0xc0;
const ESCAPE = 0xdb;
const ESCAPED_END = 0xdc;
const ESCAPED_ESCAPE = 0xdd;
const CRC_BYTES = 4;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, entry) => {
  for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
  return entry;
});

export function crc32(bytes: ArrayLike<number>): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[i]) & 0xff];
  return ~crc >>> 0;
}

export function frameOf(message: readonly number[]): number[] {
  const frame = [FRAME_END];
  for (const byte of [...message, ...toLittleEndian(crc32(message), 4)]) {
    if (byte === FRAME_END) frame.push(ESCAPE, ESCAPED_END);
    else if (byte === ESCAPE) frame.push(ESCAPE, ESCAPED_ESCAPE);
    else frame.push(byte);
  }
  frame.push(FRAME_END);
  return frame;
}

/** `frame` is what came between two delimiters. Undefined if it is damaged. */
export function messageIn(frame: readonly number[]): number[] | undefined {
  const message: number[] = [];
  for (let i = 0; i < frame.length; i++) {
    message.push(frame[i] !== ESCAPE ? frame[i] : frame[++i] === ESCAPED_END ? FRAME_END : ESCAPE);
  }
  const crc = message.splice(-CRC_BYTES);
  return message.length > 0 && fromLittleEndian(crc) === crc32(message) ? message : undefined;
}
