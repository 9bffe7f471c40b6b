// Finds each frame's stack and registers. The calls come from the CPU's own record, and the saved registers from the
// compiler's tables or, in assembly, from following the routine's code.
import { lastAtOrBefore } from '../../../base/collections';
import { registerAt, registerNamed, SR_BANK_SHIFT } from '../../../chip/isa/registers';
import { functionsOf, type FunctionPlace } from '../../../toolchain/debug-info/function-index';
import type { FrameRow } from '../../../toolchain/object/debug-model';
import type { DebugSession } from '../core/debug-session';
import { backtrace, RETURN_ADDRESS_BYTES, shownAddress, type BacktraceEntry } from '../core/frames';
import type { DebugTarget, TargetTask } from '../core/target';
import { memoryValue, registerValue, type LiveValue } from '../expressions/values';
import { BANKED_REGISTERS, FRAME_REGISTERS, savedRegistersAt } from './saved-registers';

/** An interrupt pushes SR below the return address. */
const SR_BYTES = 2;

/** A register of the CPU by name, or the address at which one was saved. */
type Source = string | number;

/** The state of one call in progress. */
export interface Activation {
  readonly task: number;
  /** Its next instruction, or the call that it is in. */
  readonly address: number;
  /** Undefined in assembly. */
  readonly code: FunctionPlace | undefined;
  /** What entered it; undefined for the outermost. */
  readonly call: BacktraceEntry | undefined;
  readonly stackPointer: number;
  /** Its registers are the CPU's. */
  readonly isRunning: boolean;
  /** Those that are known. */
  readonly registers: ReadonlyMap<string, Source>;
  readonly bank: number | undefined;
}

export function rowOf({ function: { frame }, address }: FunctionPlace): FrameRow | undefined {
  return frame[lastAtOrBefore(frame, address, ({ start }) => start)];
}

const entryStackOf = ({ returnAddressAt, vector }: BacktraceEntry) =>
  returnAddressAt - (vector === undefined ? 0 : SR_BYTES);

/** Undefined if the frame does not keep it. */
export function registerOf(target: DebugTarget, activation: Activation, name: string): LiveValue | undefined {
  if (activation.isRunning) return registerValue(target, name);
  const upperCase = name.toUpperCase();
  if (upperCase === 'PC' || upperCase === 'XSP')
    return {
      get: () => (upperCase === 'PC' ? activation.address : activation.stackPointer),
      bits: upperCase === 'PC' ? 24 : 32,
    };
  const { code = 0, size = 0 } = registerNamed(name) ?? {};
  const source = activation.registers.get(registerAt(code & ~3, 4)?.name ?? '');
  if (typeof source === 'number') return memoryValue(target, () => source + (code & 3), size);
  const part = source === undefined ? undefined : registerAt(registerNamed(source)!.code + (code & 3), size);
  return part && registerValue(target, part.name);
}

/** XSP at the function's first instruction. */
export function baseOf(target: DebugTarget, activation: Activation): number | undefined {
  const { code, call, address, stackPointer } = activation;
  if (!code) return undefined;
  // The record of the call stays right when inline assembly moves XSP.
  if (call?.target === code.function.start + address - code.address) return entryStackOf(call);
  const row = rowOf(code);
  const start = row?.register ? registerOf(target, activation, row.register)?.get() : stackPointer;
  return start === undefined ? undefined : start + (row?.offset ?? 0);
}

/** Where the caller's registers are while an assembly routine runs. */
function throughAssembly(session: DebugSession, callee: Activation, call: BacktraceEntry): Map<string, Source> {
  const { target, view, firmware } = session;
  const isCompiled = (routine: number) => functionsOf(firmware.program).at(view.placeOf(routine)) !== undefined;
  const { intact = [], slots = [] } = savedRegistersAt(target, call.target, callee.address, isCompiled) ?? {};
  const found = new Map([...callee.registers].filter(([name]) => intact.includes(name)));
  for (const [offset, name] of [...slots].reverse()) {
    const slot = entryStackOf(call) + offset;
    if (slot >= callee.stackPointer) found.set(name, slot);
  }
  return found;
}

function throughCompiled(
  target: DebugTarget,
  callee: Activation,
  code: FunctionPlace,
  call: BacktraceEntry,
): Map<string, Source> {
  // Only an interrupt function keeps more than XIZ.
  const keepsAll = code.function.isInterrupt === true || callee.address === call.target;
  const registers = new Map([...callee.registers].filter(([name]) => keepsAll || name === 'XIZ'));
  const base = baseOf(target, callee);
  for (const [name, offset] of Object.entries(rowOf(code)?.saved ?? {})) {
    if (base === undefined) registers.delete(name);
    else registers.set(name, base + offset);
  }
  return registers;
}

function callerOf(
  session: DebugSession,
  callee: Activation,
  call: BacktraceEntry,
  outer: BacktraceEntry | undefined,
): Activation {
  const { target, view, firmware } = session;
  const found = callee.code
    ? throughCompiled(target, callee, callee.code, call)
    : throughAssembly(session, callee, call);
  const isInterrupted = call.vector !== undefined;
  const bank = isInterrupted ? (target.peek(entryStackOf(call), SR_BYTES) >> SR_BANK_SHIFT) & 3 : callee.bank;
  if (isInterrupted && callee.bank !== undefined && bank !== callee.bank)
    for (const name of BANKED_REGISTERS) found.set(name, `${name}${bank}`);
  const code = functionsOf(firmware.program).at(view.placeOfCall(call));
  return {
    task: callee.task,
    address: call.from,
    code,
    call: outer,
    stackPointer: call.returnAddressAt + RETURN_ADDRESS_BYTES,
    isRunning: false,
    // What a call has been given in other registers is gone for the caller, even while it is still there.
    registers: new Map([...found].filter(([name]) => isInterrupted || name === 'XIZ')),
    bank: callee.bank === undefined ? undefined : bank,
  };
}

const CPU_REGISTERS = new Map(FRAME_REGISTERS.map((name) => [name, name]));

/** Innermost first. `at` stands in for the PC, for the time within an instruction. */
export function* activationsOf(
  session: DebugSession,
  task: TargetTask = session.target.task,
  at?: number,
): Generator<Activation, void> {
  const { target, view, firmware } = session;
  const { resumeAt } = task;
  const calls = backtrace(target, task);
  const address = resumeAt?.address ?? at ?? shownAddress(target);
  let activation: Activation = {
    task: task.id,
    address,
    code: functionsOf(firmware.program).at(view.placeOf(address, resumeAt?.banks)),
    call: calls.at(0),
    stackPointer: task.stackPointer,
    isRunning: !resumeAt,
    registers: resumeAt ? new Map() : CPU_REGISTERS,
    bank: resumeAt ? undefined : (target.register('SR')!.get() >> SR_BANK_SHIFT) & 3,
  };
  yield activation;
  for (const [index, call] of calls.entries())
    yield (activation = callerOf(session, activation, call, calls.at(index + 1)));
}

/** The activation that a call entered; with no call, the outermost. */
export function activationFor(
  session: DebugSession,
  task: TargetTask,
  call: BacktraceEntry | undefined,
): Activation | undefined {
  for (const activation of activationsOf(session, task)) if (activation.call?.depth === call?.depth) return activation;
  return undefined;
}
