import { strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from './report';
import { bestOf, firmware, inTemporaryFolder, run, tlcs900 } from './support/command';
import { MAME, mameSeconds, mameVersion } from './support/mame';

/** The counts and results are those of ares and MAME. */
const LOOPS = [
  { name: 'alu', instructions: 48_000_007, xix: 0x0000d7b1 },
  { name: 'mem', instructions: 51_215_080, xix: 0xe5b3b140 },
  { name: 'call', instructions: 51_016_684, xix: 0x001c4d00 },
];
const RUNS = 3;
const MAME_RUNS = 2;

export async function measure(report: Report): Promise<void> {
  report.note(
    MAME ? `Beside MAME ${mameVersion(MAME)}` : 'MAME is not installed (apt-get install mame): no comparison',
  );
  const ratios: number[] = [];
  for (const { name, instructions, xix } of LOOPS) {
    const source = firmware(`${name}.asm`);
    const mips = (...options: string[]) => {
      const result = run(source, ...options);
      strictEqual(result.instructions, instructions);
      strictEqual(result.registers.XIX, xix);
      return instructions / result.wallMs / 1000;
    };
    const ours = bestOf(RUNS, () => mips());
    report.figure(`${name} loop`, ours, 'MIPS');
    report.figure(`${name} loop, translation off`, mips('--no-translate'), 'MIPS');
    if (!MAME) continue;
    const mame = MAME;
    const theirs = await inTemporaryFolder((folder) => {
      const image = join(folder, 'loop.bin');
      tlcs900('asm', source, '-D', 'NGP=1', '-o', image);
      return bestOf(MAME_RUNS, () => instructions / mameSeconds(mame, folder, readFileSync(image), xix) / 1e6);
    });
    report.figure(`${name} loop in MAME`, theirs, 'MIPS');
    report.figure(`${name} loop against MAME`, ours / theirs, 'times', { atLeast: 25 });
    ratios.push(ours / theirs);
  }
  if (!MAME) return;
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  report.figure('geometric mean against MAME', mean, 'times', { atLeast: 25 });
}
