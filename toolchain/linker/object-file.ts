import { startsWith } from '../../base/bytes';
import { hexH } from '../../base/hex';
import { ADDRESS_SPACE } from '../../chip/memory-map';
import { ABS_MARK } from '../images/formats/abs';
import { Ieee695Reader, letter, RECORD } from '../images/formats/ieee695-reader';
import type { SectionType } from '../object/sections';

/** An expression in postfix order. A variable is a letter with an index: R a section's base, X an external, and so on. */
export type Term = number | { readonly variable: string; readonly index: number } | { readonly operator: number };

export interface Fixup {
  readonly terms: readonly Term[];
  readonly size: number;
  readonly isSigned: boolean;
}

/** What the data part says, in order. */
export type Load =
  | { readonly section: number; readonly address?: readonly Term[] }
  | { readonly times: number; readonly items: readonly (Uint8Array | Fixup)[] };

export interface ObjectSection {
  readonly name: string;
  readonly type: SectionType;
  readonly width: number;
  alignment: number;
  size: number;
  absolute?: number;
}

/** A relocatable module as Toshiba's assembler writes it, in IEEE-695. */
export interface ObjectFile {
  readonly name: string;
  readonly sections: Map<number, ObjectSection>;
  readonly publics: Map<number, string>;
  readonly externals: Map<number, string>;
  /** By variable and index, as `I34`. */
  readonly values: Map<string, readonly Term[]>;
  readonly loads: Load[];
}

const RELOCATABLE = { load: 0xe4, alignment: 0xe7, externalName: 0xe9 } as const;
const LIBRARY_MARK = [RECORD.moduleStart, 7, ...new TextEncoder().encode('LIBRARY')];
const LIBRARY_ENTRY = 0x14;
const FIRST_OPERATOR = 0xa0;
/** Three pairs: signed, unsigned, either. */
const BRACKETS = { first: 0xba, last: 0xbf } as const;
/** The parts before it describe the tools; in a library, the parts from here on are its modules. */
const FIRST_PART = 2;

export const isLibrary = (bytes: Uint8Array) => startsWith(bytes, LIBRARY_MARK);
export const isObjectFile = (bytes: Uint8Array) => startsWith(bytes, ABS_MARK);

class ObjectReader extends Ieee695Reader {
  /** Reads on from the mark. */
  header(): { name: string; parts: number[] } {
    const name = this.name();
    if (this.accept(RECORD.addressDescriptor)) this.skipFields();
    const parts = [];
    while (this.accept(RECORD.assign, letter('W'))) {
      const [index, offset] = [this.number(), this.number()];
      if (index >= FIRST_PART && offset > 0) parts.push(offset);
    }
    return { name, parts };
  }

  private atLetter(): boolean {
    return this.peek() >= letter('A') && this.peek() <= letter('Z');
  }

  private letter(): string {
    return String.fromCharCode(this.byte() & 0x7f);
  }

  private terms(): Term[] {
    const terms: Term[] = [];
    for (;;) {
      if (this.atNumber()) terms.push(this.number());
      else if (this.atLetter()) terms.push({ variable: this.letter(), index: this.atNumber() ? this.number() : 0 });
      else if (this.peek() >= FIRST_OPERATOR && this.peek() < BRACKETS.first) terms.push({ operator: this.byte() });
      else return terms;
    }
  }

  private count(most: number): number {
    const value = this.number();
    return value <= most ? value : this.fail('the file is damaged: a size is too large');
  }

  private items(): (Uint8Array | Fixup)[] {
    const items = [];
    while (this.peek() < RECORD.moduleStart) {
      const first = this.byte();
      if (first < 0x80) items.push(this.bytes(first));
      else {
        const terms = this.terms();
        const size = terms.pop();
        const isBracketed = first >= BRACKETS.first && first <= BRACKETS.last && this.byte() === first + 1;
        if (!isBracketed || typeof size !== 'number' || size > 4)
          this.fail('the file has a kind of relocation that is not known');
        items.push({ terms, size, isSigned: first === BRACKETS.first });
      }
    }
    return items;
  }

