import { EXTENDED, MODE, moduloStep, PREFIX, type Form, type Slot } from '../../../chip/isa/forms';
import { fieldOfCode } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { byteString, fitsIn } from '../../expressions/values';
import { ByteBuffer } from '../../object/byte-buffer';
import type { Module } from '../module/module';
import { relocationOf } from '../module/relocation';
import type { Line } from '../syntax/line';
import type { Spelling } from '../syntax/mnemonics';
import type { Argument } from './argument';
import { addressWidth, chooseForm, distanceTo, fitsSigned, type Evaluated } from './choose';
import { explainReach } from './explain';
import { planInstruction, type InstructionPlan } from './plan';

const PREFIX_SLOTS: ReadonlySet<Slot> = new Set(['r', 'rr', 'mem', 'address', 'pointer']);
const NAME_SLOTS: ReadonlySet<Slot> = new Set(['cc', 'cr', 'F', "F'", 'SR']);
const ADDRESS_NAMES: Record<number, string> = {
  1: 'an address of 8 bits',
  2: 'an address of 16 bits',
  3: 'an address',
};
const BANKS = 4;

/** Turns a module's instructions into bytes. A value that does not fit is reported, and the length stays the same. */
export class Encoder {
  private readonly out = new ByteBuffer();
  /** The instruction's bytes follow from its text alone. */
  private isConstant = false;
  private readonly isSymbol = (name: string) => this.module.symbols.find(name) !== undefined;

  constructor(private readonly module: Module) {}

  assemble(spelling: Spelling): void {
    const { module, out } = this;
    const { line } = module.statement;
    const { syntax } = module.settings;
    // An observer wants to see the operands' values.
    const known = module.observer ? undefined : line.constantBytes(syntax);
    out.length = 0;
    if (known === undefined) {
      const problemsBefore = module.problems.count;
      const plan = this.assembleAnew(line, spelling);
      if (this.isConstant && plan === line.plan && module.problems.count === problemsBefore && !module.observer)
        line.keepConstantBytes(byteString(out.bytes, out.length), syntax);
    } else out.appendString(known);
    module.location.emit(out.bytes, out.length, 'code');
  }

  private assembleAnew(line: Line, spelling: Spelling): InstructionPlan {
    const { module } = this;
    module.build.budget.spend(line.plan ? 1 : 5 + line.restLength / 8);
    const plan = (line.plan as InstructionPlan | undefined) ?? planInstruction(line, spelling, this.isSymbol);
    module.needSection();
    // Whether J and CAL are relative depends on where they stand.
    this.isConstant = plan.mnemonic !== 'j' && plan.mnemonic !== 'cal';
    const general = plan.forms[plan.forms.length - 1].slots;
    const skipped = plan.given.length - general.length;
    const values = plan.given.map((argument, index) =>
      this.evaluate(argument, index < skipped ? undefined : general[index - skipped], plan),
    );
    this.encode(chooseForm(plan, values, module), plan, values);
    return plan;
  }

  private evaluate(argument: Argument, slot: Slot | undefined, plan: InstructionPlan): Evaluated {
    const { module } = this;
    const isName = slot === undefined ? argument.condition !== undefined : NAME_SLOTS.has(slot);
    const operand =
      isName || (argument.special && plan.forms[0].slots[0] === argument.special) ? undefined : argument.value;
    if (!operand) return { argument, value: 0, unknown: false, relocation: undefined };
    const written = module.evaluator.integer(operand);
    // Addresses are computed in 32 bits, so 0FFFFFFFFH is a displacement of -1.
    const value = argument.address?.mode === 'based' && written > 0 && written < 2 ** 32 ? written | 0 : written;
    const { unknown, isConstant } = module.evaluator;
    this.isConstant &&= isConstant;
    return { argument, value, unknown, relocation: relocationOf(operand, module) };
  }

  private check({ value, unknown, argument }: Evaluated, min: number, max: number, what: string): number {
    if (!unknown) this.module.problems.checkRange(value, min, max, what, argument.value ?? argument.field);
    return value;
  }

