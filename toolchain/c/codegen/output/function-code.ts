// Lays a function out as lines of assembly: prologue, blocks, jumps, epilogue and jump tables.
import type { FrameRow } from '../../../object/debug-model';
import { cut } from '../../ir/arithmetic';
import type { GlobalSymbol, Origin } from '../../ir/ir';
import { registerName } from '../../ir/registers';
import type { FrameLayout } from '../finish/frame';
import type { Facts } from '../finish/variables';
import {
  type Immediate,
  type Instruction,
  isNumber,
  type MachineBlock,
  type MachineFunction,
  placeOf,
} from '../machine/machine';
import { addWithoutFlags, type Code, Formatter, nameOfRegister } from './format';

/** What the debugger needs to know before a line runs. */
export interface CodeLine extends Code {
  readonly origin: Origin | undefined;
  readonly frame: Omit<FrameRow, 'start'>;
  readonly facts: Facts;
  /** It is the user's text. */
  readonly isInline?: boolean;
}

export interface Names {
  nameOf(symbol: GlobalSymbol): string;
  newLabel(): string;
}

interface Jump {
  /** Among the lines. */
  readonly index: number;
  readonly condition: string;
  readonly target: MachineBlock;
  /** The line before it counts this register down, for nothing but the jump. */
  readonly counter?: string;
}

const PAIRS = ['z nz', 'c nc', 'mi pl', 'lt ge', 'le gt', 'ule ugt'].map((pair) => pair.split(' '));
const OPPOSITE = new Map(
  PAIRS.flatMap(([a, b]): [string, string][] => [
    [a, b],
    [b, a],
  ]),
);
const MAX_JUMP_SIZE = 5;
const SHORT_REACH = 127;
/** Nothing short is trusted to jump over the user's assembly. */
const UNKNOWN_SIZE = 1000;
const NO_FACTS: Facts = [];

const makesCode = ({ op, text }: Instruction) => op !== 'bind' && op !== 'define' && (op !== 'assembly' || text !== '');

export class FunctionCode {
  readonly lines: CodeLine[] = [];
  private readonly formatter: Formatter;
  private readonly labels = new Map<MachineBlock, string>();
  private readonly starts = new Map<MachineBlock, number>();
  private readonly jumps: Jump[] = [];
  private readonly destinations = new Map<MachineBlock, MachineBlock>();
  /** How far XSP is below the base. */
  private depth = 0;
  private saved: Record<string, number> | undefined;
  private usesFramePointer = false;
  private row: CodeLine['frame'] = { offset: 0 };
  private origin: Origin | undefined;
  private facts = NO_FACTS;

  constructor(
    private readonly fn: MachineFunction,
    private readonly frame: FrameLayout,
    private readonly factsBefore: ReadonlyMap<Instruction, Facts>,
    private readonly names: Names,
  ) {
    this.formatter = new Formatter({
      ...names,
      slotAddress: (slot) =>
        frame.hasFramePointer
          ? ['xiz', frame.offsetOf(slot) + frame.savedSize]
          : ['xsp', frame.offsetOf(slot) + this.depth],
    });
    const blocks = this.reachableBlocks();
    // A label that no jump can reach still has an address.
    for (const label of fn.ir.labels) if (!blocks.some((block) => block.label === label)) this.addLabel(label.name);
    this.prologue();
    blocks.forEach((block, index) => this.addBlock(block, blocks[index + 1]));
    for (const { table, successors } of blocks) {
      if (!table) continue;
      this.addLabel(table.symbol.name);
      for (const entry of table.entries)
        this.add({ text: `\tdl\t${this.labelOf(this.destination(successors[entry]))}`, size: 4 });
    }
    this.resolveJumps();
  }

  /** Past the blocks that only jump on. Without optimisation, a `break` or `goto` stays a place to stop at. */
  private destination(start: MachineBlock): MachineBlock {
    const passed = new Set<MachineBlock>();
    let block = start;
    while (!this.destinations.has(block) && !passed.has(block)) {
      const { instructions, terminator, successors, label } = block;
      const isEmpty = terminator.op === 'jump' && instructions.find(makesCode) === terminator;
      passed.add(block);
      if (isEmpty && !label && (this.fn.optimises || !terminator.origin)) [block] = successors;
    }
    block = this.destinations.get(block) ?? block;
    for (const other of passed) this.destinations.set(other, block);
    return block;
  }

