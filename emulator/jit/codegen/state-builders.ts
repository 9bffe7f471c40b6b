import { BANKED_END, INDEX_REGISTERS, PREVIOUS_BANK } from '../../../chip/isa/registers';
import { registerOffset } from '../../cpu/cpu';
import { MEMORY_LAYOUT } from '../../state/linear-memory';
import {
  FLAG_NAMES,
  flagWord,
  FunctionBuilder,
  sizeMask,
  withBytes,
  type FlagName,
  type Register,
} from './function-builder';
import { EXCHANGE, LOCAL } from './layout';
import { add, and, getLocal, load, setLocal, shl, shr_u, store, type Code, type WasmValue } from './wasm';

/** For code that serves any registers and any bank, and so leaves all of the CPU's state in memory. */
export class StateInMemory extends FunctionBuilder {
  readonly bank = load(4, EXCHANGE.bank);

  constructor() {
    super(LOCAL.count);
  }

  register(register: Register, size: number): WasmValue {
    return load(size, this.locate(register).offset, MEMORY_LAYOUT.registers);
  }

  /** The whole long is stored, as a processor stalls on a load that is wider than the store before it. */
  setRegister(register: Register, size: number, value: WasmValue): void {
    const { offset, lane } = this.locate(register);
    const base = MEMORY_LAYOUT.registers - lane;
    this.emit(store(4, offset, withBytes(load(4, offset, base), lane, size, value), base));
  }

  protected readFlag(name: FlagName): WasmValue {
    return load(4, 0, flagWord(name));
  }

  protected writeFlag(name: FlagName, value: WasmValue): Code {
    return store(4, 0, value, flagWord(name));
  }

  private locate(register: Register): Exclude<Register, number> {
    if (typeof register !== 'number') return register;
    const inBank0 = registerOffset(register, 0);
    const isFixed = register < PREVIOUS_BANK || register >= INDEX_REGISTERS;
    return { offset: isFixed ? inBank0 : and(add(shl(this.bank, 4), inBank0), BANKED_END - 1), lane: register & 3 };
  }
}

const FIRST_FLAG = LOCAL.count;
const FIRST_REGISTER = FIRST_FLAG + FLAG_NAMES.length;
const REGISTER_LONGS = 20;

const flagLocal = (name: FlagName) => FIRST_FLAG + FLAG_NAMES.indexOf(name);

/** For code of one bank whose registers are all known by their codes. It keeps them and the flags in locals. */
export class StateInLocals extends FunctionBuilder {
  private readonly used = new Set<number>();
  private readonly written = new Set<number>();

  constructor(readonly bank: number) {
    super(FIRST_REGISTER + REGISTER_LONGS);
  }

  register(code: number, size: number): WasmValue {
    const offset = registerOffset(code, this.bank);
    this.used.add(offset >> 2);
    return and(shr_u(getLocal(FIRST_REGISTER + (offset >> 2)), 8 * (offset & 3)), sizeMask(size));
  }

  setRegister(code: number, size: number, value: WasmValue): void {
    const offset = registerOffset(code, this.bank);
    const local = FIRST_REGISTER + (offset >> 2);
    this.used.add(offset >> 2);
    this.written.add(offset >> 2);
    this.emit(setLocal(local, withBytes(getLocal(local), offset & 3, size, value)));
  }

  /** Puts the loading and the storing of the CPU's state around the finished body. */
  enclose(body: Code): Code {
    const registerAddress = (index: number) => MEMORY_LAYOUT.registers + 4 * index;
    return [
      [...this.used].map((index) => setLocal(FIRST_REGISTER + index, load(4, registerAddress(index)))),
      FLAG_NAMES.map((name) => setLocal(flagLocal(name), load(4, flagWord(name)))),
      body,
      [...this.written].map((index) => store(4, registerAddress(index), getLocal(FIRST_REGISTER + index))),
      FLAG_NAMES.map((name) => store(4, flagWord(name), getLocal(flagLocal(name)))),
    ];
  }

  protected readFlag(name: FlagName): WasmValue {
    return getLocal(flagLocal(name));
  }

  protected writeFlag(name: FlagName, value: WasmValue): Code {
    return setLocal(flagLocal(name), value);
  }
}

/** The end of a function: hands back the budget and PC, and adds its instructions to a count in `EXCHANGE`. */
export function epilogue(count: number): Code {
  return [
    store(4, EXCHANGE.budget, getLocal(LOCAL.budget)),
    store(4, count, add(load(4, count), getLocal(LOCAL.instructions))),
    getLocal(LOCAL.result),
  ];
}