  private encode(form: Form, plan: InstructionPlan, values: readonly Evaluated[]): void {
    const { out } = this;
    const { slots } = form;
    const skipped = values.length - slots.length;
    if (skipped > 0 && values[0].argument.condition === undefined)
      this.check(values[0], 1, 1, 'the count of a shift in memory');

    const inPrefix = slots.findIndex((slot) => PREFIX_SLOTS.has(slot));
    if (inPrefix < 0) {
      if (form.prefixes) out.put(form.prefixes[0]);
    } else if (plan.mnemonic === 'ldar') {
      out.put(PREFIX.destination + MODE.extended);
      out.put(EXTENDED.pcRelative);
      this.relative(values[1], 2, plan);
    } else this.prefix(form, slots[inPrefix], values[inPrefix + skipped]);

    const opcodeAt = out.length;
    out.put(form.opcode);
    for (let index = 0; index < slots.length; index++) {
      const bits = this.operand(form, slots[index], values[index + skipped], plan);
      out.bytes[opcodeAt] |= bits;
    }
  }

  private prefix(form: Form, slot: Slot, operand: Evaluated): void {
    const { out } = this;
    const sizeIndex = form.size >> 1;
    const { register, address } = operand.argument;
    if (register) {
      const field = fieldOfCode(register.code, form.size);
      out.put(field === undefined ? PREFIX.registerCode[sizeIndex] : PREFIX.register[sizeIndex] + field);
      if (field === undefined) out.put(register.code);
      return;
    }
    const isSource = form.map === 'source';
    const indirect = isSource ? PREFIX.sourceIndirect[sizeIndex] : PREFIX.destinationIndirect;
    const general = isSource ? PREFIX.source[sizeIndex] : PREFIX.destination;
    const { mode, base, index, hasStep } = address!;
    if (slot === 'pointer') out.put(indirect + fieldOfCode(base!.code, 4)!);
    else if (mode === 'absolute') {
      const width = addressWidth(operand, this.module);
      out.put(general + MODE.absolute8 + width - 1);
      this.absolute(operand, width);
    } else if (mode === 'based') this.based(operand, indirect, general);
    else if (index) {
      out.put(general + MODE.extended);
      out.put(index.size === 1 ? EXTENDED.byteIndex : EXTENDED.wordIndex);
      out.put(base!.code);
      out.put(index.code);
    } else {
      const step = hasStep ? operand.value : form.size || 1;
      const isValid = step === 1 || step === 2 || step === 4;
      if (!isValid && !operand.unknown)
        this.module.problems.error('value-out-of-range', 'the step must be 1, 2 or 4', operand.argument.field);
      out.put(general + (mode === 'decrement' ? MODE.decrement : MODE.increment));
      out.put(base!.code + (isValid ? step >> 1 : 0));
    }
  }

  /** Call before the value is put. */
  private noteField({ relocation }: Evaluated, size: number, isRelative = false): void {
    if (relocation) this.module.observer?.addressField?.(this.out.length, size, isRelative);
  }

  private absolute(operand: Evaluated, width: number): void {
    this.noteField(operand, width);
    this.out.put(this.check(operand, 0, ADDRESS_MASK >> (24 - 8 * width), ADDRESS_NAMES[width]), width);
  }

  private based(operand: Evaluated, indirect: number, general: number): void {
    const { out } = this;
    const { argument, value, relocation } = operand;
    const { base, width: forced } = argument.address!;
    const field = fieldOfCode(base!.code, 4);
    // AS drops a displacement of 0; asm900 is reported to keep one that is written.
    const isNone = this.module.dialect === 'as' ? value === 0 : argument.value === undefined;
    const needed = relocation?.width ? Math.min(relocation.width, 2) : isNone ? 0 : fitsSigned(value, 1) ? 1 : 2;
    const width = forced ?? needed;
    if (field !== undefined && width < 2) {
      out.put(indirect + 8 * width + field);
      if (width === 1) out.put(this.check(operand, -0x80, 0x7f, 'a displacement of 8 bits'));
      return;
    }
    if (forced === 1)
      this.module.problems.error(
        'bad-operands',
        `${base!.name} has no form with a displacement of 8 bits`,
        argument.field,
      );
    out.put(general + MODE.extended);
    out.put(base!.code + Math.min(width, 1));
    if (width > 0) out.put(this.check(operand, -0x8000, 0x7fff, 'a displacement'), 2);
  }

