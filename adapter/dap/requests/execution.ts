import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { hex0x } from '../../../base/hex';
import { isAddress } from '../../../chip/memory-map';
import type { SourceLine } from '../../../toolchain/object/program';
import { framesOf } from '../../debug/core/frames';
import type { StopCause } from '../../debug/core/stops';
import type { StepOptions } from '../../debug/stepping/statements';
import { Stepper } from '../../simulation/reverse/stepper';
import type { Adapter } from '../core/adapter';
import { sourceSchema } from '../core/client';

const stepSchema = z.object({
  threadId: z.number().optional(),
  granularity: z.enum(['statement', 'line', 'instruction']).optional(),
});

/** The engine's reasons that the protocol has other words for. */
const REASONS: Record<string, string> = { oldest: 'entry', halt: 'step', error: 'exception' };

/** The body of the `stopped` event. */
export type Stopped = DebugProtocol.StoppedEvent['body'] & {
  /** Only the disassembly can show where it is. */
  readonly lacksSource?: boolean;
};

/** After a crash, the source line that led there says more than the place does. */
function lacksSource({ session, client: { edits } }: Adapter, isCrash: boolean): boolean {
  const isReadable = (line?: SourceLine) =>
    line && (edits.presentText(line.file) ?? edits.builtText(line.file)) !== undefined;
  if (isReadable(session.view.lineAt(session.target.pc))) return false;
  return !isCrash || !framesOf(session).some(({ source }) => isReadable(source));
}

function announce(adapter: Adapter, { reason, description, breakpointIds }: StopCause): void {
  const isCrash = reason === 'exception' || reason === 'error';
  if (description) adapter.print(`${description}\n`, isCrash ? 'stderr' : 'console');
  const body: Stopped = {
    reason: REASONS[reason] ?? reason,
    description,
    text: description,
    hitBreakpointIds: breakpointIds && [...breakpointIds],
    threadId: adapter.session.target.taskId,
    allThreadsStopped: true,
    lacksSource: lacksSource(adapter, isCrash) || undefined,
  };
  adapter.event('stopped', body);
}

export function serveExecution(adapter: Adapter): void {
  const { capabilities, client } = adapter;
  capabilities.supportsSteppingGranularity = true;
  capabilities.supportsStepBack = true;
  capabilities.supportsGotoTargetsRequest = true;

  let stepper: Stepper;
  adapter.launched.on(({ session }) => {
    stepper = new Stepper(session);
    session.stopped.on((cause) => adapter.current?.session === session && announce(adapter, cause));
  });

  const whenStopped = () => {
    if (adapter.session.isRunning) throw new Error('the program is running: pause it first');
    return stepper;
  };
  const optionsOf = ({
    threadId,
    granularity = adapter.launch.args.stepBy,
  }: z.output<typeof stepSchema>): StepOptions => ({
    granularity: granularity ?? 'statement',
    // Unless it is asked for, a second stop on the line of a `for` in each round would only be tiresome.
    joinsLoopTests: granularity === undefined,
    intoInterrupts: adapter.options.stepIntoInterrupts,
    intoLibrary: adapter.stepIntoLibrary,
    task: adapter.session.target.waitingTasks.find(({ id }) => id === threadId)?.id,
  });

  adapter.handle('continue', z.object({}), () => {
    if (!adapter.session.isRunning) void stepper.continue();
    return { allThreadsContinued: true };
  });
  adapter.handle('next', stepSchema, (args) => void whenStopped().step('over', optionsOf(args)));
  adapter.handle('stepIn', stepSchema, (args) => void whenStopped().step('in', optionsOf(args)));
  adapter.handle('stepOut', stepSchema, (args) => void whenStopped().step('out', optionsOf(args)));
  adapter.handle('stepBack', stepSchema, (args) => void whenStopped().stepBack(optionsOf(args)));
  adapter.handle('reverseContinue', z.object({}), () => void whenStopped().reverseContinue());
  adapter.handle('pause', z.object({}), () => {
    const { session } = adapter;
    adapter.later(() => session.stop());
  });

  // A target's id is its address.
  const position = z.object({ source: sourceSchema, line: z.number().int(), column: z.number().int().optional() });
  adapter.handle('gotoTargets', position, ({ source, line, column }) => {
    const { firmware, machine, view } = adapter.session;
    const asked = client.placeFrom(source, line);
    const place = asked && firmware.lines.codeLineFrom(asked);
    if (!place) return { targets: [] };
    const away = ({ address }: { address: number }) => Math.abs(address - machine.chip.cpu.pc);
    const isExact = column !== undefined && place.line === asked.line;
    const statement = firmware.lines.statementAround({ ...place, column: isExact ? client.columnFrom(column) : 0 });
    const targets = (statement.length > 0 ? statement : firmware.lines.startsOf(place))
      // The PC alone cannot bring in another bank or overlay.
      .filter((start) => view.isAt(start, start.address))
      .toSorted((a, b) => away(a) - away(b))
      .map(({ address }): DebugProtocol.GotoTarget => ({
        id: address,
        label: view.describe(address),
        line: client.placeFor(place, client.isServed(source)).line,
        instructionPointerReference: hex0x(address, 6),
      }));
    return { targets };
  });

  adapter.handle(
    'goto',
    z.object({ targetId: z.number().refine(isAddress, 'there is no such target') }),
    ({ targetId }) => {
      whenStopped();
      const { session } = adapter;
      session.input({ kind: 'register', name: 'PC', value: targetId });
      adapter.later(() => session.reportStop({ reason: 'goto' }));
    },
  );
}
