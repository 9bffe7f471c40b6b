import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../../support/cli';
import { needsLinux } from '../../../support/needs';
import { randomProgram } from '../../../support/random-c';
import { MODES, runC } from '../../../support/run-c';
import { scaled, seedOr } from '../../../support/seed';

function outputOnHost(source: string): string {
  needsLinux('gcc and glibc');
  const cwd = temporaryFolder({ 'main.c': source });
  execFileSync('gcc', ['-w', '-fwrapv', 'main.c', '-o', 'main'], { cwd });
  return execFileSync(path.join(cwd, 'main'), { encoding: 'utf8' });
}

describe('a random program', () => {
  it.each(Array.from({ length: scaled(12) }, (_, index) => seedOr(1) + index))(
    'prints what it does with gcc (seed %i)',
    (seed) => {
      const source = randomProgram(seed);
      const output = outputOnHost(source);
      for (const mode of MODES) expect({ mode, ...runC(source, mode) }).toEqual({ mode, status: 0, output });
    },
  );
});