  private relative(operand: Evaluated, width: number, { mnemonic }: InstructionPlan): void {
    const { module, out } = this;
    const { value, unknown } = operand;
    this.noteField(operand, width, true);
    const distance = distanceTo(value, module.location.pc + out.length + width);
    out.put(distance, width);
    this.isConstant = false;
    if (unknown) return;
    const { problems, statement, dialect } = module;
    if (!fitsSigned(distance, width)) {
      problems.error('jump-out-of-range', explainReach(mnemonic, distance, width), statement.line.mnemonic);
    } else if (mnemonic === 'jrl' && dialect === 'as' && fitsSigned(distance, 1)) {
      problems.warning(
        'needless-long-jump',
        'JR would reach this target, and is a byte shorter',
        statement.line.mnemonic,
      );
    }
  }

  private immediate(form: Form, operand: Evaluated, size: number): void {
    const { problems, statement, dialect } = this.module;
    const { value, unknown, argument } = operand;
    this.noteField(operand, size);
    this.out.put(value, size);
    if (unknown || fitsIn(value, size, dialect)) return;
    const hasRegister = form.slots.some((slot) => /^r/i.test(slot));
    const isByteByDefault = size === 1 && !hasRegister && statement.line.name === form.mnemonic;
    problems.checkFits(value, size, argument.field, isByteByDefault ? `; for a word, write ${form.mnemonic}w` : '');
  }

  /** Writes what follows the opcode, and gives the bits that go into it. */
  private operand(form: Form, slot: Slot, operand: Evaluated, plan: InstructionPlan): number {
    const { out, module } = this;
    const { argument, value } = operand;
    switch (slot) {
      case 'R':
      case 'RR':
        return fieldOfCode(argument.register!.code, form.size)!;
      case 'cc':
        return argument.condition!;
      case '#0-7':
        return this.check(operand, 0, 7, form.map === 'destination' ? 'a bit number in memory' : 'the number') & 7;
      case '#1-8':
        return this.check(operand, 1, 8, 'the step') & 7;
      case '#':
        this.immediate(form, operand, form.size);
        break;
      case 'd16':
        this.immediate(form, operand, 2);
        break;
      case 'bit':
        out.put(this.check(operand, 0, 8 * form.size - 1, 'the bit number'));
        break;
      case 'count':
        out.put(this.check(operand, 1, 16, 'the shift count') & 15);
        break;
      case 'level':
        out.put(this.check(operand, 0, 7, 'the interrupt level'));
        break;
      case 'bank':
        out.put(this.check(operand, 0, BANKS - 1, 'the bank'));
        break;
      case 'modulus': {
        const step = moduloStep(form.mnemonic);
        const isValid = value > step && value <= 0x10000 && (value & (value - 1)) === 0;
        if (!isValid && !operand.unknown)
          module.problems.error(
            'value-out-of-range',
            `the modulus must be a power of two from ${2 * step} to 65536`,
            argument.field,
          );
        out.put(value - step, 2);
        break;
      }
      case 'cr':
        out.put(argument.control!.code);
        break;
      case '(#8)':
        this.absolute(operand, 1);
        break;
      case '(#16)':
        if (!operand.unknown && (value > 0xffff || argument.address!.width === 3)) {
          module.problems.error(
            'bad-operands',
            'LD from memory to memory needs a 16-bit absolute address on one side',
            argument.field,
          );
        }
        out.put(this.check(operand, 0, ADDRESS_MASK, 'an address'), 2);
        break;
      case 'abs16':
      case 'abs24':
        this.absolute(operand, slot === 'abs16' ? 2 : 3);
        break;
      case 'rel8':
      case 'rel16':
        this.relative(operand, slot === 'rel8' ? 1 : 2, plan);
        break;
    }
    return 0;
  }
}
