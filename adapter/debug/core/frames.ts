import { pathParts } from '../../../base/find-file';
import { addressH } from '../../../base/hex';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { functionsOf, inlinedAt } from '../../../toolchain/debug-info/function-index';
import type { Place } from '../../../toolchain/debug-info/place';
import type { SourceStatement } from '../../../toolchain/object/program';
import type { DebugSession } from './debug-session';
import type { DebugTarget, TargetCall, TargetTask } from './target';

export const RETURN_ADDRESS_BYTES = 4;

/** A routine, or a macro expansion within one. */
export interface StackFrame {
  readonly name: string;
  /** The next instruction in the innermost routine; the call in the others. */
  readonly address: number;
  /** Of the code that the frame stands in, in the bank or overlay that it runs from. */
  readonly place: Place;
  readonly source: SourceStatement | undefined;
  /** How many macro calls, or inlined calls of C, lead to it from its routine. */
  readonly macroDepth: number;
  /** The call or interrupt that entered its routine; undefined for the outermost. */
  readonly call: BacktraceEntry | undefined;
}

export interface BacktraceEntry extends TargetCall {
  /** Counted from 1, as for `stopOnReturn`. */
  readonly depth: number;
}

function entriesOf({ calls }: TargetTask): BacktraceEntry[] {
  return calls.map((call, index) => ({ ...call, depth: index + 1 })).reverse();
}

/** Innermost first, without the calls whose return address has been dropped from the stack. */
export function backtrace(target: DebugTarget, task = target.task): BacktraceEntry[] {
  return entriesOf(task).filter(({ isLive }) => isLive);
}

/** The source that entered a frame; undefined for a call or SWI. */
export function interruptOf(
  { interruptSources }: DebugTarget,
  { vector }: Pick<TargetCall, 'vector'>,
): string | undefined {
  return vector === undefined ? undefined : interruptSources.find((source) => source.vector === vector)?.name;
}

/** The interrupt whose handler suspended a task. The task is shown where that came. */
export function preemptionOf(target: DebugTarget, task: TargetTask): BacktraceEntry | undefined {
  return task.resumeAt && backtrace(target, task).findLast((call) => interruptOf(target, call));
}

/** A halted CPU has its PC past the HALT, but that is where the user sees it. */
export function shownAddress({ pc, isHalted }: DebugTarget): number {
  return isHalted ? (pc - 1) & ADDRESS_MASK : pc;
}

/** The instruction of C that has just broken a rule. The PC may be in the next statement already. */
export function culpritOf({ cause, target, view, firmware }: DebugSession): number | undefined {
  const functionAt = (address: number) => functionsOf(firmware.program).at(view.placeOf(address))?.function;
  if (cause?.culprit === undefined || cause.culprit === target.pc) return undefined;
  const own = functionAt(cause.culprit);
  return own && own === functionAt(target.pc) ? cause.culprit : undefined;
}

const shownPlace = (session: DebugSession) => session.view.placeOf(culpritOf(session) ?? shownAddress(session.target));

/** The lines that the session stands in: the outermost macro call first, the line that is shown last. */
export function shownMacroStack(session: DebugSession): SourceStatement[] {
  const { lines } = session.firmware;
  const place = shownPlace(session);
  if (culpritOf(session) !== undefined) return lines.macroStackAt(place);
  return lines.macroStackAt(place).slice(0, (session.cause?.macroDepth ?? lines.entryDepthAt(place)) + 1);
}

/** Where a task stands, and the calls that led there. */
function positionOf(
  session: DebugSession,
  task: TargetTask,
): { address: number; place: Place; calls: BacktraceEntry[] } {
  const { target, view, firmware } = session;
  const calls = backtrace(target, task);
  if (task.resumeAt) {
    const preemption = preemptionOf(target, task);
    const { address, banks } = preemption ? { address: preemption.from, banks: preemption.banks } : task.resumeAt;
    const outer = calls.filter(({ depth }) => depth < (preemption?.depth ?? Infinity));
    return { address, place: view.placeOf(address, banks), calls: outer };
  }
  const place = shownPlace(session);
  // A routine that has popped its return address, to read the data behind the call, still has its caller.
  const last = task.calls.at(-1);
  const routine = last?.isLive === false ? firmware.symbols.routineAt(place) : undefined;
  if (routine && routine === view.routineAt(last!.target) && routine !== view.routineAt(last!.from)) {
    calls.unshift({ ...last!, depth: task.calls.length });
  }
  return { address: target.pc, place, calls };
}

/** Innermost first. By default, those of the running task. */
export function framesOf(session: DebugSession, task = session.target.task): StackFrame[] {
  const { target, firmware, view } = session;
  const { calls, ...innermost } = positionOf(session, task);
  const callers = calls.map((call) => ({ address: call.from, place: view.placeOfCall(call) }));
  const frames = [innermost, ...callers].flatMap(({ address, place }, index) => {
    const call = calls.at(index);
    const interrupt = call && interruptOf(target, call);
    const owner = firmware.symbols.routineAt(place)?.name ?? addressH(call?.target ?? address);
    const name = interrupt ? `${owner} [${interrupt}]` : owner;
    const isShown = index === 0 && !task.resumeAt;
    const [source, ...expansions] = isShown ? shownMacroStack(session) : firmware.lines.macroStackAt(place);
    const code = expansions.length > 0 ? functionsOf(firmware.program).at(place) : undefined;
    const inlined = code ? inlinedAt(code).map((callee) => `${callee.name} [inlined]`) : [];
    const macros = expansions.map((line, i) => ({
      name: inlined.at(i) ?? `macro in ${owner}`,
      address,
      place,
      source: line,
      macroDepth: i + 1,
      call,
    }));
    return [...macros.reverse(), { name, address, place, source, macroDepth: 0, call }];
  });
  // The start-up code that has called `main` or a test is of no interest.
  const outermost = frames.findLastIndex(({ source }) => !source || !firmware.lines.isLibrary(source));
  const isOfC = outermost >= 0 && functionsOf(firmware.program).at(frames[outermost].place) !== undefined;
  return isOfC ? frames.slice(0, outermost + 1) : frames;
}

/** After the routine that it began in. */
export function nameOfTask(
  { firmware, view }: Pick<DebugSession, 'firmware' | 'view'>,
  task: TargetTask,
  pc: number,
): string {
  const outermost = task.calls.at(0);
  const { address, banks } = task.entry ??
    (outermost ? { ...outermost, address: outermost.from } : task.resumeAt) ?? { address: pc };
  const place = view.placeOf(address, banks);
  const line = firmware.lines.at(place);
  // The start-up code of C stands for what it calls.
  if (line && firmware.lines.isLibrary(line)) return 'main';
  return firmware.symbols.routineAt(place)?.name ?? addressH(address);
}

/** `draw+4 (lcd.asm:12)`, or as much of it as is known. */
export function describePlace({ view }: DebugSession, address: number): string {
  const line = view.lineAt(address);
  const name = view.describe(address);
  return line ? `${name} (${pathParts(line.file).at(-1)}:${line.line})` : name;
}

export function describeHalt(session: DebugSession): string {
  const place = describePlace(session, shownAddress(session.target));
  return `The CPU has halted at ${place}. Only an input or a reset can wake it.`;
}
