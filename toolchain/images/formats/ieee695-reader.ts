import { fromBigEndian } from '../../../base/bytes';
import { decodeText } from '../../../base/text';
import { ByteReader } from './byte-reader';

export const RECORD = {
  moduleStart: 0xe0,
  moduleEnd: 0xe1,
  assign: 0xe2,
  selectSection: 0xe5,
  sectionType: 0xe6,
  publicName: 0xe8,
  addressDescriptor: 0xec,
  data: 0xed,
  resetChecksum: 0xef,
  name: 0xf0,
  attribute: 0xf1,
  repeat: 0xf7,
  blockStart: 0xf8,
  blockEnd: 0xf9,
} as const;

/** The format writes a letter as its ASCII code plus 80H. */
export const letter = (name: string) => name.charCodeAt(0) + 0x80;

const LONG_NUMBER = 0x80;
const LAST_NUMBER = 0x88;
const NAME_LENGTH_BYTES: Record<number, number> = { 0xde: 1, 0xdf: 2 };

/** The numbers and names that IEEE-695 records are made of. */
export class Ieee695Reader extends ByteReader {
  peek(): number {
    const byte = this.byte();
    this.offset--;
    return byte;
  }

  atNumber(): boolean {
    return this.peek() <= LAST_NUMBER;
  }

  number(): number {
    if (!this.atNumber()) this.fail('the file is damaged: expected a number');
    const first = this.byte();
    return first < LONG_NUMBER ? first : fromBigEndian(this.bytes(first - LONG_NUMBER));
  }

  numbers(): number[] {
    const numbers = [];
    while (this.atNumber()) numbers.push(this.number());
    return numbers;
  }

  name(): string {
    const first = this.byte();
    if (first >= LONG_NUMBER && !NAME_LENGTH_BYTES[first]) this.fail('the file is damaged: expected a name');
    const length = first < LONG_NUMBER ? first : fromBigEndian(this.bytes(NAME_LENGTH_BYTES[first]));
    return decodeText(this.bytes(length)).text;
  }

  /** Records have no length, but only they start with a byte from E0H up; numbers, letters and operators do not. */
  skipFields(): void {
    while (this.peek() < RECORD.moduleStart) {
      if (this.atNumber()) this.number();
      else this.byte();
    }
  }
}
