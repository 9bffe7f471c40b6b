import { deflateRawSync, gunzipSync, gzipSync } from 'node:zlib';

type Encoding = 'base64' | 'hex' | 'latin1' | 'utf8';

export function toText({ buffer, byteOffset, byteLength }: ArrayBufferView, encoding: Encoding): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString(encoding);
}

/** The result owns its buffer, so it can be viewed as any typed array. */
export function fromText(text: string, encoding: Encoding): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Buffer.from(text, encoding));
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

export const deflate = (bytes: Uint8Array, level: number): Uint8Array => deflateRawSync(bytes, { level });
export const gzip = (parts: readonly Uint8Array[]): Uint8Array => gzipSync(Buffer.concat(parts), { level: 4 });

/** Undefined if it unpacks to more than `maxBytes`. Throws if it is damaged. */
export function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array | undefined {
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw error;
  }
}
