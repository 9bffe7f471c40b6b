import { LIMITS, megabytes, overLimit } from '../errors/limits';

export const NO_BYTES = new Uint8Array(0);

/** Up to this many bytes, a loop is quicker than making a view. */
const FEW_BYTES = 32;

export function copyBytes(from: Uint8Array, start: number, length: number, to: Uint8Array, offset: number): void {
  if (length > FEW_BYTES) to.set(from.subarray(start, start + length), offset);
  else for (let i = 0; i < length; i++) to[offset + i] = from[start + i];
}

/** A growing array of bytes. */
export class ByteBuffer {
  bytes = new Uint8Array(256);
  length = 0;

  /** Adds room at the end and gives its offset. */
  extend(count: number): number {
    const start = this.length;
    if (start + count > this.bytes.length) {
      if (start + count > LIMITS.outputBytes) throw overLimit('the output is too large', megabytes(LIMITS.outputBytes));
      const larger = new Uint8Array(Math.min(2 * (start + count), LIMITS.outputBytes));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.length += count;
    return start;
  }

  /** Low byte first. */
  put(value: number, size = 1): void {
    const start = this.extend(size);
    for (let i = 0; i < size; i++) this.bytes[start + i] = value >> (8 * i);
  }

  append(bytes: Uint8Array, length = bytes.length): void {
    const start = this.extend(length);
    copyBytes(bytes, 0, length, this.bytes, start);
  }

  /** From a string with one character for each byte. */
  appendString(text: string): void {
    const start = this.extend(text.length);
    const { bytes } = this;
    for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  }
}
