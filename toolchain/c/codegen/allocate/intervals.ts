// Where each virtual register is live. The instruction at index i reads at position 2i and writes at 2i + 1.
import { SCRATCH } from '../../ir/registers';
import { forEachDefinition, forEachUse } from '../machine/effects';
import type { MachineBlock, MachineFunction, Register, RegisterPart } from '../machine/machine';

export class Interval {
  /** Pairs of a start and an end, ascending. The end is not included. */
  ranges: number[] = [];
  /** Its reads and writes, each weighted by how often it runs. */
  weight = 0;
  maxFrequency = 0;
  /** It lives across something that leaves it only XIZ. */
  crossesCall = false;

  constructor(readonly register: Register) {}

  get length(): number {
    let length = 0;
    for (let index = 0; index < this.ranges.length; index += 2) length += this.ranges[index + 1] - this.ranges[index];
    return length;
  }
}

/** The index of the first range that ends after the position. */
function search(ranges: readonly number[], position: number): number {
  let [low, high] = [0, ranges.length / 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[2 * middle + 1] > position) high = middle;
    else low = middle + 1;
  }
  return 2 * low;
}

export function overlap(a: readonly number[], b: readonly number[]): boolean {
  if (a.length < b.length) return overlap(b, a);
  for (let index = 0; index < b.length; index += 2) {
    const next = search(a, b[index]);
    if (next < a.length && a[next] < b[index + 1]) return true;
  }
  return false;
}

/** Of ranges that do not overlap. The longer list takes in the other, and is the result. */
export function mergeRanges(a: number[], b: number[]): number[] {
  if (a.length < b.length) return mergeRanges(b, a);
  for (let index = 0; index < b.length; index += 2) a.splice(search(a, b[index]), 0, b[index], b[index + 1]);
  return a;
}

/** By a block's index: the ids of the registers that are live at its end. */
function liveAtEnds({ blocks, registers }: MachineFunction): number[][] {
  const exposedIn = new Array<MachineBlock[] | undefined>(registers.length);
  const definedIn = new Array<number[] | undefined>(registers.length);
  let current = blocks[0];
  const noteUse = ({ register: { id } }: RegisterPart) => {
    if (definedIn[id]?.at(-1) !== current.index && exposedIn[id]?.at(-1) !== current)
      (exposedIn[id] ??= []).push(current);
  };
  const noteDefinition = ({ register: { id } }: RegisterPart) => {
    if (definedIn[id]?.at(-1) !== current.index) (definedIn[id] ??= []).push(current.index);
  };
  for (current of blocks) {
    for (const instruction of current.instructions) {
      forEachUse(instruction, noteUse);
      forEachDefinition(instruction, noteDefinition);
    }
  }

  const liveOut = blocks.map((): number[] => []);
  const defines = new Int32Array(blocks.length).fill(-1);
  exposedIn.forEach((pending, id) => {
    for (const index of definedIn[id] ?? []) defines[index] = id;
    while (pending!.length > 0) {
      for (const from of pending!.pop()!.predecessors) {
        if (liveOut[from.index].at(-1) === id) continue;
        liveOut[from.index].push(id);
        if (defines[from.index] !== id) pending!.push(from);
      }
    }
  });
  return liveOut;
}

export interface Liveness {
  /** By a register's id. Undefined for one that no instruction names. */
  readonly intervals: (Interval | undefined)[];
  /** By position: the bytes that are overwritten there on the side. */
  readonly clobbered: Int32Array;
}

/** Also empties each `bind` of a register that is dead there, and so may hold something else. */
export function analyseLiveness(fn: MachineFunction): Liveness {
  const liveOut = liveAtEnds(fn);
  const intervals = new Array<Interval | undefined>(fn.registers.length);
  let position = 2 * fn.blocks.reduce((count, { instructions }) => count + instructions.length, 0);
  const clobbered = new Int32Array(position);
  /** The end of the range that is open, or 0. */
  const openUntil = new Int32Array(fn.registers.length);
  const callsAtEnd = new Int32Array(fn.registers.length);
  let opened: number[] = [];
  let calls = 0;
  let frequency = 1;

  const intervalOf = (id: number) => (intervals[id] ??= new Interval(fn.registers[id]));
  function open(id: number, end: number): void {
    if (openUntil[id] !== 0) return;
    openUntil[id] = end;
    callsAtEnd[id] = calls;
    opened.push(id);
  }
  // Ranges are collected backwards, and turned round at the end.
  function close(id: number, start: number): void {
    const interval = intervalOf(id);
    const { ranges } = interval;
    if (ranges.at(-1) === openUntil[id]) ranges[ranges.length - 1] = start;
    else ranges.push(openUntil[id], start);
    interval.crossesCall ||= callsAtEnd[id] !== calls;
    openUntil[id] = 0;
  }
  function weigh(id: number): void {
    const interval = intervalOf(id);
    interval.weight += frequency;
    interval.maxFrequency = Math.max(interval.maxFrequency, frequency);
  }
  const define = ({ register: { id } }: RegisterPart) => (open(id, position + 2), close(id, position + 1), weigh(id));
  const use = ({ register: { id } }: RegisterPart) => (open(id, position + 1), weigh(id));

  for (const block of fn.blocks.toReversed()) {
    ({ frequency } = block);
    opened = [];
    for (const id of liveOut[block.index]) open(id, position);
    for (let index = block.instructions.length - 1; index >= 0; index--) {
      const instruction = block.instructions[index];
      position -= 2;
      if (instruction.op === 'bind') {
        if (instruction.a?.kind === 'register' && openUntil[instruction.a.register.id] === 0) instruction.a = undefined;
        continue;
      }
      forEachDefinition(instruction, define);
      clobbered[position + 1] = instruction.clobbers;
      if ((instruction.clobbers & SCRATCH) === SCRATCH) calls++;
      forEachUse(instruction, use);
    }
    for (const id of opened) if (openUntil[id] !== 0) close(id, position);
  }
  for (const interval of intervals) interval?.ranges.reverse();
  return { intervals, clobbered };
}
