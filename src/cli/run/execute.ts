import { constants } from 'node:os';
import { describePlace, shownAddress } from '../../../adapter/debug/core/frames';
import { closeImages } from '../../../adapter/simulation/launch/launch';
import { Session } from '../../../adapter/simulation/session/session';
import { InputPlayer, readTimedInputs } from '../../../adapter/simulation/session/timed-inputs';
import { UartBridge } from '../../../adapter/simulation/session/uart-bridge';
import { explainWait } from '../../../adapter/simulation/trace/waiting';
import { formatSeconds } from '../../../base/units';
import { describeI2cResult } from '../../../emulator/board/parts/i2c-master';
import { describeUsbOutput } from '../../../emulator/board/parts/usb-host/messages';
import { nodeFiles } from '../../../host/files/node-files';
import type { UartLine } from '../../../host/uart/line';
import { openPort } from '../../../host/uart/open-port';
import { openStdio } from '../../../host/uart/stdio-line';
import { writeOutput } from '../common/output';
import { EXIT, printDiagnostics, reportFailure } from '../common/report';
import type { RunCommandOptions } from './command';
import { drive } from './drive';
import { goalOf, openFor, rangesOf } from './open';
import { dumpLines, jsonResult, keepUart, type Outcome } from './result';
import { startRecorders } from './start-recorders';
import { watchViolations } from './violations';

const NEWLINE = 0x0a;
/** As shells report a command that a signal has ended. */
const SIGNAL_STATUS_BASE = 128;
/** The end of a chunk has to be interpreted, and nothing here needs an answer sooner. */
const UNPACED_CHUNK_STATES = 2_000_000;

/** Only the last moments are looked at. */
const EXPLAINED_HISTORY_BYTES = 128 * 2 ** 20;

const tell = (message: string) => console.error('%s', message);

function openLine({ uart, json }: RunCommandOptions): Promise<UartLine> {
  return uart.kind === 'stdio' ? openStdio({ prints: !json }) : openPort(uart, tell);
}

function summaryOf(session: Session, { stop, exitCode, interrupted }: Outcome): string {
  const { cpu, scheduler } = session.machine.chip;
  const how = { until: 'arrived', time: 'the time ran out', halt: 'the CPU halted for good', violation: 'stopped' };
  const place = describePlace(session, shownAddress(session.target));
  const effort = `${formatSeconds(scheduler.seconds)} and ${cpu.instructions} instructions`;
  if (stop === 'exit') return `the program ended with exit code ${exitCode}, after ${effort}`;
  return `${interrupted ? 'interrupted' : how[stop]} at ${place}, after ${effort}`;
}

/** Ctrl-C is the usual end of a run with no limit. Any other signal must not look like success. */
function statusOf({ stop, exitCode = 0, interrupted }: Outcome, missedGoal: boolean): number {
  if (interrupted && interrupted !== 'SIGINT') return SIGNAL_STATUS_BASE + constants.signals[interrupted];
  return stop === 'violation' || missedGoal || exitCode !== 0 ? EXIT.programAtFault : EXIT.success;
}

/** Gives the exit status. */
export async function execute(program: string | undefined, options: RunCommandOptions): Promise<number> {
  const opened = openFor(program, options);
  const { firmware, machine } = opened;
  printDiagnostics(firmware.warnings);
  const goal = options.until === undefined ? undefined : goalOf(options.until, firmware);
  const dumps = rangesOf(options.dump ?? [], { firmware, machine });
  const inputs = options.inputs === undefined ? [] : readTimedInputs(options.inputs, machine, nodeFiles);
  const untilSeconds = machine.chip.scheduler.seconds + (options.ms ?? Infinity) / 1000;

  const pace = options.uart.kind === 'stdio' ? { chunkStates: UNPACED_CHUNK_STATES } : { paced: true };
  const session = new Session(firmware, machine, {
    ...pace,
    historyBytes: options.explainWait ? EXPLAINED_HISTORY_BYTES : 0,
  });
  const violations = watchViolations(session, options.strict ?? false);
  const uart = options.json ? keepUart(session) : undefined;
  let lastByte = NEWLINE;
  session.output.on((output) => {
    if (output.kind === 'notice') tell(`note: ${output.message}`);
    else if (output.kind === 'i2c') tell(describeI2cResult(output));
    else if (output.kind === 'usb' && options.boot !== 'uart') tell(describeUsbOutput(output));
    else if (output.kind === 'uart' && options.uart.kind === 'stdio') lastByte = output.byte;
  });
  const finishers = await startRecorders(session, options, opened);
  const line = await openLine(options);
  const player = new InputPlayer(session, inputs);
  const bridge = new UartBridge(session, line);
  const outcome = await drive(session, { untilSeconds, goal, player, bridge }).finally(() => line.close());

  const missedGoal = goal !== undefined && outcome.stop !== 'until';
  let status = statusOf(outcome, missedGoal);
  const explain = options.explainWait ? [() => tell(explainWait(session))] : [];
  for (const finish of [...finishers, ...explain, () => closeImages(machine)]) {
    try {
      finish();
    } catch (error) {
      status = reportFailure(error);
    }
  }
  if (uart) await writeOutput([`${jsonResult(machine, outcome, { dumps, uart: uart(), violations })}\n`]);
  else {
    if (lastByte !== NEWLINE && (dumps.length > 0 || process.stdout.isTTY)) await writeOutput(['\n']);
    await writeOutput(dumpLines(machine, dumps));
  }
  if (missedGoal) tell(`error: ${options.until} was not reached: ${summaryOf(session, outcome)}`);
  else if (process.stderr.isTTY && !uart) tell(`note: ${summaryOf(session, outcome)}`);
  return status;
}
