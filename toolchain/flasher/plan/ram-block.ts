import { toLittleEndian } from '../../../base/bytes';
import { DOWNLOAD_END, DOWNLOAD_START } from '../../../chip/boot';
import type { Segment } from '../../object/program';
import { endOf, piecesOf } from '../../object/segments';
import type { WrittenRange } from '../common/events';
import { MAX_RECORD_BYTES, sumOf } from './records';

const PADDING = 0xff;
const JUMP_BYTES = 4;

/** JP address */
const jump = (address: number) => [0x1b, ...toLittleEndian(address, 3)];
/** LDW (address:24),word */
const storeWord = (address: number, word: Iterable<number>) => [0xf2, ...toLittleEndian(address, 3), 0x02, ...word];

/** What the boot ROM takes: one block without gaps, which starts at its first byte. */
export interface RamBlock extends Segment {
  readonly ranges: readonly WrittenRange[];
}

interface Piece extends Segment {
  readonly holds: WrittenRange['holds'];
}

function joined(pieces: readonly Piece[]): RamBlock {
  const { address } = pieces[0];
  const bytes = new Uint8Array(endOf(pieces[pieces.length - 1]) - address).fill(PADDING);
  const ranges: WrittenRange[] = [];
  let end = address;
  for (const piece of pieces) {
    if (piece.address > end)
      ranges.push({ address: end, length: piece.address - end, memory: 'RAM', holds: 'padding' });
    ranges.push({ address: piece.address, length: piece.bytes.length, memory: 'RAM', holds: piece.holds });
    bytes.set(piece.bytes, piece.address - address);
    end = endOf(piece);
  }
  return { address, bytes, ranges };
}

/** With no room below the program, a jump borrows its first bytes, and code behind it gives them back. */
function withBorrowedJump(pieces: readonly Piece[], entry: number): Piece[] {
  const { address, bytes } = joined(pieces);
  const first = Uint8Array.from({ length: JUMP_BYTES }, (_, index) => bytes.at(index) ?? PADDING);
  const code = [...storeWord(address, first.slice(0, 2)), ...storeWord(address + 2, first.slice(2)), ...jump(entry)];
  return [
    ...pieces,
    { address: address + Math.max(bytes.length, JUMP_BYTES), bytes: Uint8Array.from(code), holds: 'jump' },
  ];
}

/** Undefined if there is no room for the jump to the entry point. */
export function ramBlockOf(segments: readonly Segment[], entry: number): RamBlock | undefined {
  const lowest = segments[0].address;
  const borrows = entry !== lowest && lowest - JUMP_BYTES < DOWNLOAD_START;
  let pieces = segments.map((segment): Piece => ({ ...segment, holds: 'program' }));
  if (borrows) pieces = withBorrowedJump(pieces, entry);
  else if (entry !== lowest)
    pieces.unshift({ address: lowest - JUMP_BYTES, bytes: Uint8Array.from(jump(entry)), holds: 'jump' });

  const block = joined(pieces);
  if (endOf(block) > DOWNLOAD_END) return undefined;
  if (borrows) block.bytes.set(jump(pieces[pieces.length - 1].address));
  // SUM ends at the last byte that arrived, so it would not show the loss of a last record of zeros.
  const last = [...piecesOf({ segments: [block] }, MAX_RECORD_BYTES)].slice(1).at(-1);
  if (!last || sumOf(last.bytes) !== 0 || endOf(block) === DOWNLOAD_END) return block;
  return joined([...pieces, { address: endOf(block), bytes: Uint8Array.of(PADDING), holds: 'padding' }]);
}
