import { addressH } from '../../chip/hex';
import { ADDRESS_MASK } from '../../chip/memory-map';
import type { CallFrame } from '../../emulator/cpu/call-stack';
import type { Machine } from '../../emulator/machine';
import { pathParts } from '../../toolchain/find-file';
import type { SourceLine } from '../../toolchain/program';
import type { Session } from './session';

export const RETURN_ADDRESS_BYTES = 4;

/** A routine, or a macro expansion within one. */
export interface Frame {
  readonly name: string;
  /** The next instruction in the innermost routine; the call in the others. */
  readonly address: number;
  readonly source: SourceLine | undefined;
}

export interface LiveCall extends CallFrame {
  /** Counted from 1, as `CallStack.stopDepth` is. */
  readonly depth: number;
}

export function stackPointerOf({ chip }: Machine): number {
  return chip.cpu.stackPointer & ADDRESS_MASK;
}

/** Innermost first, without the calls whose return address has been dropped from the stack. */
export function liveCalls(machine: Machine): LiveCall[] {
  const stackPointer = stackPointerOf(machine);
  const calls = machine.chip.cpu.calls.frames.map((frame, index) => ({ ...frame, depth: index + 1 }));
  return calls.filter(({ slot }) => slot >= stackPointer).reverse();
}

/** The source that entered a frame; undefined for a call or SWI. */
export function interruptOf({ chip }: Machine, { vector }: CallFrame): string | undefined {
  return vector === undefined ? undefined : chip.interrupts.lineWithStartVector(vector / 4)?.source.name;
}

/** A halted CPU has its PC past the HALT, but that is where the user sees it. */
export function shownAddress({ chip }: Machine): number {
  return chip.clocks.mode === 'RUN' ? chip.cpu.pc : (chip.cpu.pc - 1) & ADDRESS_MASK;
}

/** The lines that the session stands in: the outermost macro call first, the line that is shown last. */
export function shownChain({ firmware, machine, cause }: Session): SourceLine[] {
  const address = shownAddress(machine);
  return firmware.lines.chainAt(address).slice(0, (cause?.level ?? firmware.lines.entryLevelAt(address)) + 1);
}

/** Innermost first. */
export function framesOf(session: Session): Frame[] {
  const { machine, firmware } = session;
  const calls = liveCalls(machine);
  return [machine.chip.cpu.pc, ...calls.map(({ from }) => from)].flatMap((address, index) => {
    const call = calls.at(index);
    const routine = firmware.symbols.routineAt(index === 0 ? shownAddress(machine) : address);
    const interrupt = call && interruptOf(machine, call);
    const owner = routine?.name ?? addressH(call?.target ?? address);
    const name = interrupt ? `${owner} [${interrupt}]` : owner;
    const [source, ...expansions] = index === 0 ? shownChain(session) : firmware.lines.chainAt(address);
    const macros = expansions.map((line) => ({ name: `macro in ${owner}`, address, source: line }));
    return [...macros.reverse(), { name, address, source }];
  });
}

/** `draw+4 (lcd.asm:12)`, or as much of it as is known. */
export function describePlace({ firmware }: Session, address: number): string {
  const line = firmware.lines.at(address);
  const name = firmware.symbols.describe(address);
  return line ? `${name} (${pathParts(line.file).at(-1)}:${line.line})` : name;
}

export function describeHalt(session: Session): string {
  const place = describePlace(session, shownAddress(session.machine));
  return `The CPU has halted at ${place}. Only an input or a reset can wake it.`;
}
