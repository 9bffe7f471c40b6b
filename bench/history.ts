import { ok, strictEqual } from 'node:assert';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_HISTORY_MEGABYTES } from '../adapter/dap/core/launch-arguments';
import { loadFirmware, startMachine } from '../adapter/simulation/launch/launch';
import { Stepper } from '../adapter/simulation/reverse/stepper';
import { Session, type SessionOptions } from '../adapter/simulation/session/session';
import { nodeFiles } from '../host/files/node-files';
import { median, millisecondsOf, type Report } from './report';

const MEGABYTE = 2 ** 20;
const RECORDED = { historyBytes: DEFAULT_HISTORY_MEGABYTES * MEGABYTE };
const STEPS = 20;
const ROUNDS = 10;

function open(example: string, options: SessionOptions): Session {
  const firmware = loadFirmware(join(__dirname, '../examples', example, 'main.asm'), {}, nodeFiles);
  return new Session(firmware, startMachine(firmware), options);
}

/** Of the whole process, so the garbage collector's threads count too. */
async function cpuMillisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

async function runTo(session: Session, untilSeconds: number): Promise<void> {
  strictEqual((await session.run({ untilSeconds })).reason, 'time');
}

async function memoryInUse(): Promise<number> {
  // Array buffers are released a little after their collection.
  for (let i = 0; i < 3; i++) await sleep(50, globalThis.gc?.());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function measureSteps(report: Report, session: Session): Promise<void> {
  for (const granularity of ['line', 'instruction'] as const) {
    const times: number[] = [];
    while (times.length < STEPS) {
      const { states } = session.machine;
      times.push(await millisecondsOf(() => new Stepper(session).stepBack({ granularity })));
      ok(session.machine.states < states);
    }
    report.figure(`step back by ${granularity} after 60 s of the demo, median`, median(times), 'ms');
    report.figure(`  the slowest of ${STEPS}`, Math.max(...times), 'ms', { atMost: 100 });
  }
}

async function measureRecording(report: Report): Promise<void> {
  const [plain, recorded] = [open('demo', {}), open('demo', RECORDED)];
  for (const session of [plain, recorded]) await runTo(session, 10);
  const spent = [0, 0];
  for (let round = 1; round <= ROUNDS; round++) {
    for (const [index, session] of [plain, recorded].entries()) {
      spent[index] += await cpuMillisecondsOf(() => runTo(session, 10 + (50 * round) / ROUNDS));
    }
  }
  strictEqual(recorded.machine.chip.clocks.systemHz, 80e6);
  report.figure('speed lost to recording, in the demo', 100 * (1 - spent[0] / spent[1]), '%', { atMost: 15 });
  await measureSteps(report, recorded);
}

async function measureMemory(report: Report): Promise<void> {
  const session = open('demo', RECORDED);
  const before = await memoryInUse();
  let most = 0;
  for (let minute = 1; minute <= 10; minute++) {
    await runTo(session, 60 * minute);
    most = Math.max(most, (await memoryInUse()) - before);
  }
  report.figure('most memory added in 10 minutes of the demo', most / MEGABYTE, 'MB', {
    atMost: DEFAULT_HISTORY_MEGABYTES,
  });
  report.figure('  what the history counts of it', session.timeline.recording!.bytes / MEGABYTE, 'MB');
}

export async function measure(report: Report): Promise<void> {
  for (const part of [measureRecording, measureMemory]) await part(report);
}
