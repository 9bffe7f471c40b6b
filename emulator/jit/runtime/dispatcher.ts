import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { LinearMemory } from '../../state/linear-memory';
import {
  CALL_COUNTS,
  ENTRIES,
  ENTRY,
  EXCHANGE,
  EXIT,
  findRecord,
  LOCAL,
  MAX_SLOTS,
  PARAMETERS,
  RECORD,
} from '../codegen/layout';
import { DEVICE_CALL_PARAMETERS, type DeviceCall } from '../codegen/mmio';
import { StateInMemory } from '../codegen/state-builders';
import {
  add,
  and,
  block,
  branch,
  branchIf,
  callImport,
  callIndirect,
  compileModule,
  eqz,
  getLocal,
  instantiate,
  le_s,
  load,
  loop,
  lt_s,
  lt_u,
  or,
  setLocal,
  shl,
  shr_u,
  store,
  when,
  type WasmFunction,
} from '../codegen/wasm';

/** Its parameters are PC, F and the budget. */
function compileDispatcher(): WebAssembly.Module {
  const fn = new StateInMemory();
  const [result, flags, budget] = [0, 1, LOCAL.budget];
  const [record, entry, slot] = [fn.temporary(), fn.temporary(), fn.temporary()];
  const [exit, again] = [Symbol(), Symbol()];
  const entryField = (field: number) => load(4, getLocal(entry), ENTRIES + field);
  const calls = shl(getLocal(slot), 2);
  const needsHandler = or(shr_u(getLocal(result), EXIT.shift), le_s(getLocal(budget), entryField(ENTRY.leadStates)));
  const step = [
    findRecord(and(getLocal(result), ADDRESS_MASK), record, branch(exit)),
    setLocal(entry, shl(load(2, getLocal(record), RECORD.entry), ENTRY.shift)),
    when(needsHandler, setLocal(entry, shl(entryField(ENTRY.fallback), ENTRY.shift))),
    setLocal(slot, entryField(ENTRY.slot)),
    when(eqz(getLocal(slot)), [setLocal(result, or(getLocal(result), EXIT.noCode << EXIT.shift)), branch(exit)]),
    store(4, calls, add(load(4, calls, CALL_COUNTS), 1), CALL_COUNTS),
    setLocal(result, callIndirect(getLocal(slot), [entryField(ENTRY.argument), getLocal(record), getLocal(budget)])),
    setLocal(budget, load(4, EXCHANGE.budget)),
    branchIf(and(lt_s(0, getLocal(budget)), lt_u(getLocal(result), EXIT.toInterpreter << EXIT.shift)), again),
  ];
  const body = [
    fn.capture(() => fn.unpackFlags(getLocal(flags))),
    block(exit, loop(again, step)),
    store(4, EXCHANGE.flags, fn.packedFlags()),
    store(4, EXCHANGE.budget, getLocal(budget)),
    getLocal(result),
  ];
  const callee = { kind: 'table', parameters: PARAMETERS } as const;
  return compileModule({ parameters: PARAMETERS, locals: fn.locals, body, callee });
}

/** The engine compiles glue for each module that imports JavaScript, so all share this one that does. */
function compileTrampoline(): WebAssembly.Module {
  const parameters = DEVICE_CALL_PARAMETERS;
  const body = callImport(Array.from({ length: parameters }, (_, index) => getLocal(index)));
  return compileModule({ parameters, locals: 0, body, callee: { kind: 'function', parameters } });
}

let dispatcherModule: WebAssembly.Module | undefined;
let trampolineModule: WebAssembly.Module | undefined;

/** Passes control between sets of handlers and regions without leaving WebAssembly. */
export class Dispatcher {
  /** These are made with the first function: many machines never run long enough to have one. */
  private dispatch: WasmFunction | undefined = undefined;
  private table: WebAssembly.Table | undefined = undefined;
  private trampoline: WasmFunction | undefined = undefined;
  private readonly words: Int32Array;
  private readonly freeSlots: number[] = [];
  private slotsUsed = 1;

  constructor(
    private readonly linearMemory: LinearMemory,
    private readonly callDevice: DeviceCall,
  ) {
    this.words = linearMemory.words;
  }

  /** Returns PC, with an `EXIT` in the top byte. The rest of the CPU's state is in `EXCHANGE`. */
  run(pc: number, flags: number, budget: number): number {
    return this.dispatch!(pc, flags, budget);
  }

  /** Takes a function into a free slot, and returns that. */
  add(compile: (slot: number) => WebAssembly.Module): number {
    const memory = this.linearMemory.memory!;
    this.table ??= new WebAssembly.Table({ element: 'anyfunc', initial: MAX_SLOTS });
    this.dispatch ??= instantiate((dispatcherModule ??= compileDispatcher()), memory, this.table);
    const slot = this.freeSlots.pop() ?? this.slotsUsed++;
    const module = compile(slot);
    if (WebAssembly.Module.imports(module).length > 1)
      this.trampoline ??= instantiate((trampolineModule ??= compileTrampoline()), memory, this.callDevice);
    this.table.set(slot, instantiate(module, memory, this.trampoline));
    this.forgetCalls(slot);
    return slot;
  }

  /** No entry may lead to it any more. */
  remove(slot: number): void {
    this.table!.set(slot, null);
    this.freeSlots.push(slot);
  }

  setEntry(entry: number, slot: number, argument: number, leadStates: number, fallback: number): void {
    const at = ENTRIES + (entry << ENTRY.shift);
    this.words[(at + ENTRY.slot) >> 2] = slot;
    this.words[(at + ENTRY.argument) >> 2] = argument;
    this.words[(at + ENTRY.leadStates) >> 2] = leadStates;
    this.words[(at + ENTRY.fallback) >> 2] = fallback;
  }

  hasCode(entry: number): boolean {
    return this.words[(ENTRIES + (entry << ENTRY.shift) + ENTRY.slot) >> 2] !== 0;
  }

  fallbackOf(entry: number): number {
    return this.words[(ENTRIES + (entry << ENTRY.shift) + ENTRY.fallback) >> 2];
  }

  callsOf(slot: number): number {
    return this.words[(CALL_COUNTS >> 2) + slot] >>> 0;
  }

  forgetCalls(slot: number): void {
    this.words[(CALL_COUNTS >> 2) + slot] = 0;
  }
}
