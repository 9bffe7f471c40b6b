import type { Guard } from '../../../base/guard';
import { FORMS } from '../../../chip/isa/forms';
import { flowOf, lastOperand, type Instruction, type Operand } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { SFR_END } from '../../../chip/memory-map';
import type { Chip } from '../../core/chip';
import { PAGE_SHIFT } from '../../state/linear-memory';
import { STEP } from '../../time/trace';
import { DEVICE_USE, deviceUseOf } from '../codegen/device-use';
import type { InstructionBuilder, InstructionEmitter } from '../codegen/instruction-builder';
import { SPECIAL_ENTRY } from '../codegen/layout';
import { checkPreconditions } from '../codegen/preconditions';
import { emitterFor } from '../emitters';

/** The entries from here on are the regions'. */
export const MAX_SHAPES = 0x4000;

const FORM_NUMBERS = new Map(FORMS.map((form, index) => [form, index]));

/** A rotation through the carry is written out step by step. */
export function hasFixedCount({ mnemonic }: Instruction): boolean {
  return mnemonic === 'rl' || mnemonic === 'rr';
}

/** All instructions that differ only in what their records hold. One handler runs them all. */
export class Shape {
  /** Undefined for one that is left to the interpreter. */
  readonly emitter: InstructionEmitter | undefined;
  /** Which operand's value is the record's wide one. */
  readonly isFirstWide: boolean;
  /** The next instruction may never run. */
  readonly endsBlock: boolean;
  readonly usesDevice: boolean;
  /** How often the interpreter has run it for want of a handler. */
  misses = 0;

  constructor(
    readonly entry: number,
    /** The first instruction of this shape. */
    readonly example: Instruction,
    /** A `DEVICE_USE` for each operand. */
    readonly deviceUses: readonly [number, number],
    /** It jumps within its page. */
    readonly isNear: boolean,
    /** Of the breakpoint that it stands on. */
    private readonly guard: Guard | undefined,
  ) {
    const { mnemonic, form, second } = example;
    this.usesDevice = deviceUses.some((use) => use !== DEVICE_USE.none);
    // A division may take a side exit after it has read its divisor.
    const divides = mnemonic === 'div' || mnemonic === 'divs';
    this.emitter = entry >= MAX_SHAPES || (divides && this.usesDevice) ? undefined : emitterFor(example);
    this.isFirstWide = second.kind === 'none' || second.kind === 'register' || form.slots[0] === 'mem';
    this.endsBlock = flowOf(example) !== 'next' || mnemonic === 'halt';
  }

  /** Writes an instruction of this shape, up to where it goes on to the next. */
  write(builder: InstructionBuilder): void {
    checkPreconditions(builder, this.guard);
    this.emitter!(builder);
    builder.finish(STEP.plain);
  }
}

/** Sorts instructions by shape, and numbers the shapes in the order in which they turn up. */
export class Shapes {
  private readonly byKey = new Map<number, Shape>();
  private readonly guarded = new WeakMap<Guard, Map<number, Shape>>();
  private readonly byEntry = new Array<Shape | undefined>(SPECIAL_ENTRY.count).fill(undefined);

  constructor(private readonly chip: Chip) {}

  withEntry(entry: number): Shape | undefined {
    return this.byEntry[entry];
  }

  /** `pointer` is an operand that has been seen to lead to a device. */
  of(instruction: Instruction, guard: Guard | undefined, pointer: Operand | undefined): Shape {
    const { form, length, first, second, address } = instruction;
    const firstUse = first === pointer ? DEVICE_USE.checked : this.deviceUse(instruction, first);
    const secondUse = second === pointer ? DEVICE_USE.checked : this.deviceUse(instruction, second);
    const last = lastOperand(instruction);
    const isNear = last.kind === 'target' && last.value >> PAGE_SHIFT === address >> PAGE_SHIFT;
    const operands = (detailOf(instruction, first) << 5) | detailOf(instruction, second);
    const traits = (firstUse << 3) | (secondUse << 1) | (isNear ? 1 : 0);
    const key = (FORM_NUMBERS.get(form)! << 18) | (length << 15) | (operands << 5) | traits;
    const byKey = guard ? this.withGuard(guard) : this.byKey;
    let shape = byKey.get(key);
    if (!shape) {
      shape = new Shape(this.byEntry.length, instruction, [firstUse, secondUse], isNear, guard);
      byKey.set(key, shape);
      this.byEntry.push(shape);
    }
    return shape;
  }

  private withGuard(guard: Guard): Map<number, Shape> {
    if (!this.guarded.has(guard)) this.guarded.set(guard, new Map());
    return this.guarded.get(guard)!;
  }

  private deviceUse(instruction: Instruction, operand: Operand): number {
    const namesSfr = operand.kind === 'memory' && operand.mode === 'absolute' && operand.value < SFR_END;
    return namesSfr ? deviceUseOf(this.chip, instruction, operand) : DEVICE_USE.none;
  }
}

/** What a handler, or the choice of its emitter, takes for granted about an operand beyond its form. Below 32. */
function detailOf(instruction: Instruction, { kind, register, mode, value, width }: Operand): number {
  if (kind === 'register') return (register & 3) | (register >= REG.XSP ? 4 : 0);
  if (kind === 'immediate') return hasFixedCount(instruction) ? value : 0;
  if (kind === 'condition') return value;
  if (kind !== 'memory' || mode === 'absolute') return 0;
  const isStepped = mode === 'increment' || mode === 'decrement';
  const stack = register >= REG.XSP && (isStepped || instruction.mnemonic === 'lda') ? 16 : 0;
  if (isStepped) return stack | (mode === 'increment' ? 8 : 12) | (Math.abs(value) >> 1);
  return stack | (mode === 'indexed' ? 2 + value : width === 0 ? 1 : 2);
}
