import type { Slot } from '../../../chip/isa/forms';
import type { Instruction, Operand } from '../../../chip/isa/instruction';
import { ADDRESS_MASK, SFR_END } from '../../../chip/memory-map';
import { registerOffset } from '../../cpu/cpu';
import { PAGE_SHIFT } from '../../state/linear-memory';
import type { Shape } from './shape';

/** Where an operand's value is in an instruction's bytes. With a width of 0 it is always `fixed`. */
export class ValueField {
  /** For a jump, whose field is a distance: the length of the instruction. Else 0. */
  relativeTo = 0;
  /** It is an address, and whether that names an SFR is not the template's to say. */
  mayNameSfr = false;
  private readonly unusedBits: number;
  private readonly mask: number;

  constructor(
    readonly offset: number,
    readonly width: number,
    isSigned: boolean,
    private readonly fixed = 0,
  ) {
    this.unusedBits = 32 - 8 * width;
    this.mask = isSigned ? -1 : (-1 >>> this.unusedBits) | 0;
  }

  /** `location` is the linear memory offset of the instruction at `address`. */
  read(view: DataView, location: number, address: number): number {
    if (this.width === 0) return this.fixed;
    const value = ((view.getInt32(location + this.offset, true) << this.unusedBits) >> this.unusedBits) & this.mask;
    return this.relativeTo === 0 ? value : (address + this.relativeTo + value) & ADDRESS_MASK;
  }
}

/** What the decoder makes of every instruction that has certain bytes outside its values, in one register bank. */
export class Template {
  readonly length: number;
  readonly states: number;
  readonly firstRegister: number;
  readonly secondRegister: number;
  private readonly jumps: boolean;
  private shape: Shape | undefined = undefined;
  private nearShape: Shape | undefined = undefined;

  constructor(
    { length, states, first, second }: Instruction,
    bank: number,
    /** As a record holds them. */
    readonly wide: ValueField,
    readonly narrow: ValueField,
  ) {
    this.length = length;
    this.states = states;
    this.firstRegister = registerOffset(first.register, bank);
    this.secondRegister = registerOffset(second.register, bank);
    this.jumps = first.kind === 'target' || second.kind === 'target';
  }

  /** Undefined where only the decoder can tell. */
  shapeFor(address: number, wide: number): Shape | undefined {
    if (this.wide.mayNameSfr && wide < SFR_END) return undefined;
    return this.jumps && wide >> PAGE_SHIFT === address >> PAGE_SHIFT ? this.nearShape : this.shape;
  }

  addShape(shape: Shape): void {
    if (shape.isNear) this.nearShape = shape;
    else this.shape = shape;
  }
}

const NO_CHOICE = -1;

/** One step in the search for a template. */
class Choice {
  readonly byByte: (Choice | undefined)[];
  template: Template | undefined = undefined;

  /** Of the byte that chooses. The last step has a template instead. */
  constructor(readonly offset: number) {
    this.byByte = new Array<Choice | undefined>(offset === NO_CHOICE ? 0 : 256);
  }
}

const BANKS = 4;
/** Slots of one byte after the opcode that take few values. A template serves one of those. */
const SMALL_SLOTS: readonly Slot[] = ['bit', 'count', 'level', 'bank', 'cr'];

/**
 * Remembers what the decoder has found, so that most instructions get their records without it. That matters most
 * while the engine has yet to optimise the decoder, which is when a program meets most of its code.
 */
export class Templates {
  private readonly roots = Array.from({ length: BANKS }, () => new Choice(0));

  constructor(private readonly bytes: Uint8Array) {}

  find(location: number, bank: number): Template | undefined {
    let choice: Choice | undefined = this.roots[bank];
    while (choice !== undefined && choice.offset !== NO_CHOICE)
      choice = choice.byByte[this.bytes[location + choice.offset]];
    return choice?.template;
  }

  /** `shape` must be what the instruction alone gives: with no breakpoint, and no pointer to a device. */
  learn(instruction: Instruction, shape: Shape, location: number, bank: number): void {
    const known = this.find(location, bank);
    if (known) return known.addShape(shape);
    const fields = fieldsOf(instruction, bank);
    if (!fields) return;
    const [wide, narrow] = shape.isFirstWide ? fields : [fields[1], fields[0]];
    if (narrow.mayNameSfr) return;
    const isValue = (at: number) => fields.some(({ offset, width }) => at >= offset && at < offset + width);
    let choice = this.roots[bank];
    while (choice.offset !== NO_CHOICE) {
      let next = choice.offset + 1;
      while (isValue(next)) next++;
      choice = choice.byByte[this.bytes[location + choice.offset]] ??= new Choice(
        next < instruction.length ? next : NO_CHOICE,
      );
    }
    choice.template = new Template(instruction, bank, wide, narrow);
    choice.template.addShape(shape);
  }
}

/** Of both operands. Undefined where a value is more than a number in the bytes. */
function fieldsOf(instruction: Instruction, bank: number): [ValueField, ValueField] | undefined {
  const { mnemonic, form, length, first, second } = instruction;
  if (mnemonic === 'ldar' || form.slots.includes('modulus')) return undefined;
  const secondAt = length - bytesAfterOpcode(form.slots.at(1), second);
  const firstAt = secondAt - bytesAfterOpcode(form.slots.at(0), first);
  const fieldOf = (slot: Slot | undefined, operand: Operand, at: number) => {
    const { kind, mode, value, index } = operand;
    const isInPrefix = slot === 'mem' || slot === 'address';
    const width = isInPrefix ? operand.width : SMALL_SLOTS.includes(slot!) ? 0 : bytesAfterOpcode(slot, operand);
    const isRelative = slot === 'rel8' || slot === 'rel16';
    const isSigned = isRelative || slot === 'd16' || mode === 'based';
    // A prefix ends with its value, just before the opcode.
    const offset = isInPrefix ? firstAt - 1 - width : at;
    const field = new ValueField(offset, width, isSigned, mode === 'indexed' ? registerOffset(index, bank) : value | 0);
    if (isRelative) field.relativeTo = length;
    field.mayNameSfr = kind === 'memory' && mode === 'absolute';
    return field;
  };
  return [fieldOf(form.slots.at(0), first, firstAt), fieldOf(form.slots.at(1), second, secondAt)];
}

function bytesAfterOpcode(slot: Slot | undefined, { size, width }: Operand): number {
  if (slot === undefined || slot === 'mem' || slot === 'address') return 0;
  if (slot === '#' || slot === 'd16') return size;
  return SMALL_SLOTS.includes(slot) ? 1 : width;
}
