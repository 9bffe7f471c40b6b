import { spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import {
  CancellationTokenSource,
  createMessageConnection,
  type Hover,
  type Position,
} from 'vscode-languageserver/node';
import { LanguageClient } from '../test/support/language-client';
import { generateProject } from './generated-project';
import { median, millisecondsOf, type Report } from './report';
import { CLI, inTemporaryFolder } from './support/command';

const WARM_UP_RUNS = 3;
const QUICK_KEYS = 30;
const BETWEEN_KEYS_MS = 50;
const BETWEEN_QUESTIONS_MS = 200;

async function medianMs(runs: number, work: (run: number) => Promise<void>): Promise<number> {
  const times = [];
  for (let run = 0; run < WARM_UP_RUNS + runs; run++) times.push(await millisecondsOf(() => work(run)));
  return median(times.slice(WARM_UP_RUNS));
}

/** Only Linux tells the peak of another process. */
function peakMegabytes(pid: number | undefined): number | undefined {
  const status = `/proc/${pid}/status`;
  return existsSync(status) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))![1]) / 1024 : undefined;
}

/** Works with the built command's server, and then reports its memory. */
async function withServer(
  report: Report,
  folder: string,
  subject: string,
  work: (client: LanguageClient) => Promise<void>,
): Promise<void> {
  const server = spawn(process.execPath, [CLI, 'lsp'], { stdio: ['pipe', 'pipe', 'inherit'] });
  try {
    const client = new LanguageClient(createMessageConnection(server.stdout, server.stdin), folder);
    await client.initialize();
    await work(client);
    const peak = peakMegabytes(server.pid);
    if (peak !== undefined) report.figure(`Peak memory of the server, ${subject}`, peak, 'MB', { atMost: 1024 });
  } finally {
    server.kill();
  }
}

async function hoverOnSfr(client: LanguageClient, name: string): Promise<void> {
  if (!(await client.askAt<Hover | null>('hover', name, 'TA0|REG'))) throw new Error('No hover.');
}

/** Types in an include file whose program is not open, as an editor would. */
async function measureProject(report: Report, folder: string, lineCount: number, scale: number): Promise<void> {
  const files = generateProject(lineCount);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const name = 'part1.inc';
  const size = `${lineCount.toLocaleString('en-US')} lines`;

  await withServer(report, folder, size, async (client) => {
    const opening = await millisecondsOf(() => client.show(name, files[name]).then(() => client.diagnostics(name)));
    report.figure(`First diagnostics, ${size}`, opening, 'ms');

    const hover = await medianMs(21, () => hoverOnSfr(client, name));
    report.figure(`Hover, ${size}`, hover, 'ms', { atMost: 20 * scale });

    const position = client.positionOf(name, 'call\t|routine_');
    const completion = await medianMs(7, () => client.ask('completion', name, { position }));
    report.figure(`Completion, ${size}`, completion, 'ms');

    const diagnostics = await medianMs(scale > 1 ? 3 : 9, async (run) => {
      await client.type(name, position, 'q');
      const typed = 'q'.repeat(run + 1);
      if (!(await client.diagnostics(name))?.some(({ message }) => JSON.stringify(message).includes(typed))) {
        throw new Error('The key was not reported.');
      }
    });
    report.figure(`Diagnostics after a key, ${size}`, diagnostics, 'ms', { atMost: 300 * scale });

    if (scale === 1) return;
    await measureDuringBuild(report, client, name, position, size);
    const burst = await millisecondsOf(() => typeQuickly(client, name, position));
    report.figure(
      `Answers after the last of ${QUICK_KEYS} quick keys, ${size}`,
      burst - QUICK_KEYS * BETWEEN_KEYS_MS,
      'ms',
      {
        atMost: 2 * 300 * scale,
      },
    );
  });
}

/** As an editor does, each key cancels the questions about the text before it, and asks them again. */
async function typeQuickly(client: LanguageClient, name: string, position: Position): Promise<void> {
  const parameters = { textDocument: { uri: client.uri(name) } };
  let asking: CancellationTokenSource | undefined;
  let answers: Promise<unknown>[] = [];
  for (let key = 0; key < QUICK_KEYS; key++) {
    asking?.cancel();
    const { token } = (asking = new CancellationTokenSource());
    await client.type(name, position, 'q');
    answers = ['semanticTokens/full', 'documentSymbol', 'foldingRange'].map((method) =>
      client.connection.sendRequest(`textDocument/${method}`, parameters, token),
    );
    void Promise.allSettled(answers);
    await setTimeout(BETWEEN_KEYS_MS);
  }
  await Promise.all(answers);
}

