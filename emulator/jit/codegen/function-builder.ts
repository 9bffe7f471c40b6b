import { FLAG } from '../../../chip/isa/registers';
import { maskOfSize } from '../../state/linear-memory';
import { EXCHANGE, PARAMETERS } from './layout';
import { and, eqz, getLocal, lt_s, or, setLocal, shl, type Code, type WasmValue } from './wasm';

/**
 * Each flag is kept by itself, in the form that is cheapest to produce. S and V are set when theirs is negative and Z
 * when its is 0; H is bit 4; N is 0 or 2, and C is 0 or 1.
 */
export const FLAG_NAMES = ['S', 'Z', 'H', 'V', 'N', 'C'] as const;
export type FlagName = (typeof FLAG_NAMES)[number];

/** Where a flag is between functions. */
export const flagWord = (name: FlagName) => EXCHANGE.flagWords + 4 * FLAG_NAMES.indexOf(name);

/** A register's code, or its offset in the register file with the place of that in its long. */
export type Register = number | { readonly offset: WasmValue; readonly lane: number };

export function sizeMask(size: number): number {
  return maskOfSize(size) | 0;
}

/** A long with `size` bytes from byte `lane` on replaced. */
export function withBytes(long: WasmValue, lane: number, size: number, value: WasmValue): WasmValue {
  const kept = size === 4 ? 0 : and(long, ~(sizeMask(size) << (8 * lane)));
  return or(shl(and(value, sizeMask(size)), 8 * lane), kept);
}

/** The function being written: its statements so far, and the way to the CPU's registers and flags. */
export abstract class FunctionBuilder {
  /** It makes a `DeviceCall`. */
  callsDevices = false;
  /** The register bank. */
  abstract readonly bank: WasmValue;
  private statements: Code[] = [];
  private nextTemporary: number;
  private localCount: number;
  /** Flag assignments that nothing has seen yet. The next assignment empties them. */
  private readonly unseen = new Map<FlagName, Code[]>();

  constructor(private readonly firstTemporary: number) {
    this.nextTemporary = this.localCount = firstTemporary;
  }

  get locals(): number {
    return this.localCount - PARAMETERS;
  }

  /** Zero-extended. */
  abstract register(register: Register, size: number): WasmValue;
  abstract setRegister(register: Register, size: number, value: WasmValue): void;
  protected abstract readFlag(name: FlagName): WasmValue;
  protected abstract writeFlag(name: FlagName, value: WasmValue): Code;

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
    this.nextTemporary = this.firstTemporary;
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

  flag(name: FlagName): WasmValue {
    this.unseen.delete(name);
    return this.readFlag(name);
  }

  /** In the order given. */
  setFlags(flags: Partial<Record<FlagName, WasmValue>>): void {
    for (const name of Object.keys(flags) as FlagName[]) {
      const assignment = [this.writeFlag(name, flags[name]!)];
      this.unseen.get(name)?.pop();
      this.unseen.set(name, assignment);
      this.emit(assignment);
    }
  }

  /** Call wherever control can leave the straight line. */
  exposeFlags(): void {
    if (this.unseen.size > 0) this.unseen.clear();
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
}
