import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { loadFirmware } from '../../../adapter/simulation/launch/launch';
import { nodeFiles } from '../../../host/files/node-files';
import { ABIS } from '../../../toolchain/c/common/options';
import { problemsOf, runFirmware } from '../../support/c-build';
import { temporaryFolder } from '../../support/cli';
import { needsLinux } from '../../support/needs';
import { scaled, seedOr } from '../../support/seed';

const FOLDER = path.join(import.meta.dirname, 'programs');
const DEFINES = { SEED: `${seedOr(15) % 2 ** 30}UL`, SCALE: scaled(1) };

function onHost(source: string): string[] {
  needsLinux('gcc and glibc');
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

const HEADERS =
  `assert ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdbool stddef
  stdint stdio stdlib stdnoreturn string tgmath time uchar wchar wctype`.split(/\s+/);
/** C11 lets a library add these, or leave them out. */
const OPTIONAL =
  /^(?:E(?!DOM|ILSEQ|RANGE|OF|XIT_)[A-Z\d]+|SIG(?!ABRT|FPE|ILL|INT|SEGV|TERM)[A-Z\d]+|FE_(?!ALL|DFL|TON).*|LC_(?:PAPER|NAME|ADDRESS|TELEPHONE|ME.*|IDENT.*))$/;
const OF_COMPLEX =
  /^(?:I|complex|CMPLX.?|conj.?|c(?:a?(?:cos|sin|tan)h?|exp|log|pow|sqrt|abs|arg|imag|real|proj)[fl]?)$/;

test("every function and macro that the host's headers have for strict C11 is there", () => {
  const includes = HEADERS.map((name) => `#include <${name}.h>\n`).join('');
  const cwd = temporaryFolder({ 'all.c': includes });
  const gcc = (...options: string[]) =>
    execFileSync('gcc', ['-std=c11', ...options, 'all.c'], { cwd, encoding: 'utf8' });
  gcc('-fsyntax-only', '-aux-info', 'declared');
  const wanted = (names) =>
    [...new Set<string>(names)].filter((name) => !OPTIONAL.test(name) && !OF_COMPLEX.test(name));
  const macros = wanted(gcc('-E', '-dM').match(/(?<=^#define )[a-z]\w*/gim)).filter(
    (name) => !/^(std(in|out|err)|is(?!finite|inf|nan|normal|greater|less|unordered).*)$/.test(name),
  );
  const declared = readFileSync(path.join(cwd, 'declared'), 'utf8').match(/(?<=\*\/ extern [^(]*\b)[a-z]\w*(?= \()/g);
  const functions = wanted(declared).filter((name) => name !== 'setjmp');
  expect([functions.length > 400, macros.length > 400]).toEqual([true, true]);
  const source = `${includes}${macros.map((name) => `#ifndef ${name}\n#error ${name}\n#endif\n`).join('')}
    void (*volatile all[])(void) = {${functions.map((name) => `(void (*)(void))${name}`).join(',\n')}};
    int main(void) { return !all[0]; }`;
  for (const abi of ABIS) expect(problemsOf({ 'main.c': source }, { c: { abi } }), abi).toEqual([]);
});