/** Types a key, and asks again and again until its build is over. */
async function measureDuringBuild(
  report: Report,
  client: LanguageClient,
  name: string,
  position: Position,
  subject: string,
): Promise<void> {
  let isBuilt = false;
  await client.type(name, position, 'q');
  const building = millisecondsOf(() => client.diagnostics(name)).finally(() => (isBuilt = true));
  const hovers = [];
  const completions = [];
  while (!isBuilt) {
    hovers.push(await millisecondsOf(() => hoverOnSfr(client, name)));
    completions.push(await millisecondsOf(() => client.ask('completion', name, { position })));
    await setTimeout(BETWEEN_QUESTIONS_MS);
  }
  report.figure(`Hover during a build, ${subject}`, median(hovers), 'ms', { atMost: 20 });
  report.figure(`  the slowest of ${hovers.length}`, Math.max(...hovers), 'ms');
  report.figure(`Completion during a build, ${subject}`, median(completions), 'ms');
  report.figure(`  the slowest of ${completions.length}`, Math.max(...completions), 'ms');
  report.figure(`Diagnostics meanwhile, ${subject}`, await building, 'ms');
}

/** A loop that makes symbols without end is typed, refused, typed again, and then mended while it is being assembled. */
async function measureRunaway(report: Report, folder: string): Promise<void> {
  const name = 'main.asm';
  const sound = '\tld\t(TA0REG),1\n';
  const runaway = `${sound}n\tset\t0\n\twhile\t1\nn\tset\tn+1\nlabel{"\\{n}"}\tequ\tn\n\tendm\n`;
  await withServer(report, folder, 'a runaway loop', async (client) => {
    await client.show(name, runaway);
    await measureDuringBuild(report, client, name, client.positionOf(name, '),1|'), 'a runaway loop');
    await client.show(name, runaway);
    // This starts the build, and is answered once that has turned out long.
    await hoverOnSfr(client, name);
    const mending = await millisecondsOf(async () => {
      await client.show(name, sound);
      if ((await client.diagnostics(name))?.length !== 0) throw new Error('The loop was not forgotten.');
    });
    report.figure('Diagnostics after mending the loop during its build', mending, 'ms');
  });
}

/** Types in a C file that includes the chip's header and some of the library's. */
async function measureC(report: Report, folder: string): Promise<void> {
  const name = 'main.c';
  const routine = (n: number) =>
    `int routine_${n}(const char *text, int count)\n{\n    int sum = ${n};\n    for (int i = 0; i < count; i++) {\n` +
    `        if (text[i] > 'a') sum += strlen(text + i) * 3;\n        TA0REG = sum >> 2;\n    }\n` +
    `    return printf("%d", sum);\n}\n\n`;
  const head = ['stdio', 'string', 'tmp92cz26a'].map((header) => `#include <${header}.h>\n`).join('');
  const text = head + Array.from({ length: 200 }, (_, n) => routine(n)).join('');
  await withServer(report, folder, '2,000 lines of C', async (client) => {
    await client.show(name, text);
    const position = client.positionOf(name, 'i < |count');
    const diagnostics = await medianMs(9, async (run) => {
      await client.type(name, position, 'q');
      if (!JSON.stringify(await client.diagnostics(name)).includes(`${'q'.repeat(run + 1)}count`)) {
        throw new Error('The key was not reported.');
      }
    });
    report.figure('Diagnostics after a key, 2,000 lines of C', diagnostics, 'ms', { atMost: 300 });
  });
}

export async function measure(report: Report): Promise<void> {
  await inTemporaryFolder((folder) => measureC(report, folder));
  await inTemporaryFolder((folder) => measureProject(report, folder, 15_000, 1));
  await inTemporaryFolder((folder) => measureProject(report, folder, 150_000, 12));
  await inTemporaryFolder((folder) => measureRunaway(report, folder));
}
