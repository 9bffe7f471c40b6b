import { hexH } from '../../../base/hex';
import type { Image, ProgramSymbol } from '../../object/program';
import { AbsNames, type AbsSymbol } from './abs-debug';
import type { DebugInfo } from './debug-info';
import { Ieee695Reader, letter, RECORD } from './ieee695-reader';
import { ImageBuilder } from './image-builder';

export const ABS_MARK = [RECORD.moduleStart, 4, ...new TextEncoder().encode('T900')];

const PART = { sections: 2, publics: 3, debug: 4, data: 5, trailer: 6, end: 7 } as const;
const OPENING_BRACKET = 0xbe;

interface Section {
  isCode: boolean;
  base?: number;
  size: number;
}

function readPartOffsets(reader: Ieee695Reader): Map<number, number> {
  if (!reader.accept(...ABS_MARK)) reader.fail('this is not an IEEE-695 file for the TLCS-900');
  reader.name();
  if (reader.accept(RECORD.addressDescriptor)) reader.skipFields();
  const offsets = new Map<number, number>();
  while (reader.accept(RECORD.assign, letter('W'))) offsets.set(reader.number(), reader.number());
  if (!offsets.get(PART.end) || !offsets.get(PART.data)) reader.fail('the header is damaged or cut off');
  reader.offset = offsets.get(PART.end)!;
  if (reader.byte() !== RECORD.moduleEnd) reader.fail('the file is damaged: its end record is missing');
  return offsets;
}

function readSections(reader: Ieee695Reader, end: number): Map<number, Section> {
  const sections = new Map<number, Section>();
  const section = () => sections.get(reader.number()) ?? reader.fail('the file is damaged: no such section');
  while (reader.offset < end) {
    if (reader.accept(RECORD.sectionType)) {
      const index = reader.number();
      let isCode = false;
      while (reader.peek() >= letter('A') && reader.peek() <= letter('Z')) {
        if (reader.byte() === letter('P')) isCode = true;
      }
      reader.name();
      sections.set(index, { isCode, size: 0 });
    } else if (reader.accept(RECORD.assign, letter('S'))) {
      section().size = reader.number();
    } else if (reader.accept(RECORD.assign, letter('L'))) {
      section().base = reader.number();
    } else {
      reader.byte();
    }
    reader.skipFields();
  }
  if ([...sections.values()].some(({ base, size }) => base === undefined && size > 0)) {
    reader.fail('this is an unlinked object file (.rel): load the .abs file that the linker makes of it');
  }
  return sections;
}

function readData(reader: Ieee695Reader, end: number, sections: Map<number, Section>, image: ImageBuilder): void {
  let section: Section | undefined;
  let address = 0;
  while (reader.offset < end) {
    const times = reader.accept(RECORD.repeat) ? reader.number() : 1;
    if (reader.accept(RECORD.data)) {
      const bytes = reader.bytes(reader.number());
      if (section?.base === undefined) reader.fail('the file is damaged: data comes before its section');
      if (address < section.base || address + times * bytes.length > section.base + section.size) {
        reader.fail('the file is damaged: data lies outside its section');
      }
      for (let i = 0; i < times && bytes.length > 0; i++, address += bytes.length) image.add(address, bytes);
    } else if (reader.accept(RECORD.selectSection)) {
      section = sections.get(reader.number());
      address = section?.base ?? 0;
    } else if (reader.accept(RECORD.assign, letter('P'))) {
      section = sections.get(reader.number());
      address = reader.number();
    } else if (!reader.accept(RECORD.resetChecksum)) {
      reader.fail(`the file is damaged: record ${hexH(reader.peek())} does not belong among the data`);
    }
  }
  if (reader.offset > end) reader.fail('the file is damaged: the data runs past its end');
}

function classify({ name, value, reservedBytes }: AbsSymbol, sections: readonly Section[]): ProgramSymbol {
  if (reservedBytes) {
    const elementSize = reservedBytes === 2 || reservedBytes === 4 ? reservedBytes : 1;
    return { name, value, kind: 'data', elementSize, count: reservedBytes / elementSize };
  }
  const section = sections.find(({ base = 0, size }) => value >= base && value < base + size);
  return { name, value, kind: !section ? 'constant' : section.isCode ? 'code' : 'data' };
}

/** Reads the IEEE-695 file that Toshiba's linker writes. */
export function readAbs(bytes: Uint8Array, file: string): DebugInfo & { image: Image } {
  const reader = new Ieee695Reader(bytes, file);
  const offsets = readPartOffsets(reader);
  /** Goes to a part and gives its end; a part that the file lacks is empty. */
  const open = (part: number) => {
    reader.offset = offsets.get(part) ?? 0;
    const later = [...offsets].filter(
      ([other, offset]) => offset > reader.offset || (offset === reader.offset && other > part),
    );
    return reader.offset === 0 ? 0 : later.reduce((end, [, offset]) => Math.min(end, offset), bytes.length);
  };

  const sections = readSections(reader, open(PART.sections));
  const image = new ImageBuilder(reader.fail);
  readData(reader, open(PART.data), sections, image);
  if (open(PART.trailer) > 0 && reader.accept(RECORD.assign, letter('G'))) {
    reader.accept(OPENING_BRACKET);
    image.setEntry(reader.number());
  }
  const names = new AbsNames(reader);
  names.readPublicPart(open(PART.publics));
  names.readDebugPart(open(PART.debug));
  const placed = [...sections.values()];
  const { lines, pieceEnds, symbols } = names;
  return { image: image.finish(), lines, pieceEnds, symbols: symbols.map((name) => classify(name, placed)) };
}
