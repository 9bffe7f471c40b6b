import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { BuildError } from '../base/diagnostics';
import { nodeFiles } from '../host/files/node-files';
import { build } from '../toolchain/build/build';
import { generateProject } from './generated-project';
import { median, millisecondsOf, type Report } from './report';
import { CLI, inTemporaryFolder } from './support/command';
import { LIMIT_CASES, type LimitCase } from './support/limit-cases';

const WARM_UP_RUNS = 2;
const MEMORY_CAP_MB = 1024;
const PRINT_PEAK_KB = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

function writeFiles(files: Record<string, string>, folder: string): void {
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
}

/** From the files on disk to the program, in a warm process. */
function millisecondsToBuild(files: Record<string, string>, runs: number): Promise<number> {
  return inTemporaryFolder(async (folder) => {
    writeFiles(files, folder);
    const times = [];
    for (let run = 0; run < WARM_UP_RUNS + runs; run++) {
      const time = await millisecondsOf(() => {
        const { diagnostics } = build({ sources: [path.join(folder, 'main.asm')] }, nodeFiles);
        if (diagnostics.some(({ severity }) => severity === 'error')) throw new BuildError(diagnostics);
      });
      times.push(time);
    }
    return median(times.slice(WARM_UP_RUNS));
  });
}

/** The whole command, in a process of its own. */
function measureAtLimit(limitCase: LimitCase, report: Report): Promise<void> {
  const { title, refusal } = limitCase;
  return inTemporaryFolder(async (cwd) => {
    const files = limitCase.files();
    writeFiles(files, cwd);
    const main = Object.keys(files).find((name) => name.endsWith('.lcf')) ?? 'main.asm';
    const node = [`--max-old-space-size=${MEMORY_CAP_MB}`, '--import', PRINT_PEAK_KB];
    let peakKB = 0;
    const ms = await millisecondsOf(() => {
      const command = [...node, CLI, 'asm', main, '-o', 'out.bin'];
      const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd, encoding: 'utf8' });
      const isAsExpected = refusal ? status === 1 && stderr.includes(refusal) : status === 0;
      if (!isAsExpected) throw new Error(`${title}: the command ended with ${status}\n${stderr}`);
      peakKB = Number(stdout);
    });
    report.figure(`${refusal ? 'Refuse' : 'Assemble'} ${title}`, ms / 1000, 's');
    report.figure('  its peak memory', peakKB / 1024, 'MB', { atMost: MEMORY_CAP_MB });
  });
}

export async function measure(report: Report): Promise<void> {
  const small = await millisecondsToBuild(generateProject(15_000), 7);
  report.figure('Assemble 15,000 lines', small, 'ms', { atMost: 400 });
  const large = await millisecondsToBuild(generateProject(150_000), 3);
  report.figure('Assemble 150,000 lines', large, 'ms', { atMost: 12 * 400 });
  report.figure('The same, against 15,000 lines', large / small, 'times', { atMost: 12, isKnownMiss: true });
  report.figure('Peak memory of the process so far', process.resourceUsage().maxRSS / 1024, 'MB', {
    atMost: MEMORY_CAP_MB,
  });
  const fill = { 'main.asm': '\trept\t983040\n\tdb\t0FFh\n\tendm\n' };
  report.figure('Assemble a 983,040-fold rept', await millisecondsToBuild(fill, 1), 'ms');
  for (const limitCase of LIMIT_CASES) await measureAtLimit(limitCase, report);
}
