import { createHash } from 'node:crypto';

const CHECKSUM_DIGITS = 12;

/** Short, and only to notice a change. */
export function checksumOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha1');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, CHECKSUM_DIGITS);
}

/** -1 if the bytes are not there. Node searches megabytes far more quickly than a loop. */
export function indexOfBytes(all: Uint8Array, wanted: Uint8Array, from = 0): number {
  return Buffer.from(all.buffer, all.byteOffset, all.length).indexOf(wanted, from);
}
