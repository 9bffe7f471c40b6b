// Inline assembly, and the registers that C names as variables.
import { CURRENT_BANK, registerNamed } from '../../../chip/isa/registers';
import type { Assembly } from '../frontend/ast';
import { append } from '../ir/graph';
import type { Block, Value, Width } from '../ir/ir';
import { maskOf, SCRATCH, XIZ, XSP } from '../ir/registers';
import { type Address, type Builder, displaced } from './builder';

/** Lines that change no register and name nothing, so that they may be copied and need no frame of a fixed shape. */
const HARMLESS = /^(\s*(nop|halt|di|ei(\s+\d)?)?\s*(;.*)?)$/i;
const NAMES_XIZ = /\b[xq]?iz[lh]?\b/i;

export function emitAssembly(b: Builder, text: string, clobbers = 0, saved = 0): Value {
  const value = b.emit('assembly', 0, []);
  value.assembly = { text, inputs: [], clobbers, saved };
  return value;
}

/** One 32-bit register, of which C names parts. */
interface NamedRegister {
  readonly copy: Address;
  start: number;
  width: Width;
  isWritten: boolean;
}

/**
 * A register that the allocator hands out is kept in a variable, which is moved into it before each run of assembly
 * statements and out of it afterwards. It also has the register's value at the entry, and gives it at the return.
 */
export class InlineAssembler {
  private readonly named = new Map<number, NamedRegister>();
  private readonly statements = new Set<Value>();

  /** `isWholeBody`: the function is only assembly, and gets no prologue. */
  constructor(
    private readonly b: Builder,
    private readonly isWholeBody: boolean,
  ) {}

  statement({ text, savesRegisters }: Assembly): void {
    const isHarmless = text.split('\n').every((line) => HARMLESS.test(line));
    const clobbers = isHarmless ? 0 : SCRATCH | (NAMES_XIZ.test(text) ? maskOf(XIZ) : 0);
    this.b.fn.reliesOnFrame ||= !isHarmless;
    this.statements.add(emitAssembly(this.b, text, clobbers, savesRegisters && !this.isWholeBody ? clobbers : 0));
  }

  read(name: string, width: Width): Value {
    const copy = this.copyOf(name, false);
    if (copy) return this.b.load(copy, width);
    const value = this.b.emit('read-register', width, []);
    value.text = name;
    return value;
  }

  write(name: string, value: Value): void {
    const copy = this.copyOf(name, true);
    if (copy) this.b.store(copy, value);
    else this.b.emit('write-register', 0, [value]).text = name;
  }

  private copyOf(name: string, isWrite: boolean): Address | undefined {
    const { code, size } = registerNamed(name) ?? { code: 0, size: 4 };
    const start = code - CURRENT_BANK;
    this.b.fn.reliesOnFrame ||= start >= 0;
    if (start < 0 || start >= XSP) return undefined;
    const whole = start & ~3;
    const register = this.named.get(whole) ?? { copy: this.b.temporary(4), start, width: size, isWritten: false };
    if (register.start !== start || register.width !== size) {
      register.width = Math.max(register.start + register.width, start + size) > whole + 2 ? 4 : 2;
      register.start = whole;
    }
    register.isWritten ||= isWrite;
    this.named.set(whole, register);
    return displaced(register.copy, start - whole);
  }

  /** Called in the exit block, before the return. */
  finish(): void {
    if (this.named.size === 0) return;
    const { b } = this;
    const exit = b.block;
    this.statements.add(emitAssembly(b, ''));
    for (const block of b.fn.blocks) this.addMoves(block);
    b.block = exit;
  }

  private addMoves(block: Block): void {
    const { b } = this;
    const { instructions } = block;
    const registers = [...this.named.values()];
    const written = registers.filter(({ isWritten }) => isWritten);
    const placeOf = ({ copy, start }: NamedRegister) => displaced(copy, start & 3);
    const take = (values: Value[]) => values.forEach((value, index) => b.store(placeOf(registers[index]), value));
    block.instructions = [];
    b.block = block;
    b.origin = undefined;
    if (block === b.fn.blocks[0]) take(registers.map(({ start, width }) => b.parameter(start, width)));
    instructions.forEach((value, index) => {
      const isStatement = this.statements.has(value);
      if (isStatement) b.origin = value.origin;
      if (isStatement && !this.statements.has(instructions[index - 1])) {
        value.args = written.map((register) => b.load(placeOf(register), register.width));
        value.assembly = { ...value.assembly!, inputs: written.map(({ start }) => start) };
      }
      append(block, value);
      if (isStatement && !this.statements.has(instructions[index + 1]))
        take(registers.map(({ start, width }) => b.furtherResult(value, start, width)));
    });
  }
}
