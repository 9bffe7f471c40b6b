import { checkSize, type ForeignLine } from './debug-info';
import { letter, RECORD, type Ieee695Reader } from './ieee695-reader';

export interface AbsSymbol {
  readonly name: string;
  readonly value: number;
  /** For a variable made with `dsb`. */
  readonly reservedBytes?: number;
}

const BLOCK = {
  moduleScope: 3,
  globalFunction: 4,
  sourceFile: 5,
  localFunction: 6,
  assemblerModule: 10,
  moduleSection: 11,
} as const;
const ATTRIBUTE = { staticVariable: 3, line: 7, globalVariable: 8, assemblerSymbol: 19 } as const;
const HAS_ADDRESS = new Set<number>([ATTRIBUTE.staticVariable, ATTRIBUTE.globalVariable, ATTRIBUTE.assemblerSymbol]);
const UNDERSTOOD = new Set<number>(Object.values(BLOCK));
const BYTE_TYPE = 3;
const MAX_NESTING = 200;

/** Gathers names, their attributes and their values, which the public and the debug part both write in that order. */
export class AbsNames {
  readonly symbols: AbsSymbol[] = [];
  readonly lines: ForeignLine[] = [];
  readonly pieceEnds: number[] = [];
  private readonly names = new Map<number, string>();
  private attribute: number[] = [];

  constructor(private readonly reader: Ieee695Reader) {}

  readPublicPart(end: number): void {
    while (this.reader.offset < end) this.readRecord('I');
  }

  readDebugPart(end: number): void {
    while (this.reader.offset < end) this.readBlock(end, 0);
  }

  private readBlock(limit: number, depth: number): void {
    const { reader } = this;
    const start = reader.offset;
    if (!reader.accept(RECORD.blockStart)) reader.fail('the debug information is damaged: expected a block');
    const kind = reader.number();
    const end = start + reader.number();
    if (end <= reader.offset || end > limit || depth > MAX_NESTING) {
      reader.fail('the debug information is damaged: a block has the wrong size');
    }
    if (kind === BLOCK.moduleSection) return this.readModuleSection(end);
    if (UNDERSTOOD.has(kind)) {
      const name = reader.name();
      if (kind === BLOCK.assemblerModule) {
        reader.name();
        reader.number();
        reader.name();
      }
      if (kind === BLOCK.globalFunction || kind === BLOCK.localFunction) this.readFunction(name);
      else this.readContents(end, depth, kind === BLOCK.sourceFile ? name : undefined);
    }
    reader.offset = end;
    reader.skipFields();
  }

  /** One module's share of a section. Its type, index and address follow its name, and its size the block's end. */
  private readModuleSection(end: number): void {
    const { reader } = this;
    reader.name();
    const address = reader.numbers().at(2);
    const size = reader.accept(RECORD.blockEnd) ? reader.numbers().at(0) : undefined;
    if (address !== undefined && size !== undefined) this.pieceEnds.push(address + size);
    checkSize(this.pieceEnds.length, reader.fail);
    reader.offset = end;
    reader.skipFields();
  }

  /** Its stack size, type and address follow its name. What is inside lives in registers and on the stack. */
  private readFunction(name: string): void {
    const address = this.reader.numbers().at(2);
    if (name !== '' && address !== undefined) this.symbols.push({ name, value: address });
  }

  private readContents(end: number, depth: number, sourceFile?: string): void {
    const { reader } = this;
    reader.skipFields();
    while (reader.offset < end && reader.peek() !== RECORD.blockEnd) {
      if (reader.peek() === RECORD.blockStart) this.readBlock(end, depth + 1);
      else this.readRecord('N', sourceFile);
    }
    if (reader.offset >= end) reader.fail('the debug information is damaged: a block has no end');
  }

  private readRecord(variable: 'I' | 'N', sourceFile?: string): void {
    const { reader } = this;
    if (reader.accept(variable === 'I' ? RECORD.publicName : RECORD.name)) {
      this.names.set(reader.number(), reader.name());
      this.attribute = [];
    } else if (reader.accept(RECORD.attribute, letter(variable))) {
      this.attribute = reader.numbers();
    } else if (reader.accept(RECORD.assign, letter(variable))) {
      this.assign(reader.number(), variable === 'I', sourceFile);
    } else {
      reader.byte();
    }
    reader.skipFields();
  }

  private assign(index: number, isPublic: boolean, sourceFile?: string): void {
    checkSize(this.lines.length + this.symbols.length + this.names.size, this.reader.fail);
    const [, type, attribute, first] = this.attribute;
    const name = this.names.get(index);
    if (sourceFile !== undefined) {
      if (attribute !== ATTRIBUTE.line || !first) return;
      this.lines.push({ file: sourceFile, line: first, address: this.reader.number(), kind: 'unknown' });
    } else if (name && (isPublic || HAS_ADDRESS.has(attribute)) && this.reader.atNumber()) {
      const reservedBytes = attribute === ATTRIBUTE.assemblerSymbol && type === BYTE_TYPE ? first : undefined;
      this.symbols.push({ name, value: this.reader.number(), reservedBytes });
    }
  }
}
