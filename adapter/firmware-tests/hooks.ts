import { addTo } from '../../base/collections';
import type { FileSystem } from '../../base/files';
import type { Located } from '../../toolchain/debug-info/place';
import type { Annotation } from '../../toolchain/object/program';
import { breakAt } from '../debug/breakpoints/break-at';
import type { StopCause } from '../debug/core/stops';
import type { Session } from '../simulation/session/session';
import { EdgeGuardFinder, type EdgeGuard } from './edge-guards';

/** What to do when execution comes to a comment or an address. */
export interface Action {
  /** It gives the machine inputs, so it is run with the machine standing still. */
  readonly changesMachine?: boolean;
  /** A cause stops the session there. */
  run(): StopCause | undefined;
}

interface Entry {
  readonly action: Action;
  readonly guard?: EdgeGuard;
  /** Without it, the action is for whatever bank or overlay is at the address. */
  readonly code?: Located;
}

/**
 * Runs actions before the instructions at their places, in the order in which they were added. Each happens once: a
 * replay of the past only stops again where the first time did.
 */
export class Hooks {
  private readonly entries = new Map<number, Entry[]>();
  private readonly guards: EdgeGuard[] = [];
  private readonly guardFinder: EdgeGuardFinder;
  /** By state count. */
  private readonly causes = new Map<number, StopCause>();
  private latest = { states: -1, address: -1 };
  /** An input can bring an interrupt or DMA in ahead of the instruction, which the CPU then comes to a second time. */
  private served: { address: number; instructions: number; interrupted: boolean } | undefined;

  constructor(
    private readonly session: Session,
    files: FileSystem,
  ) {
    const { cpu, interrupts } = session.machine.chip;
    this.guardFinder = new EdgeGuardFinder(session.firmware, files);
    session.futureDropped.on((states) => this.forgetFrom(states));
    interrupts.accepted.on(() => {
      if (this.served?.instructions === cpu.instructions) this.served.interrupted = true;
    });
  }

  atComment(at: Annotation, action: Action): void {
    const { session } = this;
    const guard = this.guardFinder.guardFor(at);
    for (const address of session.view.addressesOf(at)) this.add(address, { action, guard, code: at });
    if (!guard) return;
    this.guards.push(guard);
    breakAt(session, guard.edges, ({ instruction }) => {
      if (!session.replaying) guard.see(instruction, session.machine.chip.cpu);
      return undefined;
    });
  }

  atAddress(address: number, action: Action): void {
    this.add(address, { action });
  }

  atCode(code: Located, action: Action): void {
    for (const address of this.session.view.addressesOf(code)) this.add(address, { action, code });
  }

  /** PC has been set to an address, which counts as a fall-through from the instruction before it. */
  runInto(address: number): void {
    for (const { guard } of this.entriesInView(address)) guard?.open(this.session.machine.chip.cpu);
  }

  /** Forgets what happened at this state count or later. */
  forgetFrom(states: number): void {
    if (this.latest.states >= states) this.latest = { states: states - 1, address: -1 };
    for (const at of this.causes.keys()) if (at >= states) this.causes.delete(at);
    for (const guard of this.guards) guard.forget();
    this.served = undefined;
  }

  private add(address: number, entry: Entry): void {
    if (!this.entries.has(address)) this.session.stops.addBreakpoint([address], () => this.visit(address));
    addTo(this.entries, address, entry);
  }

  private entriesInView(address: number): Entry[] {
    return this.entries.get(address)?.filter(({ code }) => !code || this.session.view.isAt(code, address)) ?? [];
  }

  private visit(address: number): StopCause | undefined {
    const { machine, stops, replaying } = this.session;
    const { states, chip } = machine;
    const { latest, served } = this;
    if (replaying || (states === latest.states && address === latest.address)) return this.causes.get(states);
    latest.states = states;
    latest.address = address;
    if (served?.address === address && (served.interrupted || served.instructions === chip.cpu.instructions)) {
      this.served = undefined;
      return undefined;
    }
    const due = this.entriesInView(address).filter(({ guard }) => guard?.admits(chip.cpu) ?? true);
    if (due.some(({ action }) => action.changesMachine)) {
      this.served = { address, instructions: chip.cpu.instructions, interrupted: false };
      stops.checkAfterStep(() => this.runAll(due, address));
    } else {
      const cause = this.runAll(due, address);
      // Raised and not returned, or a step that starts on the place would pass over it.
      if (cause) stops.raise(cause);
    }
    return undefined;
  }

  private runAll(due: readonly Entry[], address: number): StopCause | undefined {
    const { machine } = this.session;
    let first: StopCause | undefined;
    for (const { action } of due) {
      if (machine.chip.cpu.pc !== address) break;
      const cause = action.run();
      first ??= cause;
    }
    if (machine.chip.cpu.pc !== address) this.served = undefined;
    if (first) this.causes.set(machine.states, first);
    return first;
  }
}
