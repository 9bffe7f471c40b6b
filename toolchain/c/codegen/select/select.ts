// Turns a function of the intermediate form into instructions over virtual registers.
import { signed } from '../../ir/arithmetic';
import { addPreheaders, Dominators, findLoops, preheaderOf, splitEdge } from '../../ir/graph';
import type { Block, IrFunction, Value, Width } from '../../ir/ir';
import { RESULT_REGISTERS } from '../../ir/registers';
import { countUses, isComputed } from '../../ir/values';
import { immediate, MachineBlock, MachineFunction, type Memory, type RegisterPart } from '../machine/machine';
import { selectArithmetic } from './arithmetic';
import { moveToRegisters, readRegister, selectAssembly, selectCall, takeFromRegisters, writeRegister } from './calls';
import { emitTest } from './conditions';
import { emitBlockMove, selectClear, selectStore } from './memory';
import { scheduleValues, Timing } from './schedule';
import { type Environment, Selection } from './selection';

const LOOP_WEIGHT = 6;
const MAX_FREQUENCY = LOOP_WEIGHT ** 6;
const MAX_STEP = 8;

/** The moves for a phi need a block that only their edge passes. */
function splitCriticalEdges(fn: IrFunction): void {
  fn.blocks = fn.blocks.flatMap((block) => {
    const critical = block.successors.length > 1 ? block.successors.filter(({ phis }) => phis.length > 0) : [];
    return [block, ...critical.map((successor) => splitEdge(fn, block, successor))];
  });
}

class FunctionSelector {
  private readonly s: Selection;
  private readonly blocks = new Map<Block, MachineBlock>();
  private readonly uses: Int32Array;
  private late: Value[] = [];

  constructor(
    private readonly fn: MachineFunction,
    environment: Environment,
  ) {
    const { ir, optimises } = fn;
    this.uses = countUses(ir);
    this.s = new Selection(fn, environment, scheduleValues(ir, optimises), (value) => this.select(value));
    fn.blocks = ir.blocks.map((_, index) => new MachineBlock(index));
    ir.blocks.forEach((block, index) => this.blocks.set(block, fn.blocks[index]));
    for (const [{ predecessors, successors, label, phis }, block] of this.blocks) {
      block.predecessors = predecessors.map((other) => this.blocks.get(other)!);
      block.successors = successors.map((other) => this.blocks.get(other)!);
      block.label = label;
      for (const phi of phis) this.s.setResult(phi, fn.newRegister(phi.width as Width));
    }
  }

  run(): void {
    const dominators = new Dominators(this.fn.ir);
    for (const loop of findLoops(dominators)) {
      const hasCall = [...loop.blocks].some(({ instructions }) =>
        instructions.some(({ op }) => op === 'call' || op === 'assembly'),
      );
      const preheader = hasCall ? undefined : preheaderOf(loop);
      for (const block of loop.blocks) {
        const machineBlock = this.blocks.get(block)!;
        machineBlock.frequency = Math.min(machineBlock.frequency * LOOP_WEIGHT, MAX_FREQUENCY);
        if (preheader) machineBlock.preheader = this.blocks.get(preheader);
      }
    }
    for (const block of dominators.order) this.selectBlock(block);
  }

  private selectBlock(block: Block): void {
    const { s } = this;
    const { instructions } = block;
    s.startBlock(this.blocks.get(block)!);
    s.origin = undefined;
    const parameters = instructions.filter(({ op }) => op === 'parameter');
    if (parameters.length > 0) takeFromRegisters(s, s.emit('define', 4), parameters);
    const results = new Map<Value, Value[]>();
    for (const value of instructions)
      if (value.op === 'result') results.set(value.args[0], [...(results.get(value.args[0]) ?? []), value]);

    for (const value of instructions.slice(0, -1)) {
      const { op, id } = value;
      s.origin = value.origin;
      if (op === 'bind') s.bind(value);
      else if (op === 'call')
        selectCall(s, value, [...(value.width && this.uses[id] > 0 ? [value] : []), ...(results.get(value) ?? [])]);
      else if (op === 'assembly') selectAssembly(s, value, results.get(value) ?? []);
      else if (s.timing[id] === Timing.Late) this.late.push(value);
      else if (s.timing[id] === Timing.Now && !s.isMade(value)) s.make(value);
    }
    s.origin = block.terminator.origin;
    this.selectTerminator(block);
  }