  private reachableBlocks(): MachineBlock[] {
    const reached = new Set([this.fn.blocks[0]]);
    for (const { successors } of reached) for (const successor of successors) reached.add(this.destination(successor));
    return this.fn.blocks.filter((block) => reached.has(block));
  }

  private labelOf(block: MachineBlock): string {
    if (!this.labels.has(block)) this.labels.set(block, this.names.newLabel());
    return this.labels.get(block)!;
  }

  private add({ text, size }: Code, isInline = false): void {
    const { origin, facts, saved, usesFramePointer } = this;
    const offset = usesFramePointer ? this.frame.savedSize : this.depth;
    const register = usesFramePointer ? 'XIZ' : undefined;
    if (offset !== this.row.offset || saved !== this.row.saved || register !== this.row.register)
      this.row = { register, offset, saved };
    this.lines.push({ text, size, origin, facts, frame: this.row, isInline });
  }

  private addText(mnemonic: string, operands = '', size = 1): void {
    this.add({ text: operands ? `\t${mnemonic}\t${operands}` : `\t${mnemonic}`, size });
  }

  private addLabel(name: string): void {
    this.add({ text: `${name}:`, size: 0 });
  }

  private release(amount: number): void {
    if (amount !== 0) this.add(addWithoutFlags('xsp', amount));
    this.depth -= amount;
  }

  private prologue(): void {
    const { frame } = this;
    const { registerBank = -1 } = this.fn.ir.source.type;
    if (registerBank >= 0) this.addText('ldf', String(registerBank), 2);
    if (frame.savesStatus) {
      this.addText('push', 'sr');
      this.depth += 2;
      this.addText('di', '', 2);
    }
    for (const register of frame.savedRegisters) {
      this.addText('push', nameOfRegister(register, 4));
      this.depth += 4;
      this.saved = { ...this.saved, [registerName(register, 4)]: -this.depth };
    }
    if (frame.hasFramePointer) this.addText('ld', 'xiz,xsp', 2);
    this.usesFramePointer = frame.hasFramePointer;
    this.release(-frame.slotsSize);
  }

  private epilogue(): void {
    const { frame, saved } = this;
    const { source, calleePops, stackSize } = this.fn.ir;
    if (source.isNaked) return;
    if (frame.hasFramePointer) {
      this.addText('ld', 'xsp,xiz', 2);
      this.depth = frame.savedSize;
    }
    this.release(this.depth - frame.savedSize);
    this.usesFramePointer = false;
    if (frame.savedSize + frame.slotsSize > 0) this.facts = NO_FACTS;
    for (const register of frame.savedRegisters.toReversed()) {
      this.addText('pop', nameOfRegister(register, 4));
      this.depth -= 4;
      this.saved = Object.fromEntries(Object.entries(this.saved!).slice(0, -1));
    }
    if (frame.savesStatus) this.addText('pop', 'sr');
    this.depth = 0;
    if (source.type.isInterrupt) this.addText('reti');
    else if (calleePops && stackSize > 0) this.addText('retd', String(stackSize), 3);
    else this.addText('ret');
    this.saved = saved;
    this.usesFramePointer = frame.hasFramePointer;
  }

  /** The epilogue is only `ret`, which may stand for a jump to it, and which a last call may leave to its callee. */
  private get hasBareReturn(): boolean {
    const { fn, frame } = this;
    const { source, calleePops, stackSize, reliesOnFrame } = fn.ir;
    const isSimple =
      frame.savedSize + frame.slotsSize === 0 && !(calleePops && stackSize > 0) && !source.type.isInterrupt;
    return fn.optimises && isSimple && !source.isNaked && !reliesOnFrame;
  }

