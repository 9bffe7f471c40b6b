// Assembles what the compiler wrote once, so that a link has only addresses to fill in.
import type { FileSystem } from '../../base/files';
import { ANY_ADDRESS, LineAssembler, type AssembledLine } from '../assembler/line-assembler';
import { fitsSigned } from '../assembler/instructions/choose';
import type { Fixup, Fragment } from '../assembler/syntax/fragment';
import { SPELLINGS } from '../assembler/syntax/mnemonics';
import { splitLine } from '../assembler/syntax/split-line';
import type { Piece } from '../c/compile';

/** The compiler writes registers and mnemonics in small letters, and no name of its own so. */
const REFERENCE = /(?<=[\t,(])([A-Z_.][\w.]*)(?:([+-])(0x[\dA-F]+|\d+))?(?=[,:)]|$)/;
const DATA = /^\td([bwpl])\t/;
const ELEMENT_SIZES: Record<string, number> = { b: 1, w: 2, p: 3, l: 4 };
/** What J and CAL may become, from the shortest on. */
const JUMP_FORMS: Partial<Record<string, readonly string[]>> = { j: ['jr', 'jrl', 'jp'], cal: ['calr', 'call'] };
const MAX_INSTRUCTION_SIZE = 7;
/** No relative jump reaches over this. */
const UNKNOWN_SIZE = 0x10000;
const MAX_REMEMBERED_LINES = 50_000;

/** A line of the compiler's, apart from where it stands. */
interface ParsedLine {
  /** Several for J and CAL, of which the last reaches everywhere. */
  readonly forms: readonly AssembledLine[];
  readonly symbol?: string;
  readonly addend?: number;
  readonly elementSize?: number;
}

/** A line that gives bytes, or a label. */
interface Item {
  readonly number: number;
  readonly piece: Piece;
  readonly parsed: ParsedLine | undefined;
  /** The index of the form that it takes. */
  form: number;
  /** The most that can lie between the item before it in the section and this one. */
  readonly gap: number;
  /** In its section, if no piece were left out. Within a function, differences are exact. */
  address: number;
}

/** The compiler's text has something that only the whole assembler understands. */
class NotUnderstood extends Error {}

/** Programs are made of few different lines, in all their files. */
const remembered = new Map<string, ParsedLine>();

/** The most that a line can give which is left to the assembler. */
function sizeBound(text: string): number {
  const { mnemonic, rest } = splitLine(text, 'asm900');
  const name = mnemonic?.text.toLowerCase();
  if (name === undefined || name === 'public' || name === 'equ') return 0;
  if (name === 'align') return Number(rest.text) || UNKNOWN_SIZE;
  if (SPELLINGS.asm900.has(name)) return MAX_INSTRUCTION_SIZE;
  return /^d[bwpl]$/.test(name) && !/dup/i.test(rest.text) ? 4 * rest.text.length : UNKNOWN_SIZE;
}

const sizeOf = ({ parsed, form }: Item) => parsed?.forms[form].bytes.length ?? 0;

class Preassembler {
  private readonly assembler: LineAssembler;
  private readonly bySection = new Map<string, { readonly items: Item[]; gap: number }>();
  private referenced = new Set<string>();
  private readonly labels = new Map<string, Item>();
  /** Of the pieces that become fragments, without the label that names the piece. */
  private readonly bodies = new Map<Piece, Item[]>();

  constructor(
    private readonly lines: readonly string[],
    files: FileSystem,
  ) {
    this.assembler = new LineAssembler(files);
  }

  run(pieces: readonly Piece[]): Fragment[] {
    this.referenced = new Set(pieces.flatMap(({ references }) => references));
    for (const piece of pieces) this.read(piece);
    for (const { items } of this.bySection.values()) this.chooseJumps(items);
    return [...this.bodies].flatMap(([piece, items]) => this.fragmentsOf(piece, items));
  }

  private read(piece: Piece): void {
    const { section: name, symbol, firstLine, endLine } = piece;
    const section = this.bySection.get(name) ?? { items: [], gap: 0 };
    this.bySection.set(name, section);
    const isOwn = piece.kind !== 'assembly' && !piece.hasAssembly;
    let body: Item[] | undefined;
    const add = (number: number, parsed?: ParsedLine) => {
      const item = { number, piece, parsed, form: 0, gap: section.gap, address: 0 };
      section.items.push(item);
      section.gap = 0;
      body?.push(item);
      return item;
    };
    // The first line opens the section.
    for (let number = firstLine + 1; number < endLine; number++) {
      const text = this.lines[number - 1];
      if (text === '' || text[0] === ';') continue;
      if (!body && text === `${symbol}:`) {
        this.labels.set(symbol, add(number));
        if (isOwn) this.bodies.set(piece, (body = []));
      } else if (!body || (piece.kind === 'variable' && !DATA.test(text))) section.gap += sizeBound(text);
      else if (text[0] === '\t') add(number, this.parse(text));
      else this.labels.set(text.slice(0, -1), add(number));
    }
  }

