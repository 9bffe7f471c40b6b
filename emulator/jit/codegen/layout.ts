// What the JIT keeps in the linear memory, and how its functions are called.
import { MAX_INSTRUCTION_LENGTH } from '../../../chip/isa/instruction';
import { CODE_PAGE_BYTES } from '../../bus/external-space';
import { WINDOW_SHIFT } from '../../bus/page-table';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE } from '../../state/linear-memory';
import { add, and, eqz, getLocal, load, setLocal, shl, shr_u, when, type Code, type WasmValue } from './wasm';

const EXCHANGE_AREA = MEMORY_LAYOUT.accelerator;

/** Words that compiled code and JavaScript hand to each other. */
export const EXCHANGE = {
  /** F. */
  flags: EXCHANGE_AREA,
  /** The states left until the deadline. */
  budget: EXCHANGE_AREA + 4,
  /** How many instructions handlers have run, and regions. */
  handled: EXCHANGE_AREA + 8,
  translated: EXCHANGE_AREA + 12,
  repeating: EXCHANGE_AREA + 16,
  /** The byte offset of the next trace record. */
  trace: EXCHANGE_AREA + 20,
  /** The register bank. */
  bank: EXCHANGE_AREA + 24,
  /** By how many states the last `DeviceCall` has brought the deadline forward. */
  budgetCut: EXCHANGE_AREA + 28,
  /** The slot of a region that has met external memory where it expected none. */
  outgrown: EXCHANGE_AREA + 32,
  /** The low 32 bits of the state count at which the budget is used up. */
  budgetEnd: EXCHANGE_AREA + 36,
  /** A word for each flag, while compiled code runs. */
  flagWords: EXCHANGE_AREA + 40,
} as const;

/** The functions in the dispatcher's table. Slot 0 stays empty. */
export const MAX_SLOTS = 2048;
/** A word for each slot: how often it was called. */
export const CALL_COUNTS = EXCHANGE_AREA + 0x1000;

/** The way into compiled code for each number that a record can hold. */
export const ENTRIES = EXCHANGE_AREA + 0x10000;
export const MAX_ENTRIES = 0x10000;
/** Byte offsets. With no more than `leadStates` left, the entry named `fallback` is used. A handler's is itself. */
export const ENTRY = { slot: 0, argument: 4, leadStates: 8, fallback: 12, shift: 4 } as const;

/** Entries that lead to no code. Those of handlers follow. */
export const SPECIAL_ENTRY = { undecoded: 0, nextPage: 1, interpreted: 2, count: 3 } as const;

/**
 * Byte offsets in the record of a decoded instruction. Registers are offsets in the register file. Of the operands'
 * values one always fits in 16 bits; `wide` holds the other, or an index register. `isFar` becomes 1 when an access
 * leaves the internal RAM.
 */
export const RECORD = {
  entry: 0,
  states: 2,
  isFar: 3,
  firstRegister: 4,
  secondRegister: 5,
  narrow: 6,
  wide: 8,
  address: 12,
  shift: 4,
} as const;

/** A page has a record for each of its bytes, and for those of the next page that its last instruction can lead to. */
export const RECORDS_IN_PAGE = PAGE_SIZE + MAX_INSTRUCTION_LENGTH + 1;

/**
 * Sets of handlers and regions are functions of the first three of these. They return PC, with an `EXIT` in the top byte.
 * `argument` is a handler's entry, or a region's group of blocks.
 */
export const LOCAL = {
  argument: 0,
  record: 1,
  budget: 2,
  result: 3,
  instructions: 4,
  extraStates: 5,
  count: 6,
} as const;
export const PARAMETERS = 3;

/**
 * After a side exit from a region the handler must take the next step, and after one from a handler the interpreter.
 * The dispatcher adds `noCode` where it has nothing to call.
 */
export const EXIT = { left: 0, toHandler: 1, toInterpreter: 2, noCode: 4, shift: 24 } as const;

/** As `PageTable` finds the entry of an address. */
export function pageEntry(table: number, entryBytes: number, address: WasmValue): WasmValue {
  const base = load(4, shl(shr_u(address, WINDOW_SHIFT), 2), table);
  return add(base, shl(shr_u(address, PAGE_SHIFT), Math.log2(entryBytes)));
}

/** Sets a local to the record of an address in the current register bank. `ifUnknown` must branch away. */
export function findRecord(address: WasmValue, local: number, ifUnknown: Code): Code {
  const entry = pageEntry(MEMORY_LAYOUT.codePages, CODE_PAGE_BYTES, address);
  return [
    setLocal(local, load(4, add(entry, shl(load(4, EXCHANGE.bank), 2)))),
    when(eqz(getLocal(local)), ifUnknown),
    setLocal(local, add(getLocal(local), shl(and(address, PAGE_MASK), RECORD.shift))),
  ];
}
