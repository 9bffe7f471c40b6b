import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { FlashJob, FlashReport } from '../../../host/flashing/flash-jobs';
import { MAX_LOG_LINES } from '../../../protocol/boot';
import { startJob, type JobProcess } from '../../../src/extension/boot/job';
import { Run } from '../../../src/extension/boot/run';
import type { DownloadEvent } from '../../../toolchain/flasher/common/events';
import { CLI, startCli, temporaryFolder } from '../../support/cli';

const IN_RAM = ' org 3000h\nstart: jr start\n end start\n';
const IN_FLASH = ' org 0FF0000h\nstart: jr start\n org 0FFFF00h\n dd start\n';

const programOf = (source: string) => path.join(temporaryFolder({ 'main.asm': source }), 'main.asm');

/** As the panel does it. */
async function follow(asked: FlashJob, react: (report: FlashReport, job: JobProcess) => unknown = () => {}) {
  const run = new Run(false);
  const job: JobProcess = startJob(
    { command: process.execPath, args: [CLI, 'flash-job'], env: process.env },
    asked,
    (report) => {
      run.take(report as DownloadEvent);
      react(report, job);
    },
  );
  await job.ended;
  return run;
}

const flashing = (source: string, port: string): FlashJob => ({
  kind: 'flash',
  program: programOf(source),
  port,
  baud: 38400,
  loader: false,
});
const statesOf = (run: Run) => Object.fromEntries(run.steps.map(({ title, state }) => [title, state]));

async function waitingChip() {
  const chip = startCli(['run', '--boot', 'uart', '--uart', 'tcp:0'], { cwd: temporaryFolder() });
  let said = '';
  chip.stderr.on('data', (data) => (said += data));
  return vi.waitFor(() => `tcp:${/127\.0\.0\.1:(\d+)/.exec(said)![1]}`, { timeout: 30_000 });
}

test('a plan has the ranges, and a source with errors is refused with them', async () => {
  const plan = (source: string) => follow({ kind: 'plan', program: programOf(source), link: 'uart', loader: false });
  expect((await plan(IN_RAM)).plan?.ranges).toEqual([{ address: 0x3000, length: 2, memory: 'RAM', holds: 'program' }]);
  expect((await plan(' org 3000h\n jr nowhere\n')).view.outcome).toEqual({
    message: 'The program does not assemble.',
    checks: [expect.stringMatching(/^main\.asm:2:.*nowhere/)],
  });
});

test.each([
  [true, 'done', 'done'],
  [false, 'cancelled', 'waiting'],
])('flash on a board is written only after a yes (%s)', async (isYes, state, writing) => {
  const run = await follow(
    flashing(IN_FLASH, await waitingChip()),
    (report, job) => report.kind === 'question' && job.send({ kind: 'answer', isYes }),
  );
  expect(run.view.state).toBe(state);
  expect(statesOf(run)).toMatchObject({ 'Identify the flash': 'done', 'Erase and write': writing });
  expect(run.linesFrom(0).slice(0, 2)).toMatchObject([
    { kind: 'sent', hex: '5A' },
    { kind: 'received', hex: '5A' },
  ]);
});

test('a backup comes before the write, and the port then goes to the terminal', async () => {
  const greeter = ' org 0FF0000h\nstart: ld (SC0BUF),"!"\n jr $\n end start\n';
  const backup = path.join(temporaryFolder(), 'backup.bin');
  let heard = '';
  const run = await follow(
    { ...flashing(greeter, await waitingChip()), monitorBaud: 19200 } as FlashJob,
    (report, job) => {
      if (report.kind === 'question') job.send({ kind: 'answer', isYes: true, backup });
      if (report.kind === 'serial' && (heard += report.text)) job.send({ kind: 'cancel' });
    },
  );
  expect([run.view.state, statesOf(run)['Back up the flash'], heard]).toEqual(['done', 'done', '!']);
  expect(readFileSync(backup).equals(Buffer.alloc(0x1000000, 0xff))).toBe(true);
}, 120_000);

test("the probe's findings are added only after a yes", async () => {
  const place = temporaryFolder();
  const kinds: string[] = [];
  const run = await follow({ kind: 'probe', place, port: await waitingChip(), baud: 38400 }, (report, job) => {
    kinds.push(report.kind);
    if (report.kind === 'question') job.send({ kind: 'answer', isYes: true });
  });
  expect([run.view.state, kinds.slice(-4)]).toEqual(['done', ['findings', 'question', 'info', 'done']]);
  expect(JSON.parse(readFileSync(path.join(place, 'tlcs900.json'), 'utf8')).corrections.measured).toContain('INTTA1');
}, 120_000);

test('waiting for a silent board can be cancelled, and a missing device is named', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const port = `tcp:${(server.address() as AddressInfo).port}`;
  const run = await follow(
    flashing(IN_RAM, port),
    (report, job) => report.kind === 'step' && job.send({ kind: 'cancel' }),
  );
  expect([run.view.state, statesOf(run)['Find the boot ROM']]).toEqual(['cancelled', 'cancelled']);

  const missing = await follow(flashing(IN_RAM, path.join(temporaryFolder(), 'ttyNone')));
  expect(missing.view).toMatchObject({ state: 'failed', outcome: { message: expect.stringContaining('ttyNone') } });
});

test('a step that was passed over is marked, and only the last lines of a long log are kept', () => {
  const run = new Run(true);
  run.take({ kind: 'plan', ranges: [], steps: ['connect', 'speed', 'write', 'start'], usesLoader: true, warnings: [] });
  for (const step of ['connect', 'write'] as const) run.take({ kind: 'step', step });
  expect(run.steps.map(({ state }) => state)).toEqual(['done', 'skipped', 'active', 'waiting']);
  for (let line = 0; line < MAX_LOG_LINES + 5; line++) run.take({ kind: 'info', message: String(line) });
  expect([run.linesFrom(0)[0].text, run.linesFrom(run.lineCount - 1).length]).toEqual(['5.', 1]);
});