  private section({ sections }: ObjectFile): void {
    const index = this.number();
    let letters = '';
    while (this.atLetter()) letters += this.letter();
    const type = letters.includes('P') ? 'code' : letters.includes('R') ? 'romdata' : 'data';
    const width = letters.includes('Z') ? 1 : letters.includes('Y') ? 2 : 3;
    sections.set(index, { name: this.name(), type, width, alignment: 1, size: 0 });
  }

  private record(file: ObjectFile): void {
    const section = () => file.sections.get(this.number()) ?? this.fail('the file is damaged: no such section');
    const times = this.accept(RECORD.repeat) ? this.count(ADDRESS_SPACE) : 1;
    if (this.accept(RECORD.data)) file.loads.push({ times, items: [this.bytes(this.number())] });
    else if (this.accept(RELOCATABLE.load)) file.loads.push({ times, items: this.items() });
    else if (this.accept(RECORD.selectSection)) file.loads.push({ section: this.number() });
    else if (this.accept(RECORD.assign, letter('P')))
      file.loads.push({ section: this.number(), address: this.terms() });
    else if (this.accept(RECORD.sectionType)) this.section(file);
    else if (this.accept(RELOCATABLE.alignment)) section().alignment = this.count(ADDRESS_SPACE) || 1;
    else if (this.accept(RECORD.assign, letter('S'))) section().size = this.count(ADDRESS_SPACE);
    else if (this.accept(RECORD.assign, letter('L'))) section().absolute = this.count(ADDRESS_SPACE);
    else if (this.accept(RECORD.publicName)) file.publics.set(this.number(), this.name());
    else if (this.accept(RELOCATABLE.externalName)) file.externals.set(this.number(), this.name());
    else if (this.accept(RECORD.assign))
      file.values.set(this.letter() + (this.atNumber() ? this.number() : ''), this.terms());
    else if (this.accept(RECORD.name)) this.skipNamed(1);
    else if (this.accept(RECORD.blockStart)) this.skipNamed(2);
    else if (this.peek() > RECORD.addressDescriptor) this.byte();
    else this.fail(`the file has a record that is not known: ${hexH(this.peek())}`);
    this.skipFields();
  }

  /** A name may hold bytes that look like the start of a record. */
  private skipNamed(numbers: number): void {
    for (let i = 0; i < numbers; i++) this.number();
    this.name();
  }

  module(): ObjectFile {
    if (!this.accept(...ABS_MARK)) this.fail('this is not a module for the TLCS-900');
    const { name, parts } = this.header();
    const file = { name, sections: new Map(), publics: new Map(), externals: new Map(), values: new Map(), loads: [] };
    this.offset = parts.reduce((lowest, offset) => Math.min(lowest, offset), Infinity);
    while (!this.accept(RECORD.moduleEnd)) this.record(file);
    return file;
  }
}

/** The module of a `.rel` file, or those of a library. Throws `InputError` for a damaged file. */
export function readObjectFiles(bytes: Uint8Array, path: string): ObjectFile[] {
  const reader = new ObjectReader(bytes, path);
  if (!reader.accept(...LIBRARY_MARK)) return [reader.module()];
  let end = 0;
  return reader.header().parts.flatMap((part) => {
    reader.offset = part;
    if (!reader.accept(RECORD.blockStart, LIBRARY_ENTRY)) reader.fail("the library's index is damaged");
    const [, isDeleted, offset, length] = [reader.number(), reader.number(), reader.number(), reader.number()];
    if (isDeleted) return [];
    if ((end += length) > bytes.length) reader.fail('the file is cut off');
    reader.offset = offset;
    return [new ObjectReader(reader.bytes(length), path).module()];
  });
}
