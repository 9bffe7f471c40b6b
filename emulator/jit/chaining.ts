import type { LinearMemory } from '../state/linear-memory';
import { EXCHANGE, JIT_AREA, PARAMETERS } from './codegen/function-builder';
import {
  add,
  and,
  branch,
  callIndirect,
  compileModule,
  eq,
  getLocal,
  instantiate,
  load,
  loop,
  lt_s,
  mul,
  or,
  setLocal,
  shl,
  shr_u,
  store,
  when,
  xor,
} from './codegen/wasm';
import type { RegionFunction } from './region-compiler';

export const MAX_REGIONS = 8192;

const LINK_COUNT_LOG2 = 14;
const LINK_MASK = (1 << LINK_COUNT_LOG2) - 1;
/** Byte offsets in a link. */
const LINK = { key: 0, slot: 4, group: 8, leadStates: 12, size: 16 } as const;

/** The bank goes above the bits of an `EXIT`, so that only a plain exit matches a link. No key is 0, which is no link. */
const KEY = { bankShift: 26, bankBase: 4 };

type Dispatch = (slot: number, group: number, budget: number, flags: number) => number;

function compileDispatcher(): WebAssembly.Module {
  const [slot, group, budget, flags, result, instructions, key, link] = [0, 1, 2, 3, 4, 5, 6, 7];
  const linked = (field: number) => load(4, getLocal(link), JIT_AREA.chains + field);
  const hash = and(xor(getLocal(key), shr_u(getLocal(key), LINK_COUNT_LOG2)), LINK_MASK);
  const again = Symbol();
  const body = [
    loop(again, [
      setLocal(result, callIndirect(getLocal(slot), [group, budget, flags].map(getLocal))),
      setLocal(instructions, add(getLocal(instructions), load(4, EXCHANGE.instructions))),
      setLocal(budget, load(4, EXCHANGE.budget)),
      setLocal(flags, load(4, EXCHANGE.flags)),
      setLocal(key, or(getLocal(result), shl(add(load(4, EXCHANGE.bank), KEY.bankBase), KEY.bankShift))),
      setLocal(link, mul(hash, LINK.size)),
      setLocal(slot, linked(LINK.slot)),
      setLocal(group, linked(LINK.group)),
      when(and(eq(linked(LINK.key), getLocal(key)), lt_s(linked(LINK.leadStates), getLocal(budget))), branch(again)),
    ]),
    store(4, EXCHANGE.instructions, getLocal(instructions)),
    getLocal(result),
  ];
  return compileModule({ parameters: 4, locals: 4, body, callee: { kind: 'table', parameters: PARAMETERS } });
}

let dispatcher: WebAssembly.Module | undefined;

/** Passes control from one region to the next without leaving WebAssembly, through a cache of known entries. */
export class BlockChains {
  /** Both are made with the first region: many machines never run long enough to have one. */
  private dispatch: Dispatch | undefined = undefined;
  private table: WebAssembly.Table | undefined = undefined;
  private readonly freeSlots: number[] = [];
  private slotsUsed = 0;
  private readonly made: number[] = [];

  constructor(private readonly linearMemory: LinearMemory) {}

  /** Runs the region in a slot, and those that it leads to. */
  run(slot: number, group: number, budget: number, flags: number): number {
    return this.dispatch!(slot, group, budget, flags);
  }

  /** Returns its slot. */
  add(region: RegionFunction): number {
    this.table ??= new WebAssembly.Table({ element: 'anyfunc', initial: MAX_REGIONS });
    this.dispatch ??= instantiate((dispatcher ??= compileDispatcher()), this.linearMemory.memory!, this.table);
    const slot = this.freeSlots.pop() ?? this.slotsUsed++;
    this.table.set(slot, region);
    return slot;
  }

  remove(slot: number): void {
    this.table!.set(slot, null);
    this.freeSlots.push(slot);
    this.clear();
  }

  link(address: number, bank: number, slot: number, group: number, leadStates: number): void {
    const { words } = this.linearMemory;
    const key = address | ((bank + KEY.bankBase) << KEY.bankShift);
    const at = (JIT_AREA.chains + ((key ^ (key >> LINK_COUNT_LOG2)) & LINK_MASK) * LINK.size) >> 2;
    if (words[at] === 0) this.made.push(at);
    words[at] = key;
    words[at + (LINK.slot >> 2)] = slot;
    words[at + (LINK.group >> 2)] = group;
    words[at + (LINK.leadStates >> 2)] = leadStates;
  }

  clear(): void {
    for (const at of this.made) this.linearMemory.words[at] = 0;
    this.made.length = 0;
  }
}
