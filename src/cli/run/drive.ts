import { once } from 'node:events';
import { breakAt } from '../../../adapter/debug/breakpoints/break-at';
import type { RunOperation } from '../../../adapter/debug/core/run-control';
import type { StopCause } from '../../../adapter/debug/core/stops';
import { watchExit } from '../../../adapter/simulation/session/exit';
import type { Session } from '../../../adapter/simulation/session/session';
import type { InputPlayer } from '../../../adapter/simulation/session/timed-inputs';
import type { UartBridge } from '../../../adapter/simulation/session/uart-bridge';
import type { Located } from '../../../toolchain/debug-info/place';
import type { Outcome, RunStop } from './result';

export interface RunPlan {
  readonly untilSeconds: number;
  /** Code of the program, or a plain address. */
  readonly goal: Located | number | undefined;
  readonly player: InputPlayer;
  readonly bridge: UartBridge;
}

/** Windows sends SIGHUP when the console is closed, and SIGBREAK for Ctrl-Break. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
const STOPS: Partial<Record<string, RunStop>> = {
  until: 'until',
  time: 'time',
  pause: 'time',
  halt: 'halt',
  exception: 'violation',
};

function* toTheEnd(session: Session, { untilSeconds, player, bridge }: RunPlan): RunOperation {
  yield* player.playing(untilSeconds);
  const running = session.running({ untilSeconds });
  while (!session.machine.isFinallyHalted || bridge.couldWake) {
    const { value } = running.next();
    if (value) return value;
    yield;
  }
  return { reason: 'halt' };
}

/** Runs a session to its end, or to a signal. It stands still while the reader of stdout is behind. */
export async function drive(session: Session, plan: RunPlan): Promise<Outcome> {
  const { stdout } = process;
  const { goal } = plan;
  const interruption = new AbortController();
  const { signal } = interruption;
  const interrupt = (name: NodeJS.Signals) => {
    interruption.abort(name);
    session.stop();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  const arrive = () => ({ reason: 'until' });
  if (typeof goal === 'number') session.stops.addBreakpoint([goal], arrive);
  else if (goal) breakAt(session, [goal], arrive);
  const addresses = typeof goal === 'object' ? session.view.addressesOf(goal) : [goal];
  // Going on from a breakpoint would pass over it.
  session.sliced.on(() => stdout.writableNeedDrain && !addresses.includes(session.target.pc) && session.stop());

  let exitCode: number | undefined;
  watchExit(session).on((code) => {
    exitCode = code;
    session.stops.raise({ reason: 'exit' });
  });

  let wallMs = 0;
  let cause: StopCause;
  do {
    const started = performance.now();
    cause = await session.start(toTheEnd(session, plan));
    wallMs += performance.now() - started;
    if (cause.reason === 'pause' && stdout.writableNeedDrain) await once(stdout, 'drain', { signal }).catch(() => {});
  } while (cause.reason === 'pause' && !signal.aborted);
  for (const name of SIGNALS) process.off(name, interrupt);

  const stop = exitCode === undefined ? STOPS[cause.reason] : 'exit';
  if (!stop) throw new Error(`the emulator failed: ${cause.description}`);
  return { stop, exitCode, interrupted: signal.reason as NodeJS.Signals | undefined, wallMs };
}
