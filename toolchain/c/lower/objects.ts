// Reads and writes of objects in memory: scalars, bit-fields and blocks.
import { sizeOf } from '../common/layout';
import type { BitField, Type } from '../common/types';
import type { Value, Width } from '../ir/ir';
import { constant } from '../ir/values';
import { type Address, type Builder, displaced, type Words } from './builder';
import { wordsOf } from './convention';
import { isSigned, resizeInteger } from './scalars';

/** Up to these sizes, loads and stores are shorter than a block move. */
const MAX_UNROLLED_COPY = 8;
const MAX_UNROLLED_CLEAR = 16;
/** BC counts the elements of a block move. */
const MAX_BLOCK = 0x8000;

const widest = (size: number): Width => (size >= 4 ? 4 : size >= 2 ? 2 : 1);

/** The fewest accesses that cover a block. */
export function chunksOf(size: number): { offset: number; width: Width }[] {
  const chunks = [];
  for (let offset = 0; offset < size; offset += widest(size - offset))
    chunks.push({ offset, width: widest(size - offset) });
  return chunks;
}

export function loadWords(b: Builder, address: Address, type: Type): Words {
  return wordsOf(type).map((width, index) => b.load(displaced(address, 4 * index), width));
}

export function storeWords(b: Builder, address: Address, words: Words): void {
  words.forEach((word, index) => b.store(displaced(address, 4 * index), word));
}

function moveBlock(b: Builder, op: 'copy' | 'clear', addresses: Address[], size: number): void {
  for (let done = 0; done < size; done += MAX_BLOCK) {
    const pointers = addresses.map((address) => b.pointerTo(displaced(address, done)));
    const move = b.emit(op, 0, pointers);
    move.constant = Math.min(size - done, MAX_BLOCK);
    move.isVolatile = addresses.some(({ isVolatile }) => isVolatile);
  }
}

export function copyBlock(b: Builder, to: Address, from: Address, size: number): void {
  if (size > MAX_UNROLLED_COPY) return moveBlock(b, 'copy', [to, from], size);
  for (const { offset, width } of chunksOf(size))
    b.store(displaced(to, offset), b.load(displaced(from, offset), width));
}

export function clearBlock(b: Builder, address: Address, size: number): void {
  if (size > MAX_UNROLLED_CLEAR) return moveBlock(b, 'clear', [address], size);
  for (const { offset, width } of chunksOf(size)) b.store(displaced(address, offset), constant(0, width));
}

/** `bits` bits from `shift` up of one access, which are those from `position` up of the field. */
interface FieldChunk {
  readonly offset: number;
  readonly width: Width;
  readonly shift: number;
  readonly bits: number;
  readonly position: number;
}

/** A volatile field is reached through its whole unit, and any other through just the bytes that hold it. */
function fieldChunks({ shift, width, unitSize }: BitField, isVolatile: boolean | undefined): FieldChunk[] {
  const first = isVolatile ? 0 : shift >> 3;
  const end = isVolatile ? unitSize : Math.ceil((shift + width) / 8);
  return chunksOf(end - first).flatMap((chunk) => {
    const start = 8 * (first + chunk.offset);
    const from = Math.max(shift, start);
    const bits = Math.min(shift + width, start + 8 * chunk.width) - from;
    return bits > 0 ? { offset: start / 8, width: chunk.width, shift: from - start, bits, position: from - shift } : [];
  });
}

/** The parts of a field that go into each word of its value. */
function wordFields(field: BitField): BitField[] {
  if (field.width <= 32) return [field];
  return [
    { ...field, width: 32 },
    { ...field, shift: field.shift + 32, width: field.width - 32 },
  ];
}

const lowBits = (count: number) => 2 ** count - 1;
const holderOf = (bits: number): Width => (bits <= 8 ? 1 : bits <= 16 ? 2 : 4);

/** The low bits of each word of a field, as a value of its type. */
function extendField(b: Builder, words: Words, { width }: Pick<BitField, 'width'>, type: Type): Words {
  const bits = width - 32 * (words.length - 1);
  let top = b.resize(words[words.length - 1], holderOf(bits));
  const spare = 8 * top.width - bits;
  if (spare > 0)
    top = isSigned(type) ? b.apply('sar', b.apply('shl', top, spare), spare) : b.apply('and', top, lowBits(bits));
  if (words.length === 2) return [words[0], b.resize(top, 4, isSigned(type))];
  return resizeInteger(b, [top], sizeOf(type), isSigned(type));
}

/** For a result whose type has the width of a bit-field. */
export function cutToType(b: Builder, words: Words, type: Type): Words {
  const width = type.kind === 'integer' && type.bits;
  return width ? extendField(b, words.slice(0, Math.ceil(width / 32)), { width }, type) : words;
}

export function loadField(b: Builder, address: Address, field: BitField, type: Type): Words {
  const words = wordFields(field).map((part) => {
    let word: Value | undefined;
    for (const { offset, width, shift, position } of fieldChunks(part, address.isVolatile)) {
      const unit = b.apply('shr', b.load(displaced(address, offset), width), shift);
      const bits = b.apply('shl', b.resize(unit, holderOf(part.width)), position);
      word = word ? b.apply('or', word, bits) : bits;
    }
    return word!;
  });
  return extendField(b, words, field, type);
}

/** Gives the value that the field then has. */
export function storeField(b: Builder, address: Address, field: BitField, type: Type, words: Words): Words {
  const parts = wordFields(field);
  parts.forEach((part, index) => {
    for (const { offset, width, shift, bits, position } of fieldChunks(part, address.isVolatile)) {
      const place = displaced(address, offset);
      let value = b.resize(b.apply('shr', words[index], position), width);
      if (bits < 8 * width) {
        const inserted = b.apply('shl', b.apply('and', value, lowBits(bits)), shift);
        value = b.apply('or', b.apply('and', b.load(place, width), ~(lowBits(bits) << shift)), inserted);
      }
      b.store(place, value);
    }
  });
  return extendField(b, words.slice(0, parts.length), field, type);
}