  private parse(text: string): ParsedLine {
    let parsed = remembered.get(text);
    if (parsed) return parsed;
    const reference = REFERENCE.exec(text);
    const elementSize = ELEMENT_SIZES[DATA.exec(text)?.[1] ?? ''];
    if (reference && reference[0] !== ANY_ADDRESS) {
      const [whole, symbol, sign, digits] = reference;
      const { forms } = this.parse(
        text.slice(0, reference.index) + ANY_ADDRESS + text.slice(reference.index + whole.length),
      );
      return { forms, symbol, addend: digits ? Number(digits) * (sign === '-' ? -1 : 1) : undefined, elementSize };
    }
    const [, mnemonic, operands] = text.split('\t');
    const texts = JUMP_FORMS[mnemonic]?.map((form) => `\t${form}\t${operands}`) ?? [text];
    const forms = texts.map((form) => this.assembler.assemble(form) ?? this.giveUp());
    parsed = { forms, symbol: reference?.[0], addend: undefined, elementSize };
    if (remembered.size === MAX_REMEMBERED_LINES) remembered.clear();
    if (!elementSize || reference) remembered.set(text, parsed);
    return parsed;
  }

  private giveUp(): never {
    throw new NotUnderstood();
  }

  /** The label that a relative jump may go to: it lies in the same section, and nothing can take its place. */
  private nearTarget({ parsed, piece }: Item): Item | undefined {
    const target = this.labels.get(parsed!.symbol!);
    const isReplaceable = target?.piece.binding === 'weak' && target.piece.symbol === parsed!.symbol;
    return target?.piece.section === piece.section && !isReplaceable ? target : undefined;
  }

  private distanceOf(item: Item, target: Item): number {
    return target.address + (item.parsed!.addend ?? 0) - item.address - sizeOf(item);
  }

  /** Jumps start short and only grow. Leaving pieces out later brings none out of reach. */
  private chooseJumps(items: readonly Item[]): void {
    const jumps = items.filter(({ parsed }) => parsed && parsed.forms.length > 1);
    for (let hasGrown = true; hasGrown;) {
      hasGrown = false;
      let address = 0;
      for (const item of items) {
        item.address = address += item.gap;
        address += sizeOf(item);
      }
      for (const jump of jumps) {
        const { field } = jump.parsed!.forms[jump.form];
        const target = this.nearTarget(jump);
        if (!field?.isRelative || (target && fitsSigned(this.distanceOf(jump, target), field.size))) continue;
        jump.form++;
        hasGrown = true;
      }
    }
  }

  /** A fragment ends where code turns to data, and before a line that is left to the assembler. */
  private fragmentsOf(piece: Piece, items: readonly Item[]): Fragment[] {
    const fragments: Fragment[] = [];
    for (let first = 0, end; first < items.length; first = end) {
      // Only a function begins with a label.
      const elementSize = items[first].parsed?.elementSize;
      const belongs = ({ parsed, gap }: Item) => gap === 0 && (!parsed || !parsed.elementSize === !elementSize);
      for (end = first + 1; end < items.length && belongs(items[end]);) end++;
      fragments.push(this.fragmentOf(piece, items.slice(first, end), elementSize));
    }
    return fragments;
  }

  private fragmentOf(piece: Piece, items: readonly Item[], elementSize: number | undefined): Fragment {
    const firstLine = items[0].number;
    const lengths = new Array<number>(items.at(-1)!.number - firstLine + 1).fill(0);
    const fixups: Fixup[] = [];
    let all = '';
    for (const item of items) {
      if (!item.parsed) continue;
      const { bytes, field } = item.parsed.forms[item.form];
      const line = item.number - firstLine;
      const target = field?.isRelative ? this.nearTarget(item) : undefined;
      lengths[line] = bytes.length;
      if (field && target?.piece === piece) {
        const distance = this.distanceOf(item, target);
        if (!fitsSigned(distance, field.size)) this.giveUp();
        all +=
          bytes.slice(0, field.offset) +
          String.fromCharCode(distance & 0xff, (distance >> 8) & 0xff).slice(0, field.size);
        continue;
      }
      if (field) {
        const isRelative = field.isRelative || undefined;
        fixups.push({ line, offset: all.length + field.offset, size: field.size, ...this.symbolOf(item), isRelative });
      }
      all += bytes;
    }
    return { firstLine, lengths, elementSize, bytes: btoa(all), fixups };
  }

  /** A label inside a fragment is no symbol of the link, so it is reached from the start of its function. */
  private symbolOf({ parsed }: Item): Pick<Fixup, 'symbol' | 'addend'> {
    const { symbol, addend } = parsed!;
    const label = this.labels.get(symbol!);
    if (!label && !this.referenced.has(symbol!) && !/^[LA]\.\d+$/.test(symbol!)) this.giveUp();
    if (!label || label.piece.symbol === symbol) return { symbol: symbol!, addend };
    const owner = label.piece.symbol;
    return { symbol: owner, addend: label.address - this.labels.get(owner)!.address + (addend ?? 0) };
  }
}

/** In the order of their lines. Functions with the user's own assembly get none, as it may mean anything. */
export function preassemble(assembly: string, pieces: readonly Piece[], files: FileSystem): Fragment[] {
  try {
    return new Preassembler(assembly.split('\n'), files).run(pieces);
  } catch (error) {
    if (error instanceof NotUnderstood) return [];
    throw error;
  }
}
