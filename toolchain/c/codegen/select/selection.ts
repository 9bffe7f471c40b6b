// The state of instruction selection, and the ways to get a value as an operand.
import { ADDRESS_MASK } from '../../../../chip/memory-map';
import type { SfrFinder } from '../../../../chip/sfr/access-checks';
import type { GlobalSymbol, Origin, Value, Width } from '../../ir/ir';
import { isComputed, isConstant } from '../../ir/values';
import {
  immediate,
  Instruction,
  isPlain,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  type Memory,
  narrowed,
  type Operand,
  type RegisterPart,
} from '../machine/machine';
import { Timing } from './schedule';

export interface Environment {
  /** By its name in assembly. */
  helper(name: string): GlobalSymbol;
  newTable(): GlobalSymbol;
  readonly sfrAt: SfrFinder;
  /** What a call of it may change. */
  clobbersOf(callee: GlobalSymbol | undefined): number;
}

/** Code that never runs may reach far outside an object, where no displacement or address would fit. */
const MAX_STRAY_OFFSET = 0x1000;
const MAX_SYMBOL_OFFSET = 0x10000;

export class Selection {
  block!: MachineBlock;
  origin: Origin | undefined;
  private readonly results: (RegisterPart | undefined)[];
  /** Variables whose value has not been made yet. */
  private waitingBinds: Value[] = [];

  constructor(
    readonly fn: MachineFunction,
    readonly environment: Environment,
    readonly timing: readonly Timing[],
    /** Emits the instructions for an operation, and gives where its result is. */
    private readonly select: (value: Value) => RegisterPart | undefined,
  ) {
    this.results = new Array<undefined>(timing.length);
  }

  emit(op: MachineOp, size: Width, a?: Operand, b?: Operand): Instruction {
    const instruction = new Instruction(op, size, a, b, this.origin);
    this.block.instructions.push(instruction);
    return instruction;
  }

  isMade(value: Value): boolean {
    return this.results[value.id] !== undefined;
  }

  setResult(value: Value, result: RegisterPart | undefined): void {
    this.results[value.id] = result;
  }

  make(value: Value): void {
    const { origin } = this;
    this.origin = value.origin;
    this.results[value.id] = this.select(value);
    this.origin = origin;
    if (this.waitingBinds.length === 0) return;
    for (const bind of this.waitingBinds) if (bind.args[0] === value) this.bind(bind);
  }

  bind(bind: Value): void {
    const { local, constant, args } = bind;
    const [value] = args;
    const known = isConstant(value)
      ? immediate(value.constant)
      : isComputed(value)
        ? this.results[value.id]
        : undefined;
    const instruction = this.emit('bind', value.width as Width, known);
    instruction.local = local;
    instruction.amount = constant;
    this.waitingBinds = this.waitingBinds.filter((other) => other.local !== local || other.constant !== constant);
    if (!known && isComputed(value)) this.waitingBinds.push(bind);
  }

  startBlock(block: MachineBlock): void {
    this.block = block;
    this.waitingBinds = [];
  }

  /** Whether the value has been left for its user to take apart. */
  waits(value: Value, op?: Value['op']): boolean {
    return isComputed(value) && this.timing[value.id] === Timing.WithUser && (op === undefined || value.op === op);
  }

  /** It must not be changed, and goes with any other operand. */
  register(value: Value): RegisterPart {
    if (!isComputed(value)) return this.copy(value);
    if (!this.isMade(value)) this.make(value);
    return this.results[value.id]!;
  }

  registerOrImmediate(value: Value): Operand {
    if (value.op === 'constant') return immediate(value.constant);
    return value.op === 'global'
      ? { kind: 'immediate', value: value.constant, symbol: value.symbol }
      : this.register(value);
  }

  operand(value: Value): Operand {
    return this.waits(value, 'load') ? this.memory(value) : this.registerOrImmediate(value);
  }

  /** In a new register, which may be changed. */
  copy(value: Value): RegisterPart {
    const result = this.fn.newRegister(value.width as Width);
    this.move(result, value);
    return result;
  }

  move(to: RegisterPart, value: Value): Instruction {
    if (value.op === 'undefined') return this.emit('define', to.size, to);
    if (value.op === 'slot') return this.emit('lda', 4, to, this.address(value, 0));
    return this.emit('ld', to.size, to, isPlain(to) ? this.operand(value) : this.registerOrImmediate(value));
  }

  copyOperand(operand: Operand, size: Width): RegisterPart {
    const result = this.fn.newRegister(size);
    this.emit('ld', size, result, operand);
    return result;
  }

  /** Part of a value. The low word of a register needs no move. */
  part(whole: RegisterPart, size: Width, skipped = 0): RegisterPart {
    const part = narrowed(whole, size, skipped);
    return isPlain(part) ? part : this.copyOperand(part, size);
  }

  /** Of a load or a store. */
  memory({ args, constant, isVolatile }: Value): Memory {
    const address = this.address(args[0], constant);
    return isVolatile ? { ...address, isVolatile } : address;
  }

  address(base: Value, displacement: number): Memory {
    const offset = (base.constant + displacement) | 0;
    if (base.op === 'constant') return { kind: 'memory', offset: offset & ADDRESS_MASK };
    if (base.op === 'global') {
      if (offset > -MAX_STRAY_OFFSET && offset < MAX_SYMBOL_OFFSET)
        return { kind: 'memory', symbol: base.symbol, offset };
      return {
        kind: 'memory',
        base: this.copyOperand({ kind: 'immediate', value: offset, symbol: base.symbol }, 4),
        offset: 0,
      };
    }
    if (base.op === 'slot') {
      if (Math.abs(offset) <= base.slot!.size + MAX_STRAY_OFFSET) return { kind: 'memory', slot: base.slot, offset };
      const pointer = this.fn.newRegister(4);
      this.emit('lda', 4, pointer, { kind: 'memory', slot: base.slot, offset: 0 });
      this.emit('add', 4, pointer, immediate(offset));
      return { kind: 'memory', base: pointer, offset: 0 };
    }
    if (displacement === 0 && this.waits(base, 'add')) {
      const index = base.args.find((argument) => this.waits(argument, 'sext'));
      if (index) {
        const pointer = this.register(base.args[index === base.args[0] ? 1 : 0]);
        return { kind: 'memory', base: pointer, index: this.register(index.args[0]), offset: 0 };
      }
    }
    return { kind: 'memory', base: this.register(base), offset: displacement };
  }
}
