import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_HISTORY_MEGABYTES } from '../adapter/dap/core/launch-arguments';
import { loadFirmware, startMachine } from '../adapter/simulation/launch/launch';
import { watchBoard } from '../adapter/simulation/parts/board-messages';
import { Session } from '../adapter/simulation/session/session';
import { nodeFiles } from '../host/files/node-files';
import type { Report } from './report';
import { bestOf, firmware, inTemporaryFolder, run } from './support/command';

const COUNTER = `export default function attach(board, settings) {
  const state = board.state({ count: 0 });
  board.spi(settings.select, { exchange: (byte) => byte + state.count++ });
}`;
const example = (path: string) => join(__dirname, '../examples', path);
/** The examples' parts, on buses that the firmware leaves alone. */
const IDLE_PARTS = {
  thermometer: { type: example('i2c-thermometer/lm75.mjs'), address: 0x48, alert: 'PC3' },
  log: { type: example('spi-flash/spi-flash.mjs'), select: 'PW0' },
  display: { type: example('character-display/hd44780.mjs'), select: 'CS1' },
};
/** fSYS/64, which at 80 MHz is the slowest rate that is at least 1 MHz. */
const RATE = { code: 6, hz: 1_250_000 };
const SPI_MS = 2000;
const IDLE_SECONDS = 2;
const RUNS = 3;
const MACHINES = 6;
const ROUNDS = 6;

function writeProject(folder: string, parts: object, defines: object = {}): string {
  const project = join(folder, 'tlcs900.json');
  const sources = [firmware('part-spi.asm')];
  writeFileSync(project, JSON.stringify({ sources, defines: { RATE: RATE.code, ...defines }, board: { parts } }));
  return project;
}

function spiSpeed(project: string): number {
  const { stop, emulatedMs, wallMs, violations, registers } = run(project, '--ms', String(SPI_MS));
  strictEqual(stop, 'time');
  deepStrictEqual(violations, []);
  const bytes = registers.XHL;
  ok(bytes > (0.9 * (RATE.hz / 8) * SPI_MS) / 1000, 'the bus was not kept busy');
  ok([1, 2].includes((bytes - registers.XWA) & 0xff), "the answers are not the part's");
  return emulatedMs / wallMs;
}

/** As the debugger runs it, with history. */
function recordedSession(project: string): Session {
  const loaded = loadFirmware(project, {}, nodeFiles);
  const session = new Session(loaded, startMachine(loaded), { historyBytes: DEFAULT_HISTORY_MEGABYTES * 2 ** 20 });
  watchBoard(session, ({ text }) => ok(false, text));
  return session;
}

/** Of processor time. */
async function millisecondsFor(session: Session, seconds: number): Promise<number> {
  const untilSeconds = session.machine.chip.scheduler.seconds + seconds;
  const before = process.cpuUsage();
  strictEqual((await session.run({ untilSeconds })).reason, 'time');
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/**
 * For each board, the least time that an idle stretch took. Where the engine puts a tight loop changes its speed by
 * more than the goal, so each board gets several machines. They take turns, in an order that rotates.
 */
async function leastMilliseconds(folder: string, boards: readonly object[]): Promise<number[]> {
  const least = boards.map(() => Infinity);
  for (let machine = 0; machine < MACHINES; machine++) {
    const sessions = boards.map((parts) => recordedSession(writeProject(folder, parts, { IDLE: 1 })));
    for (let turn = 0; turn < ROUNDS * boards.length; turn++) {
      const index = (machine + turn) % boards.length;
      least[index] = Math.min(least[index], await millisecondsFor(sessions[index], IDLE_SECONDS));
    }
  }
  return least;
}

export async function measure(report: Report): Promise<void> {
  await inTemporaryFolder(async (folder) => {
    writeFileSync(join(folder, 'counter.mjs'), COUNTER);
    const project = writeProject(folder, { counter: { type: './counter.mjs', select: 'PR2' } });
    const speed = bestOf(RUNS, () => spiSpeed(project));
    report.figure("polled SPI at 1.25 MHz to a user's part", speed, 'x real time', { atLeast: 1 });
    const recordedMs = await millisecondsFor(recordedSession(project), SPI_MS / 1000);
    report.figure('  with history', SPI_MS / recordedMs, 'x real time', { atLeast: 1 });

    const [bare, control, fitted] = await leastMilliseconds(folder, [{}, {}, IDLE_PARTS]);
    const percentAbove = (milliseconds: number) => 100 * (milliseconds / bare - 1);
    report.figure('the cost of three idle parts, with history', percentAbove(fitted), '%', { atMost: 3 });
    report.figure('  the same measured with no parts, which is noise', percentAbove(control), '%');
  });
}
