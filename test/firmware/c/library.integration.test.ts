import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { loadFirmware } from '../../../adapter/simulation/launch/launch';
import { nodeFiles } from '../../../host/files/node-files';
import { ABIS } from '../../../toolchain/c/common/options';
import { runFirmware } from '../../support/c-build';
import { temporaryFolder } from '../../support/cli';
import { scaled, seedOr } from '../../support/seed';

const FOLDER = path.join(import.meta.dirname, 'programs');
const DEFINES = { SEED: `${seedOr(15) % 2 ** 30}UL`, SCALE: scaled(1) };

function onHost(source: string): string[] {
  const program = path.join(temporaryFolder(), 'program');
  const defines = Object.entries(DEFINES).map(([name, value]) => `-D${name}=${value}`);
  execFileSync('gcc', ['-w', '-fno-builtin', '-ffp-contract=off', ...defines, source, '-lm', '-o', program]);
  return execFileSync(program, { encoding: 'latin1', env: { TZ: 'UTC' } }).split('\n');
}

function isLastBitApart(line: string, expected = ''): boolean {
  if (line[0] !== '~' || expected[0] !== '~') return false;
  const [a, b] = [line, expected].map((text) => BigInt(`0x${text.split(' ')[1]}`));
  return a - b === 1n || b - a === 1n;
}

test.each(readdirSync(FOLDER).filter((name) => name.endsWith('.c')))(
  "%s prints what it does with the host's library, in both ABIs",
  async (name) => {
    const source = path.join(FOLDER, name);
    const expected = onHost(source);
    for (const abi of ABIS) {
      const firmware = loadFirmware(source, { overrides: { defines: DEFINES, c: { abi } } }, nodeFiles);
      const { uart, ...end } = (await runFirmware(firmware, { ms: scaled(20_000) })).result;
      const lines = uart.split('\n').map((line, at) => (isLastBitApart(line, expected[at]) ? expected[at] : line));
      expect(lines, abi).toEqual(expected);
      expect(end, abi).toEqual({ exitCode: 0, problems: [] });
    }
  },
);