  private addBlock(block: MachineBlock, next: MachineBlock | undefined): void {
    const { terminator } = block;
    const instructions = block.instructions.filter(makesCode).slice(0, -1);
    const successors = block.successors.map((successor) => this.destination(successor));
    this.depth = this.frame.savedSize + this.frame.slotsSize;
    this.origin = undefined;
    this.starts.set(block, this.lines.length);
    this.add({ text: '', size: 0 });
    if (block.label) this.addLabel(block.label.name);

    const last = instructions.at(-1);
    const exit = terminator.op === 'jump' ? successors[0].instructions.find(makesCode)! : terminator;
    const returns = exit.op === 'return' && this.hasBareReturn;
    for (const instruction of instructions) {
      this.takeState(instruction);
      if (instruction === last && returns && last.op === 'call' && this.depth === 0) {
        const [{ text, size }] = this.formatter.format(instruction);
        return this.add({
          text: text.replace(/^\t(cal|call)\t/, (_, word) => (word === 'cal' ? '\tj\t' : '\tjp\t')),
          size,
        });
      }
      // The epilogue removes the last arguments with the frame.
      if (instruction !== last || instruction.op !== 'release' || terminator.op !== 'return' || !this.fn.optimises)
        this.addInstruction(instruction);
    }

    this.takeState(terminator);
    if (terminator.op === 'return') this.epilogue();
    else if (terminator.op === 'indirect') this.addInstruction(terminator);
    else if (returns && successors[0] !== next) this.addText('ret');
    else if (terminator.op === 'jump') {
      const isOwnStatement =
        !this.fn.optimises &&
        terminator.origin &&
        this.lines.findLast(({ size }) => size > 0)?.origin !== terminator.origin;
      if (successors[0] !== next || isOwnStatement) this.addJump('', successors[0]);
    } else if (terminator.op === 'branch') this.addBranch(terminator.condition, successors, next, last);
    // A return address must lie within the function that made the call.
    else if (!last || last.op !== 'release') this.addText('nop');
  }

  private takeState(instruction: Instruction): void {
    this.origin = instruction.origin;
    this.facts = this.factsBefore.get(instruction) ?? NO_FACTS;
  }

  private addInstruction(instruction: Instruction): void {
    const { op, a, size, amount, text } = instruction;
    if (op === 'release') return this.release((a as Immediate).value);
    if (op === 'assembly') {
      for (const line of text.split(/\r\n|\r|\n/))
        if (line.trim() !== '') this.add({ text: line, size: UNKNOWN_SIZE }, true);
      return;
    }
    this.formatter.format(instruction).forEach((code, index) => {
      // Within a sequence, the operand is on its way from one value to the next.
      if (index > 0) this.facts = NO_FACTS;
      this.add(code);
      if (op !== 'push' && code.text.startsWith('\tpush')) this.depth += size;
      else if (code.text.startsWith('\tpop')) this.depth -= size;
    });
    if (op === 'push') this.depth += size;
    else if (op === 'call') this.depth -= amount;
  }

  private addBranch(
    condition: string,
    [whenTrue, whenFalse]: MachineBlock[],
    next: MachineBlock | undefined,
    last?: Instruction,
  ): void {
    const isTurned = whenTrue === next || (whenFalse !== next && whenFalse.index < whenTrue.index);
    const [test, taken, other] = isTurned
      ? [OPPOSITE.get(condition)!, whenFalse, whenTrue]
      : [condition, whenTrue, whenFalse];
    const countsDown =
      last?.op === 'add' &&
      last.setsFlags &&
      last.size < 4 &&
      isNumber(last.b) &&
      cut(last.b.value + 1, last.size) === 0;
    const counter =
      test === 'nz' && countsDown && last.a!.kind === 'register'
        ? nameOfRegister(placeOf(last.a!), last.size)
        : undefined;
    if (taken !== other) this.addJump(test, taken, counter);
    if (other !== next) this.addJump('', other);
  }

  private addJump(condition: string, target: MachineBlock, counter?: string): void {
    this.jumps.push({ index: this.lines.length, condition, target, counter });
    this.add({ text: '', size: MAX_JUMP_SIZE });
  }

  /** A jump that is sure to be short says so, which spares the assembler passes. The others are left to it. */
  private resolveJumps(): void {
    const { lines } = this;
    const replace = (index: number, text: string, size: number) => (lines[index] = { ...lines[index], text, size });
    let open = this.jumps;
    for (let count = Infinity; open.length < count;) {
      let total = 0;
      const addresses = lines.map(({ size }) => (total += size) - size);
      count = open.length;
      open = open.filter(({ index, condition, target, counter }) => {
        const distance = addresses[this.starts.get(target)!] - addresses[index];
        const isShort = Math.abs(distance) + MAX_JUMP_SIZE <= SHORT_REACH;
        const label = this.labelOf(target);
        if (isShort && counter) {
          replace(index - 1, `\tdjnz\t${counter},${label}`, 3);
          replace(index, '', 0);
        } else
          replace(
            index,
            `\t${isShort ? 'jr' : 'j'}\t${condition ? `${condition},` : ''}${label}`,
            isShort ? 2 : MAX_JUMP_SIZE,
          );
        return !isShort;
      });
    }
    for (const [block, label] of this.labels) replace(this.starts.get(block)!, `${label}:`, 0);
  }
}
