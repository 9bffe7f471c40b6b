import type { Operand } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { InstructionBuilder, type Exits, type Site } from '../codegen/instruction-builder';
import { EXCHANGE, EXIT, findRecord, LOCAL, PARAMETERS, RECORD, SPECIAL_ENTRY } from '../codegen/layout';
import { DEVICE_CALL_PARAMETERS } from '../codegen/mmio';
import { epilogue, StateInMemory } from '../codegen/state-builders';
import {
  add,
  and,
  block,
  branch,
  branchIf,
  branchTable,
  compileModule,
  getLocal,
  load,
  loop,
  lt_s,
  ne,
  or,
  setLocal,
  shl,
  store,
  sub,
  type Code,
  type Label,
  type WasmValue,
} from '../codegen/wasm';
import { hasFixedCount, type Shape } from './shape';

/** The code of a shape, ready to be put into a set. */
export interface Handler {
  readonly entry: number;
  readonly body: Code;
  readonly locals: number;
  readonly callsDevices: boolean;
}

// Where a handler goes when it is done. `NEXT` wants the record local set, and `LOOK_UP` an address in the result.
const NEXT: Label = Symbol();
const LOOK_UP: Label = Symbol();
const SIDE_EXIT: Label = Symbol();

const record = getLocal(LOCAL.record);
const field = (size: number, offset: number) => load(size, record, offset);
const addTo = (local: number, value: WasmValue) => setLocal(local, add(getLocal(local), value));
const ADDRESS = field(4, RECORD.address);
const STATES = field(1, RECORD.states);

function siteOf({ example, isFirstWide, deviceUses }: Shape, tracing: boolean): Site {
  const isFirst = (operand: Operand) => operand === example.first;
  return {
    instruction: example,
    address: ADDRESS,
    next: and(add(ADDRESS, example.length), ADDRESS_MASK),
    states: STATES,
    tracing,
    mayBeFar: true,
    noteFar: store(1, record, 1, RECORD.isFar),
    constantOf(operand) {
      if (operand.kind === 'immediate' && hasFixedCount(example)) return operand.value;
      return isFirst(operand) === isFirstWide ? field(4, RECORD.wide) : field(2, RECORD.narrow);
    },
    registerOf: (operand) => ({
      offset: field(1, isFirst(operand) ? RECORD.firstRegister : RECORD.secondRegister),
      lane: operand.register & 3,
    }),
    indexOf: () => ({ offset: field(1, RECORD.wide), lane: 0 }),
    deviceUseOf: (operand) => deviceUses[isFirst(operand) ? 0 : 1],
  };
}

export function writeHandler(shape: Shape, tracing: boolean): Handler {
  const fn = new StateInMemory();
  const site = siteOf(shape, tracing);
  const moveBy = (bytes: WasmValue) => [addTo(LOCAL.record, shl(bytes, RECORD.shift)), branch(NEXT)];
  const lookUp = (address: WasmValue) => [setLocal(LOCAL.result, address), branch(LOOK_UP)];
  const exits: Exits = {
    sideExit: () => (fn.exposeFlags(), SIDE_EXIT),
    goTo: (address) => (shape.isNear ? moveBy(sub(address, ADDRESS)) : lookUp(address)),
    repeat: () => branch(NEXT),
    changeBank: () => lookUp(site.next),
  };
  const body = fn.capture(() => {
    shape.write(new InstructionBuilder(fn, site, exits, undefined));
    fn.emit(moveBy(shape.example.length));
  });
  return { entry: shape.entry, body, locals: fn.locals, callsDevices: fn.callsDevices };
}

/** One loop that runs record after record, for as long as it has their handlers and the budget lasts. */
export function compileHandlers(handlers: readonly Handler[]): WebAssembly.Module {
  const [exit, again, foreign] = [Symbol(), Symbol(), Symbol()];
  const entry = getLocal(LOCAL.argument);
  const lowest = Math.min(...handlers.map((handler) => handler.entry));
  const labels = new Map(handlers.map((handler) => [handler.entry - lowest, Symbol()]));
  const cases = Array.from({ length: Math.max(...labels.keys()) + 2 }, (_, index) => labels.get(index) ?? foreign);
  const refund = addTo(LOCAL.budget, STATES);

  const choose = [
    setLocal(LOCAL.budget, sub(getLocal(LOCAL.budget), STATES)),
    block(foreign, branchTable(sub(entry, lowest), cases)),
    refund,
    setLocal(LOCAL.result, ADDRESS),
    branchIf(ne(entry, SPECIAL_ENTRY.nextPage), exit),
    addTo(LOCAL.instructions, -1),
    branch(LOOK_UP),
  ];
  const all = handlers.reduce<Code>(
    (before, handler) => [block(labels.get(handler.entry - lowest)!, before), handler.body],
    choose,
  );
  const afterSideExit = [refund, setLocal(LOCAL.result, or(ADDRESS, EXIT.toInterpreter << EXIT.shift)), branch(exit)];
  const lookUp = findRecord(getLocal(LOCAL.result), LOCAL.record, [addTo(LOCAL.instructions, 1), branch(exit)]);
  const body = block(exit, [
    loop(again, [
      block(NEXT, [block(LOOK_UP, [block(SIDE_EXIT, all), afterSideExit]), lookUp]),
      addTo(LOCAL.instructions, 1),
      setLocal(LOCAL.argument, field(2, RECORD.entry)),
      branchIf(lt_s(0, getLocal(LOCAL.budget)), again),
    ]),
    setLocal(LOCAL.result, ADDRESS),
  ]);
  const callsDevices = handlers.some((handler) => handler.callsDevices);
  return compileModule({
    parameters: PARAMETERS,
    locals: Math.max(...handlers.map((handler) => handler.locals)),
    body: [body, epilogue(EXCHANGE.handled)],
    callee: callsDevices ? { kind: 'function', parameters: DEVICE_CALL_PARAMETERS } : undefined,
  });
}
