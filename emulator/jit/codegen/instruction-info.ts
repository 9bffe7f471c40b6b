import type { Attachment, CachedInstruction } from '../../cpu/interpreter/cached-instruction';

/** A volatile instruction must run this often unchanged before it is compiled. */
const BACK_OFF_RUNS = 2000;

/** Compiled code that holds an instruction. */
export interface CompiledCode {
  readonly slot: number;
  discard(): void;
}

/** How compiled code is entered at one instruction. With `group` at -1 it cannot be entered there. */
export interface Entry {
  readonly region: CompiledCode | undefined;
  readonly group: number;
  readonly leadStates: number;
}

/** What the JIT knows about one cached instruction. */
export class InstructionInfo implements Attachment {
  /** How often it was interpreted. */
  heat = 0;
  /** Its pointer has been seen to lead to an SFR that is more than memory. */
  pointsAtDevice = false;
  /** By register bank. */
  entries: (Entry | undefined)[] | undefined = undefined;
  regions: CompiledCode[] | undefined = undefined;

  /** `backOff` is how often it must still run before it may be compiled. */
  constructor(public backOff: number) {}

  invalidate(): void {
    const { regions } = this;
    this.regions = undefined;
    regions?.forEach((region) => region.discard());
  }
}

export function infoOf(decoded: CachedInstruction): InstructionInfo {
  return (decoded.attachment ??= new InstructionInfo(decoded.isVolatile ? BACK_OFF_RUNS : 0)) as InstructionInfo;
}
