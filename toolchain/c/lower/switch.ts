// A `switch` becomes a search tree whose leaves are comparisons and jump tables.
import { sizeOf } from '../common/layout';
import type { Type } from '../common/types';
import type { CompareOperator } from '../frontend/ast';
import type { Block } from '../ir/ir';
import { constant } from '../ir/values';
import type { Builder, Words } from './builder';
import { comparison, integerWords } from './scalars';

export interface Case {
  readonly low: bigint;
  readonly high: bigint;
  readonly block: Block;
}

const MIN_TABLE_CASES = 6;
/** A table may have this many entries for each case. */
const MAX_TABLE_SPREAD = 3;
const MAX_LINEAR_CASES = 5;

/** Neighbours that go to one place become one range. */
function joinRanges(cases: readonly Case[]): Case[] {
  const joined: Case[] = [];
  for (const next of cases) {
    const last = joined.at(-1);
    if (last?.block === next.block && last.high + 1n === next.low)
      joined[joined.length - 1] = { ...last, high: next.high };
    else joined.push(next);
  }
  return joined;
}

/** `cases` are in ascending order. */
export function lowerSwitch(b: Builder, value: Words, type: Type, cases: readonly Case[], otherwise: Block): void {
  // A table is read as data, and the MMU may show another bank for that than for code. A named section may be in a bank.
  const { section, inlining } = b.fn.source;
  const allowsTables = sizeOf(type) <= 4 && section === undefined && inlining !== 'always';

  function unless(operator: CompareOperator, limit: bigint, target: Block): void {
    const next = b.fn.newBlock();
    b.branch(...comparison(b, operator, type, value, integerWords(limit, type)), target, next);
    b.enter(next);
  }

  function testCase({ low, high, block }: Case): void {
    if (low === high) return unless('==', low, block);
    const next = b.fn.newBlock();
    if (value.length === 1) {
      const index = b.apply('add', value[0], -Number(low));
      b.branch('ule', index, constant(Number(high - low), index.width), block, next);
    } else {
      unless('<', low, next);
      unless('<=', high, block);
    }
    b.enter(next);
  }

  function jumpTable(part: readonly Case[], length: number): void {
    const { low } = part[0];
    const index = b.apply('add', value[0], -Number(low));
    const within = b.fn.newBlock();
    b.branch('ugt', index, constant(length - 1, index.width), otherwise, within);
    b.enter(within);
    const entries = new Array<Block>(length).fill(otherwise);
    for (const item of part) entries.fill(item.block, Number(item.low - low), Number(item.high - low) + 1);
    const targets = new Map([...new Set(entries)].map((block, position) => [block, position]));
    b.terminate('switch', [b.resize(index, 4)], [...targets.keys()]).table = entries.map((block) =>
      targets.get(block)!,
    );
  }

  function search(part: readonly Case[]): void {
    const length = part.length === 0 ? 0 : Number(part[part.length - 1].high - part[0].low) + 1;
    if (allowsTables && part.length >= MIN_TABLE_CASES && length <= MAX_TABLE_SPREAD * part.length)
      return jumpTable(part, length);
    if (part.length <= MAX_LINEAR_CASES) {
      part.forEach(testCase);
      return b.jump(otherwise, part.length === 0 ? b.origin : undefined);
    }
    const middle = part.length >> 1;
    const upper = b.fn.newBlock();
    unless('>=', part[middle].low, upper);
    search(part.slice(0, middle));
    b.enter(upper);
    search(part.slice(middle));
  }

  search(joinRanges(cases));
}
