import type { Image } from '../../object/program';
import { checkSize, type ForeignLine } from '../formats/debug-info';
import { bytesOfHex } from '../formats/hex-records';
import { ImageBuilder } from '../formats/image-builder';
import { LineReader } from '../formats/line-reader';
import { IncludeStack } from './include-stack';
import { dataSizeOf } from './statements';
import type { PlacedSection } from './tulink-map';

const ROW = /^(?:([\da-f]{8}) {2}([\da-f]*))?[^+]{0,40}?(R ?)?\+(\d{1,3}) +(\d{1,9}) +\d+(?: (.*))?$/i;
const FURTHER_ROW = /^ {10}((?:[\da-f]{2})+)$/i;
const SECTION = /^\s*([^\s:;]+):?\s+section\b/i;

/**
 * Reads the listing of one asm900 module, placed by its sections in the link map. The image holds only the bytes that
 * the linker does not change.
 */
export function readAsm900Listing(
  text: string,
  file: string,
  sections: readonly PlacedSection[],
): { lines: ForeignLine[]; image: Image } {
  const reader = new LineReader(text, file);
  const image = new ImageBuilder(reader.fail);
  const lines: (ForeignLine & { length: number })[] = [];
  let includes: IncludeStack | undefined;
  let section: PlacedSection | undefined;
  let current: (typeof lines)[number] | undefined;
  let relocated = false;
  let complete = false;

  const addBytes = (digits: string) => {
    if (!current) return;
    if (!relocated) image.add(current.address + current.length, bytesOfHex(digits));
    current.length += digits.length >> 1;
  };

  for (const row of reader) {
    checkSize(lines.length, reader.fail);
    const listed = ROW.exec(row);
    if (row.startsWith('Runtime option')) {
      const sourceName = row.split(/\s+/).findLast((word) => /^[^-].*\.(?!exe|lst|rel)\w+"?$/i.test(word));
      if (sourceName) includes ??= new IncludeStack(sourceName.replaceAll('"', ''));
    } else if (row.startsWith('Assembly complete')) {
      complete = true;
      break;
    } else if (listed) {
      const [, offset, digits, mark, depth, line, source = ''] = listed;
      const sourceFile = includes?.fileOf(Number(depth), source);
      const sectionName = SECTION.exec(source)?.[1];
      if (sectionName !== undefined) section = sections.find(({ name }) => name === sectionName);
      current = undefined;
      if (!digits || !section || sourceFile === undefined) continue;
      const location = parseInt(offset, 16);
      // A location beyond the section's length is not an offset: the section is absolute.
      const address = location < section.length ? section.address + location : location;
      current = {
        file: sourceFile,
        line: Number(line),
        address,
        length: 0,
        kind: dataSizeOf(source) ? 'data' : 'code',
      };
      lines.push(current);
      relocated = mark !== undefined;
      addBytes(digits);
    } else {
      addBytes(FURTHER_ROW.exec(row)?.[1] ?? '');
    }
  }
  if (!complete) reader.fail('the listing is cut off: it has no "Assembly complete" line');
  return { lines, image: image.finish() };
}
