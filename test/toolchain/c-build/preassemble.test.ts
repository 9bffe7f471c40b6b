import path from 'node:path';
import { expect, test } from 'vitest';
import { nodeFiles } from '../../../host/files/node-files';
import { build, compileToAssembly } from '../../../toolchain/build/build';
import { formatListing } from '../../../toolchain/build/listing';
import { CSources } from '../../../toolchain/c-build/c-sources';
import { fromStored, toStored } from '../../../toolchain/c-build/compiled-file';
import { buildProject, cleanExit, problemsOf, runFirmware, runProject } from '../../support/c-build';
import { temporaryFolder } from '../../support/cli';

/** Five bytes for each count. */
const filler = (count: number) => 'port = 1;'.repeat(count);
const PORT = 'volatile char port;\n';

const MIXED = `${PORT}__near short counter; const char *const names[] = {"a", "bc" + 1}; long table[40] = {[39] = 5};
  static __attribute__((noinline)) int leaf(int n) { counter++; return table[n] + *names[n & 1]; }
  __attribute__((noinline)) int last(int n) { __asm(" nop"); return n; }
  __attribute__((noinline)) int pick(int n) {
    static void *const targets[] = {&&one, &&two};
    for (unsigned char i = 9; i; i--) port = 0;
    ${Array.from({ length: 8 }, (_, index) => `if (port == ${index}) { ${filler(21 + index)} }`).join('\n')}
    switch (n) { ${Array.from({ length: 12 }, (_, index) => `case ${index}: n += leaf(${index});`).join(' ')} }
    goto *targets[n & 1];
    one: return leaf(1);
    two: return last(n);
  }
  int main(void) { return pick(port); }`;

test.each([0, 2] as const)('at -O%i, the bytes are those that the assembler makes of the text', (optimize) => {
  const source = path.join(temporaryFolder({ 'main.c': MIXED }), 'main.c');
  const options = { sources: [source], c: { optimize } };
  const [{ assembly }] = compileToAssembly(options, nodeFiles);
  const text = path.join(temporaryFolder({ 'main.s': assembly }), 'main.s');
  const [fromC, fromText] = [source, text].map((file) => build({ ...options, sources: [file] }, nodeFiles));
  expect([fromC.diagnostics, fromText.diagnostics]).toEqual([[], []]);
  expect(fromC.program.segments).toEqual(fromText.program.segments);
  const rowsOf = (result) => formatListing(result).match(/[\dA-F]{6} {2}[\dA-F].*\t(?:j|cal|dl|djnz)\t.*/g);
  expect(rowsOf(fromC)).toEqual(rowsOf(fromText));

  const compiled = new CSources(options, nodeFiles).compile(source);
  const assembled = compiled.fragments.flatMap(({ lengths }) => lengths).filter(Boolean);
  expect(assembled.length).toBeGreaterThan(200);
  expect(fromStored(JSON.parse(JSON.stringify(toStored(compiled))))).toEqual(compiled);
});

test('a call reaches over assembly of any size, and over functions that are left out', async () => {
  const source = `${PORT}static __attribute__((noinline)) int first(int n) { return n + port; }
    void unused(void) { ${filler(30)} }
    __attribute__((noinline)) int near(void) { return first(1); }
    __attribute__((used)) void large(void) { __asm(" dfb 40000,0"); }
    int main(void) { return first(20) + near(); }`;
  expect(await runProject({ 'main.c': source })).toEqual(cleanExit('', 21));
});

test('a name in assembly that the compiler did not choose still links', async () => {
  const source = 'int given __asm__("plain") = 4; int main(void) { return *(volatile int *)&given; }';
  expect((await runFirmware(buildProject({ 'main.c': source }))).result).toEqual(cleanExit('', 4));
});

test('an address that does not fit is an error at the line that uses it', () => {
  const files = {
    'main.c': 'extern __near char far;\nint main(void) {\n return far;\n}',
    'far.asm': '_far equ 12345h',
  };
  expect(problemsOf(files)).toEqual([expect.stringMatching(/^main.c:3: .*does not fit in a word/)]);
});
