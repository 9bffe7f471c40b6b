// The control-flow graph: its edges, dominators and loops.
import { getOrAdd } from '../../../base/collections';
import type { Block, IrFunction, Value } from './ir';

export function addEdge(from: Block, to: Block): void {
  from.successors.push(to);
  to.predecessors.push(from);
}

/** With its arguments of the phis. The predecessor's side of the edge is left to the caller. */
export function removePredecessor(block: Block, predecessor: Block): void {
  const index = block.predecessors.indexOf(predecessor);
  block.predecessors.splice(index, 1);
  for (const phi of block.phis) phi.args.splice(index, 1);
}

export function replaceIn(blocks: Block[], old: Block, replacement: Block): void {
  blocks[blocks.indexOf(old)] = replacement;
}

export function append(block: Block, value: Value): Value {
  value.block = block;
  block.instructions.push(value);
  return value;
}

export function insertBeforeTerminator(block: Block, value: Value): Value {
  value.block = block;
  block.instructions.splice(-1, 0, value);
  return value;
}

export function addPhi(block: Block, phi: Value): Value {
  phi.block = block;
  block.phis.push(phi);
  return phi;
}

/** A new block on the edge. The caller puts it into `blocks`. */
export function splitEdge(fn: IrFunction, from: Block, to: Block): Block {
  const middle = fn.newBlock();
  append(middle, fn.newValue('jump', 0, []));
  replaceIn(from.successors, to, middle);
  replaceIn(to.predecessors, from, middle);
  middle.predecessors.push(from);
  middle.successors.push(to);
  return middle;
}

export function reversePostorder(fn: IrFunction): Block[] {
  const order: Block[] = [];
  const visited = new Int32Array(fn.blockCount);
  const stack = [fn.blocks[0]];
  visited[stack[0].id] = 1;
  while (stack.length > 0) {
    const block = stack[stack.length - 1];
    const index = block.successors.length - visited[block.id]++;
    const next = index < 0 ? undefined : block.successors[index];
    if (!next) order.push(stack.pop()!);
    else if (visited[next.id] === 0) {
      visited[next.id] = 1;
      stack.push(next);
    }
  }
  return order.reverse();
}

export function removeUnreachable(fn: IrFunction): void {
  const order = reversePostorder(fn);
  if (order.length === fn.blocks.length) return;
  const reachable = new Set(order);
  for (const block of fn.blocks) {
    if (reachable.has(block)) continue;
    for (const successor of block.successors) if (reachable.has(successor)) removePredecessor(successor, block);
  }
  fn.blocks = fn.blocks.filter((block) => reachable.has(block));
}

/** By the iterative method of Cooper, Harvey and Kennedy. Every block must be reachable. */
export class Dominators {
  /** Reverse postorder. */
  readonly order: Block[];
  private readonly parents: Block[];
  /** A block dominates those whose numbers lie in its own range. */
  private readonly numbers: Int32Array;
  private readonly sizes: Int32Array;

  constructor(fn: IrFunction) {
    const order = (this.order = reversePostorder(fn));
    const rank = new Int32Array(fn.blockCount);
    order.forEach((block, index) => (rank[block.id] = index));
    const parents = (this.parents = new Array<Block>(fn.blockCount));
    const meet = (a: Block, b: Block) => {
      while (a !== b) {
        if (rank[a.id] > rank[b.id]) a = parents[a.id];
        else b = parents[b.id];
      }
      return a;
    };
    parents[order[0].id] = order[0];
    for (let hasChanged = true; hasChanged;) {
      hasChanged = false;
      for (const block of order) {
        let parent: Block | undefined;
        for (const from of block.predecessors) if (parents[from.id]) parent = parent ? meet(parent, from) : from;
        if (!parent || parents[block.id] === parent) continue;
        parents[block.id] = parent;
        hasChanged = true;
      }
    }

    const sizes = (this.sizes = new Int32Array(fn.blockCount).fill(1));
    for (let index = order.length - 1; index > 0; index--) sizes[parents[order[index].id].id] += sizes[order[index].id];
    this.numbers = new Int32Array(fn.blockCount);
    const nextFree = new Int32Array(fn.blockCount).fill(1);
    for (const { id } of order.slice(1)) {
      const parent = parents[id].id;
      this.numbers[id] = this.numbers[parent] + nextFree[parent];
      nextFree[parent] += sizes[id];
    }
  }

  /** The entry is its own parent. */
  parentOf(block: Block): Block {
    return this.parents[block.id];
  }

  dominates(a: Block, b: Block): boolean {
    const distance = this.numbers[b.id] - this.numbers[a.id];
    return distance >= 0 && distance < this.sizes[a.id];
  }

  /** Each block is followed by all that it dominates. */
  preorder(): Block[] {
    const blocks = new Array<Block>(this.order.length);
    for (const block of this.order) blocks[this.numbers[block.id]] = block;
    return blocks;
  }
}

export interface Loop {
  readonly header: Block;
  readonly blocks: Set<Block>;
  /** Those that go back to the header. */
  readonly latches: Block[];
}

/** The natural loops, inner ones first. */
export function findLoops(dominators: Dominators): Loop[] {
  const loops: Loop[] = [];
  for (const header of dominators.order) {
    const latches = header.predecessors.filter((block) => dominators.dominates(header, block));
    if (latches.length === 0) continue;
    const blocks = new Set([header, ...latches]);
    for (const block of blocks) if (block !== header) for (const from of block.predecessors) blocks.add(from);
    loops.push({ header, blocks, latches });
  }
  return loops.reverse();
}

/** The one block outside that leads to the loop, and only there. */
export function preheaderOf({ header, blocks }: Loop): Block | undefined {
  const entries = header.predecessors.filter((block) => !blocks.has(block));
  return entries.length === 1 && entries[0].successors.length === 1 ? entries[0] : undefined;
}

/** Every cycle has an edge that leads backwards in the code. */
export function mayHaveLoops(fn: IrFunction): boolean {
  const passed = new Uint8Array(fn.blockCount);
  for (const { id, successors } of fn.blocks) {
    passed[id] = 1;
    for (const successor of successors) if (passed[successor.id]) return true;
  }
  return false;
}

/** Gives a preheader to each loop that has one way in. */
export function addPreheaders(fn: IrFunction): void {
  if (!mayHaveLoops(fn)) return;
  const added = new Map<Block, Block[]>();
  const positions = new Map(fn.blocks.map((block, index) => [block, index]));
  for (const { header, blocks } of findLoops(new Dominators(fn))) {
    const entries = header.predecessors.filter((block) => !blocks.has(block));
    if (entries.length !== 1 || entries[0].successors.length === 1 || header.label) continue;
    // It goes before the loop's code, which need not begin with the header.
    const first = [...blocks].reduce((a, b) => (positions.get(b)! < positions.get(a)! ? b : a));
    getOrAdd(added, first, () => []).unshift(splitEdge(fn, entries[0], header));
  }
  if (added.size > 0)
    fn.blocks = fn.blocks.flatMap((block) => (added.has(block) ? [...added.get(block)!, block] : block));
}
