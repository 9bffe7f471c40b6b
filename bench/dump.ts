import { ok } from 'node:assert';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dumpOf } from '../test/support/dump';
import { largeProgram } from '../test/support/workloads/large-program';
import { millisecondsOf, type Report } from './report';
import { inTemporaryFolder, run, tlcs900 } from './support/command';

const PACKED_BYTES = 2 * 2 ** 20;
const TRACED_MS = 200;

/** A flash of 16 MB with 345 KB of code and 2 MB of noise. Each figure is for the whole command. */
export async function measure(report: Report): Promise<void> {
  await inTemporaryFolder(async (folder) => {
    const [dump, source, back, trace] = ['dump.bin', 'dump.asm', 'back.bin', 'trace.txt'].map((name) =>
      join(folder, name),
    );
    const { bytes } = dumpOf(largeProgram({}), { packed: PACKED_BYTES });
    writeFileSync(dump, bytes);
    const secondsOf = async (...args: string[]) => (await millisecondsOf(() => tlcs900(...args))) / 1000;

    report.figure('Disassembling a dump of 16 MB', await secondsOf('disasm', dump, '-o', source), 's', { atMost: 10 });
    report.figure('  lines', readFileSync(source, 'utf8').split('\n').length, '');
    report.figure('  assembling it back', await secondsOf('build', source, '-o', back), 's');
    ok(readFileSync(back).equals(bytes));

    const tracing = await secondsOf('run', dump, '--ms', String(TRACED_MS), '--trace', trace);
    const { instructions } = run(dump, '--ms', String(TRACED_MS));
    report.figure('Tracing everything', instructions / tracing / 1e6, 'MIPS');
    report.figure('  for each instruction', statSync(trace).size / instructions, 'bytes');
  });
}
