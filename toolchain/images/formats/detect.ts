import { startsWith } from '../../../base/bytes';
import { decodeText } from '../../../base/text';
import { ABS_MARK } from './abs';
import { AS_CODE_MARK, AS_DATA_RECORD } from './as-code';

export type FileFormat =
  | 'intel-hex'
  | 's-records'
  | 'as-code'
  | 'as-map'
  | 'as-listing'
  | 'own-listing'
  | 'abs'
  | 'tulink-map'
  | 'asm900-listing'
  | 'elf'
  | 'binary'
  | 'text';

const MARKS: [FileFormat, number[]][] = [
  ['abs', ABS_MARK],
  ['as-code', AS_CODE_MARK],
  ['elf', [0x7f, 0x45, 0x4c, 0x46]],
];

const OPENINGS: [FileFormat, RegExp][] = [
  ['intel-hex', /^(;.*\n)*:[\da-f]{10,}\s*$/im],
  ['s-records', /^(;.*\n)*S\d[\da-f]{8,}\s*$/im],
  ['as-map', /^(Segment \w+\s+File |Symbols in Segment )/],
  ['as-listing', /^AS V\d/],
  ['own-listing', /^TLCS-900 listing, format 1$/m],
  ['tulink-map', /^([^;\s].*\n){0,2}Toshiba Unified Linker/],
  ['asm900-listing', /^([^;\s].*\n){0,2}TLCS-900 Relocatable Assembler/],
];

const BINARY_ENDING = /^\.(bin|rom|img|raw|ngp|ngc)$/i;
const SOURCE_ENDING = /^\.(asm|inc|s|src|a|app|lcf)$/i;
const OPENING_BYTES = 4096;

/** The start of a text, without the blank lines and indentation that say nothing of its format. */
function openingOf(bytes: Uint8Array): string {
  return decodeText(bytes.subarray(0, OPENING_BYTES))
    .text.split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '')
    .join('\n');
}

/**
 * By content. The file's ending counts only where content cannot tell: a raw binary has no mark and may start like
 * anything, and a damaged first record should be reported as such.
 */
export function formatOf(bytes: Uint8Array, ending: string): FileFormat {
  const marked = MARKS.find(([, mark]) => startsWith(bytes, mark))?.[0];
  // The two bytes of AS's mark are also the start of an instruction.
  const isCoincidence =
    marked === 'as-code' && BINARY_ENDING.test(ending) && bytes[AS_CODE_MARK.length] !== AS_DATA_RECORD;
  if (marked) return isCoincidence ? 'binary' : marked;
  const opening = openingOf(bytes);
  const known = OPENINGS.find(([, pattern]) => pattern.exec(opening)?.index === 0)?.[0];
  if (known) return known;
  if (/^\.(i?hex|ihx|h\d\d|s\d\d|srec|mot)$/i.test(ending)) {
    const looksLike = /^:/m.test(opening) ? 'intel-hex' : /^S\d/im.test(opening) ? 's-records' : undefined;
    return looksLike ?? (/h/i.test(ending) ? 'intel-hex' : 's-records');
  }
  if (/^\.p$/i.test(ending)) return 'as-code';
  if (/^\.abs$/i.test(ending)) return 'abs';
  if (SOURCE_ENDING.test(ending)) return 'text';
  const hasControlCodes = [...opening].some((character) => character < '\t');
  const hasErasedFlash = opening.includes('\xff'.repeat(8));
  return BINARY_ENDING.test(ending) || hasControlCodes || hasErasedFlash ? 'binary' : 'text';
}
