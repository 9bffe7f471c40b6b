import { pathParts } from '../../../base/find-file';
import { addressH } from '../../../base/hex';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { SourceLine } from '../../../toolchain/object/program';
import type { DebugSession } from './debug-session';
import type { DebugTarget, TargetCall } from './target';

export const RETURN_ADDRESS_BYTES = 4;

/** A routine, or a macro expansion within one. */
export interface StackFrame {
  readonly name: string;
  /** The next instruction in the innermost routine; the call in the others. */
  readonly address: number;
  readonly source: SourceLine | undefined;
}

export interface BacktraceEntry extends TargetCall {
  /** Counted from 1, as for `stopOnReturn`. */
  readonly depth: number;
}

/** Innermost first, without the calls whose return address has been dropped from the stack. */
export function backtrace({ calls: all, stackPointer }: DebugTarget): BacktraceEntry[] {
  const calls = all.map((frame, index) => ({ ...frame, depth: index + 1 }));
  return calls.filter(({ returnAddressAt }) => returnAddressAt >= stackPointer).reverse();
}

/** The source that entered a frame; undefined for a call or SWI. */
export function interruptOf({ interruptSources }: DebugTarget, { vector }: TargetCall): string | undefined {
  return interruptSources.find((source) => source.vector === vector)?.name;
}

/** A halted CPU has its PC past the HALT, but that is where the user sees it. */
export function shownAddress({ pc, isHalted }: DebugTarget): number {
  return isHalted ? (pc - 1) & ADDRESS_MASK : pc;
}

/** The lines that the session stands in: the outermost macro call first, the line that is shown last. */
export function shownMacroStack({ firmware, target, cause }: DebugSession): SourceLine[] {
  const address = shownAddress(target);
  return firmware.lines.macroStackAt(address).slice(0, (cause?.macroDepth ?? firmware.lines.entryDepthAt(address)) + 1);
}

/** Innermost first. */
export function framesOf(session: DebugSession): StackFrame[] {
  const { target, firmware } = session;
  const calls = backtrace(target);
  return [target.pc, ...calls.map(({ from }) => from)].flatMap((address, index) => {
    const call = calls.at(index);
    const routine = firmware.symbols.routineAt(index === 0 ? shownAddress(target) : address);
    const interrupt = call && interruptOf(target, call);
    const owner = routine?.name ?? addressH(call?.target ?? address);
    const name = interrupt ? `${owner} [${interrupt}]` : owner;
    const [source, ...expansions] = index === 0 ? shownMacroStack(session) : firmware.lines.macroStackAt(address);
    const macros = expansions.map((line) => ({ name: `macro in ${owner}`, address, source: line }));
    return [...macros.reverse(), { name, address, source }];
  });
}

/** `draw+4 (lcd.asm:12)`, or as much of it as is known. */
export function describePlace({ firmware }: DebugSession, address: number): string {
  const line = firmware.lines.at(address);
  const name = firmware.symbols.describe(address);
  return line ? `${name} (${pathParts(line.file).at(-1)}:${line.line})` : name;
}

export function describeHalt(session: DebugSession): string {
  const place = describePlace(session, shownAddress(session.target));
  return `The CPU has halted at ${place}. Only an input or a reset can wake it.`;
}
