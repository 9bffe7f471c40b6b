import { FLAG } from '../../../chip/isa/registers';
import { registerOffset } from '../../cpu/cpu';
import { maskOfSize, MEMORY_LAYOUT } from '../../state/linear-memory';
import {
  and,
  code,
  eqz,
  getLocal,
  load,
  lt_s,
  or,
  setLocal,
  shl,
  shr_u,
  store,
  type Code,
  type WasmValue,
} from './wasm';

/** The JIT's part of the linear memory: the chaining table, then the words that compiled code hands back. */
export const JIT_AREA = { chains: MEMORY_LAYOUT.accelerator, exchange: MEMORY_LAYOUT.accelerator + 0x40000 } as const;

/** Words that the function hands back, by linear memory offset. Its result is PC, with an `EXIT` in the top byte. */
export const EXCHANGE = {
  flags: JIT_AREA.exchange,
  budget: JIT_AREA.exchange + 4,
  instructions: JIT_AREA.exchange + 8,
  repeating: JIT_AREA.exchange + 12,
  /** The byte offset of the next trace record. Like `repeating`, it is handed in as well. */
  trace: JIT_AREA.exchange + 16,
  /** Bytes that become 1, and stay so, when an operand or the stack is first seen outside the internal RAM. */
  farData: JIT_AREA.exchange + 20,
  farStack: JIT_AREA.exchange + 21,
  /** The register bank, which is handed in as well. */
  bank: JIT_AREA.exchange + 24,
  /** By how many states the last `DeviceCall` has brought the deadline forward. */
  budgetCut: JIT_AREA.exchange + 28,
} as const;

/** Why the function returned. After `interpret`, the interpreter must take the next step. */
export const EXIT = { left: 0, interpret: 1 } as const;

/** The first three are the parameters. `budget` is the states left until the deadline. */
export const LOCAL = {
  group: 0,
  budget: 1,
  packedFlags: 2,
  result: 3,
  instructions: 4,
  extraStates: 5,
} as const;
export const PARAMETERS = 3;

/**
 * Each flag has a local, in the form that is cheapest to produce. S and V are set when theirs is negative and Z when
 * its is 0; H is bit 4; N is 0 or 2, and C is 0 or 1.
 */
const FLAG_LOCALS = { S: 6, Z: 7, H: 8, V: 9, N: 10, C: 11 } as const;
export type FlagName = keyof typeof FLAG_LOCALS;
const FIRST_REGISTER = 12;
const FIRST_TEMPORARY = FIRST_REGISTER + 20;

export function sizeMask(size: number): number {
  return maskOfSize(size) | 0;
}

/** The function being written: its statements so far, and the CPU's registers and flags as its locals. */
export class FunctionBuilder {
  /** It makes a `DeviceCall`. */
  callsDevices = false;
  private statements: Code[] = [];
  private nextTemporary = FIRST_TEMPORARY;
  private localCount = FIRST_TEMPORARY;
  private readonly used = new Set<number>();
  private readonly written = new Set<number>();
  /** Flag assignments that nothing has seen yet. The next assignment empties them. */
  private readonly unseen = new Map<FlagName, Code[]>();

  constructor(readonly bank: number) {}

  get locals(): number {
    return this.localCount - PARAMETERS;
  }

  emit(...statements: Code[]): void {
    this.statements.push(...statements);
  }

  /** The statements that `write` emits, to be placed in a structure. */
  capture(write: () => void): Code {
    const outer = this.statements;
    const inner: Code[] = (this.statements = []);
    this.exposeFlags();
    write();
    this.exposeFlags();
    this.statements = outer;
    return inner;
  }

  beginInstruction(): void {
    this.nextTemporary = FIRST_TEMPORARY;
  }

  /** A local that lasts to the end of the instruction. */
  temporary(): number {
    this.localCount = Math.max(this.localCount, this.nextTemporary + 1);
    return this.nextTemporary++;
  }

  /** Computes a value now, for use later in the instruction. */
  hold(value: WasmValue): WasmValue {
    if (typeof value === 'number') return value;
    const local = this.temporary();
    this.emit(setLocal(local, value));
    return getLocal(local);
  }

  /** Zero-extended. */
  register(registerCode: number, size: number): WasmValue {
    const offset = registerOffset(registerCode, this.bank);
    this.used.add(offset >> 2);
    return and(shr_u(getLocal(FIRST_REGISTER + (offset >> 2)), 8 * (offset & 3)), sizeMask(size));
  }

  setRegister(registerCode: number, size: number, value: WasmValue): void {
    const offset = registerOffset(registerCode, this.bank);
    const local = FIRST_REGISTER + (offset >> 2);
    const shift = 8 * (offset & 3);
    this.used.add(offset >> 2);
    this.written.add(offset >> 2);
    const kept = size === 4 ? 0 : and(getLocal(local), ~(sizeMask(size) << shift));
    this.emit(setLocal(local, or(shl(and(value, sizeMask(size)), shift), kept)));
  }

  flag(name: FlagName): WasmValue {
    this.unseen.delete(name);
    return getLocal(FLAG_LOCALS[name]);
  }

  /** In the order given. */
  setFlags(flags: Partial<Record<FlagName, WasmValue>>): void {
    for (const [name, value] of Object.entries(flags) as [FlagName, WasmValue][]) {
      const assignment = [setLocal(FLAG_LOCALS[name], value)];
      this.unseen.get(name)?.splice(0);
      this.unseen.set(name, assignment);
      this.emit(assignment);
    }
  }

  /** Call wherever control can leave the straight line. */
  exposeFlags(): void {
    this.unseen.clear();
  }

  packedFlags(): WasmValue {
    const parts = [
      shl(lt_s(this.flag('S'), 0), 7),
      shl(eqz(this.flag('Z')), 6),
      and(this.flag('H'), FLAG.H),
      shl(lt_s(this.flag('V'), 0), 2),
      this.flag('N'),
      this.flag('C'),
    ];
    return parts.reduce(or);
  }

  unpackFlags(packed: WasmValue): void {
    this.setFlags({
      S: shl(packed, 24),
      Z: eqz(and(packed, FLAG.Z)),
      H: packed,
      V: shl(packed, 29),
      N: and(packed, FLAG.N),
      C: and(packed, FLAG.C),
    });
  }

  /** Puts the loading and the storing of the CPU's state around the finished body. */
  enclose(body: Code): Code {
    const registerAddress = (index: number) => MEMORY_LAYOUT.registers + 4 * index;
    return [
      [...this.used].map((index) => setLocal(FIRST_REGISTER + index, load(4, registerAddress(index)))),
      this.capture(() => this.unpackFlags(getLocal(LOCAL.packedFlags))),
      body,
      [...this.written].map((index) => store(4, registerAddress(index), getLocal(FIRST_REGISTER + index))),
      store(4, EXCHANGE.flags, this.packedFlags()),
      store(4, EXCHANGE.budget, getLocal(LOCAL.budget)),
      store(4, EXCHANGE.instructions, getLocal(LOCAL.instructions)),
      code(getLocal(LOCAL.result)),
    ];
  }
}
