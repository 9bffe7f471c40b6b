import { addTo } from '../../../base/collections';
import type { Unsubscribe } from '../../../base/emitter';
import type { Guard } from '../../../base/guard';
import type { FunctionPlace } from '../../../toolchain/debug-info/function-index';
import type { DebugTarget, TargetFault } from './target';

/** Why a session is stopped. */
export interface StopCause {
  /** The engine's own are `entry`, `step`, `pause`, `time`, `halt`, `exception`, `oldest`, `error` and `... breakpoint`. */
  readonly reason: string;
  /** One line for the user. */
  readonly description?: string;
  /** For `exception`: its kind. */
  readonly exceptionId?: string;
  readonly fault?: TargetFault;
  readonly breakpointIds?: readonly number[];
  /** Which line of the PC's macro stack to show. By default, `LineIndex.entryDepthAt` says. */
  readonly macroDepth?: number;
  /** The instruction at fault, which may have run already. C is shown at its statement. */
  readonly culprit?: number;
  /** For a cause that a search of the past finds, and that what came after it may undo. */
  readonly stillHolds?: () => boolean;
  /** After Step Out: the function of C whose result is still in the registers. */
  readonly returnedFrom?: FunctionPlace;
}

/** Called before the instruction runs. It must not change the machine. A cause stops the session there. */
export type BreakpointHit = (address: number) => StopCause | undefined;

type Guards = ReadonlyMap<number, Guard | undefined>;

/** Where a step is to end, if its condition holds there. */
export interface TemporaryBreakpoint {
  readonly address: number;
  reached(): boolean;
}

/** Takes the causes that come up while the past is searched; nothing stops meanwhile. */
export type Collector = (cause: StopCause, states: number) => void;

/** Everything that can stop the machine: breakpoints, faults, and causes raised by observers. */
export class Stops {
  /** By default a fault takes its course as on the chip. */
  onFault: (fault: TargetFault) => StopCause | undefined = () => undefined;
  private diverted: Collector | 'ignore' | undefined;
  private readonly breakpoints = new Set<{ addresses: readonly number[]; hit: BreakpointHit; guards?: Guards }>();
  private byAddress = new Map<number, BreakpointHit[]>();
  private isArmed = true;
  private temporary: readonly TemporaryBreakpoint[] = [];
  private cause: StopCause | undefined;
  private readonly checks: { states: number; check: () => StopCause | undefined }[] = [];
  // State counts. A breakpoint or a fault is asked about once, however often the machine stops on it.
  private breakpointAskedAt = -1;
  private faultAskedAt = -1;
  private leaving = -1;
  /** An input may move the PC to another breakpoint while no time passes. */
  private askedAddress = -1;

  constructor(private readonly target: DebugTarget) {
    target.setStopHandlers({
      breakpoint: (address) => this.atBreakpoint(address),
      fault: (fault) => this.atFault(fault),
    });
    target.onRestore(() => (this.breakpointAskedAt = this.faultAskedAt = this.leaving = -1));
  }

  /** By CPU address, in any bank. `breakAt` follows the program's banks and overlays. */
  /** `hit` need not be called where the address has a guard and that is 0. */
  addBreakpoint(addresses: readonly number[], hit: BreakpointHit, guards?: Guards): Unsubscribe {
    const breakpoint = { addresses, hit, guards };
    this.breakpoints.add(breakpoint);
    this.isArmed = false;
    return () => {
      this.breakpoints.delete(breakpoint);
      this.isArmed = false;
    };
  }

  /** From a watch or another listener: stops the session once the current step is over. */
  raise(cause: StopCause): void {
    if (this.accept(cause)) this.target.requestStop();
  }

  /**
   * As `raise`, for a cause that depends on what the current step leaves behind. From a breakpoint, the check comes
   * before its instruction. False if it will not be asked.
   */
  checkAfterStep(check: () => StopCause | undefined): boolean {
    if (this.diverted === 'ignore') return false;
    this.checks.push({ states: this.target.states, check });
    this.target.requestStop();
    return true;
  }

  /** On resuming: breakpoints at PC still count their hit, but do not stop the CPU before it has moved. */
  ignoreBreakpointsHere(): void {
    this.leaving = this.target.states;
    this.cause = undefined;
  }

  /** The target's run returns there, without a cause. */
  setTemporaryBreakpoints(temporary: readonly TemporaryBreakpoint[]): void {
    this.temporary = temporary;
    this.isArmed = false;
  }

  divert(to: Collector | 'ignore' | undefined): void {
    this.diverted = to;
  }

  /** Call before the machine runs. */
  arm(): void {
    if (this.isArmed) return;
    this.isArmed = true;
    this.byAddress = new Map();
    const guards = new Map<number, Guard>();
    for (const { addresses, hit, guards: own } of this.breakpoints) {
      for (const address of addresses) {
        const guard = own?.get(address);
        if (guard && !this.byAddress.has(address)) guards.set(address, guard);
        else guards.delete(address);
        addTo(this.byAddress, address, hit);
      }
    }
    const temporary = this.temporary.map(({ address }) => address);
    for (const address of temporary) guards.delete(address);
    this.target.setBreakpoints([...this.byAddress.keys(), ...temporary], guards);
  }

  /** After a look into the past: the fault that the CPU stands on has been reported, and takes its course. */
  passFault(): void {
    this.faultAskedAt = this.target.states;
  }

  /** Call after the machine has run. */
  runChecks(): void {
    if (this.checks.length === 0) return;
    for (const { states, check } of this.checks.splice(0)) {
      const cause = check();
      if (cause) this.accept(cause, states);
    }
  }

  takeCause(): StopCause | undefined {
    const { cause } = this;
    this.cause = undefined;
    return cause;
  }

  private accept(cause: StopCause, states = this.target.states): boolean {
    if (this.diverted) {
      if (this.diverted !== 'ignore') this.diverted(cause, states);
      return false;
    }
    const ids = this.cause?.breakpointIds;
    if (ids) this.cause = { ...this.cause!, breakpointIds: [...new Set([...ids, ...(cause.breakpointIds ?? [])])] };
    this.cause ??= cause;
    return true;
  }

  private atBreakpoint(address: number): boolean {
    if (this.diverted === 'ignore') return this.isTemporaryHit(address);
    const { states } = this.target;
    if (states !== this.breakpointAskedAt || address !== this.askedAddress) {
      this.breakpointAskedAt = states;
      this.askedAddress = address;
      for (const hit of this.byAddress.get(address) ?? []) {
        const cause = hit(address);
        if (cause && states !== this.leaving) this.accept(cause);
      }
    }
    return this.cause !== undefined || this.checks.length > 0 || this.isTemporaryHit(address);
  }

  private isTemporaryHit(address: number): boolean {
    return this.temporary.some((temporary) => temporary.address === address && temporary.reached());
  }

  private atFault(fault: TargetFault): boolean {
    if (this.diverted === 'ignore' || this.target.states === this.faultAskedAt) return false;
    this.faultAskedAt = this.target.states;
    const cause = this.onFault(fault);
    return cause !== undefined && this.accept(cause);
  }
}
