import { fromLittleEndian } from '../../../base/bytes';
import { InputError } from '../../../base/diagnostics';
import { hexH } from '../../../base/hex';
import type { Fail } from './image-builder';

/** Goes through a binary file, and knows where it is when something is wrong. */
export class ByteReader {
  offset = 0;

  constructor(
    private readonly data: Uint8Array,
    private readonly file: string,
  ) {}

  readonly fail: Fail = (message) => {
    throw new InputError(`${message} (at offset ${hexH(this.offset, 4)})`, { file: this.file });
  };

  bytes(count: number): Uint8Array {
    if (this.offset + count > this.data.length) this.fail('the file is cut off');
    return this.data.subarray(this.offset, (this.offset += count));
  }

  byte(): number {
    return this.bytes(1)[0];
  }

  /** Passes these bytes if they come next. */
  accept(...expected: number[]): boolean {
    const found = expected.every((byte, i) => this.data[this.offset + i] === byte);
    if (found) this.offset += expected.length;
    return found;
  }

  littleEndian(count: number): number {
    return fromLittleEndian(this.bytes(count));
  }
}
