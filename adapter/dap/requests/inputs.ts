import { parseInput } from '../../firmware-tests/arguments';
import { Timer } from '../../firmware-tests/timer';
import type { Session } from '../../simulation/session/session';
import { readTimedInputs, type TimedInput } from '../../simulation/session/timed-inputs';
import type { Adapter } from '../core/adapter';

/** As in a test's comment. */
const CONSOLE_INPUT = /^\s*@input\b(.*)$/s;

/** Gives each input at its time, however the user moves the session. The history replays those that were given. */
function playInputs(session: Session, inputs: readonly TimedInput[]): void {
  const { scheduler } = session.machine.chip;
  /** The state count at which each was given. */
  const given: number[] = [];
  const nextTime = () => scheduler.ticksIn(inputs.at(given.length)?.seconds ?? Infinity);
  const timer = new Timer(session, () => {
    while (nextTime() <= scheduler.now) {
      session.timeline.input(inputs[given.length].input);
      given.push(scheduler.states);
    }
    timer.set(nextTime());
    return undefined;
  });
  session.inputs.addSource(() => given.length < inputs.length);
  session.futureDropped.on((states) => {
    while ((given.at(-1) ?? -1) > states) given.pop();
    timer.set(nextTime());
  });
  timer.set(nextTime());
}

/** Applies a line of the Debug Console such as `@input key 5 down`, and gives the answer. Undefined for any other. */
export function consoleInput(adapter: Adapter, line: string): string | undefined {
  const text = CONSOLE_INPUT.exec(line)?.[1].trim();
  if (text === undefined) return undefined;
  const input = parseInput(text);
  if (adapter.session.isRunning) adapter.session.input(input);
  else adapter.edit(input);
  return `The board has taken the ${input.kind} input.`;
}

/** The launch attribute `inputs`. */
export function serveInputs(adapter: Adapter): void {
  adapter.launched.on(({ session, machine, args }) => {
    if (args.inputs !== undefined) playInputs(session, readTimedInputs(args.inputs, machine, adapter.files));
  });
}