  private select(value: Value): RegisterPart | undefined {
    const { s } = this;
    const { args } = value;
    const width = value.width as Width;
    switch (value.op) {
      case 'load':
        return s.copyOperand(s.memory(value), width);
      case 'argument': {
        const home: Memory = { kind: 'memory', slot: value.slot, offset: value.constant, isSpill: true };
        const result = s.copyOperand(home, width);
        result.register.home = home;
        return result;
      }
      case 'store':
        return void selectStore(s, value);
      case 'copy':
        return void emitBlockMove(s, s.register(args[0]), s.register(args[1]), value.constant);
      case 'clear':
        return void selectClear(s, value);
      case 'read-register':
        return readRegister(s, value.text!, width);
      case 'write-register':
        return void writeRegister(s, value.text!, s.register(args[0]));
      case 'allocate':
        s.emit('text', 4, s.register(args[0])).text = 'sub\txsp,%';
        return readRegister(s, 'XSP', 4);
      default:
        return selectArithmetic(s, value);
    }
  }

  /** Gives those that `canFollow` holds for, which are still to be made. */
  private makeLateValues(canFollow: (value: Value) => boolean = () => false): Value[] {
    const { late, s } = this;
    this.late = [];
    for (const value of late) if (!s.isMade(value) && !canFollow(value)) s.make(value);
    return late.filter((value) => !s.isMade(value));
  }

  private selectTerminator(block: Block): void {
    const { s } = this;
    const { terminator, successors } = block;
    const { op, args } = terminator;
    if (op === 'branch') return this.selectBranch(terminator);
    this.makeLateValues();
    if (op === 'jump') {
      this.movePhiArguments(block, successors[0]);
      s.emit('jump', 4);
    } else if (op === 'return') {
      const uses = moveToRegisters(s, args, RESULT_REGISTERS);
      s.emit('return', 4).uses = uses;
    } else if (op === 'dispatch') s.emit('indirect', 4, s.register(args[0]));
    else if (op === 'switch') {
      const entry = s.copy(args[0]);
      const { symbol } = (s.block.table = { symbol: s.environment.newTable(), entries: terminator.table! });
      s.emit('sll', 4, entry, immediate(2));
      s.emit('add', 4, entry, { ...immediate(0), symbol });
      s.emit('indirect', 4, s.copyOperand({ kind: 'memory', base: entry, offset: 0 }, 4));
    } else s.emit('unreachable', 4);
  }

  /** The step of `while (n--)` or `while (*p++)` comes between the test and the jump, where the old value is dead. */
  private selectBranch(branch: Value): void {
    const { s } = this;
    const reads = (user: Value, value: Value): boolean =>
      user.args.some((argument) => argument === value || (s.waits(argument) && reads(argument, value)));
    const stepOf = ({ args, width }: Value) => signed(args[1].constant, width);
    const following = this.makeLateValues(
      (value) =>
        reads(branch, value) ||
        (value.width > 1 && Math.abs(stepOf(value)) <= MAX_STEP && reads(branch, value.args[0])),
    );
    const condition = emitTest(s, branch);
    for (const value of following) {
      if (s.isMade(value)) continue;
      const result = s.copy(value.args[0]);
      s.emit('step', result.size, result, immediate(stepOf(value)));
      s.setResult(value, result);
    }
    s.emit('branch', 4).condition = condition;
  }

  private movePhiArguments(from: Block, { phis, predecessors }: Block): void {
    const { s } = this;
    const index = phis.length > 0 ? predecessors.indexOf(from) : -1;
    const targets = new Set(phis.map((phi) => s.register(phi).register));
    // The moves happen all at once, so a source that is also a target is set aside first.
    const sources = phis.map(({ args }) => {
      const source = isComputed(args[index]) ? s.register(args[index]) : undefined;
      if (!source || !targets.has(source.register)) return source;
      const saved = this.fn.newRegister(source.size);
      s.emit('ld', source.size, saved, source).isPhiMove = true;
      return saved;
    });
    phis.forEach((phi, at) => {
      const target = s.register(phi);
      const move = sources[at] ? s.emit('ld', target.size, target, sources[at]) : s.move(target, phi.args[index]);
      move.isPhiMove = true;
    });
  }
}

export function selectInstructions(ir: IrFunction, environment: Environment, optimises: boolean): MachineFunction {
  if (optimises) addPreheaders(ir);
  splitCriticalEdges(ir);
  const fn = new MachineFunction(ir, optimises);
  new FunctionSelector(fn, environment).run();
  return fn;
}
