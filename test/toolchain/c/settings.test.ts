import { expect, it } from 'vitest';
import { sfrNamed } from '../../../chip/sfr/table';
import { nodeFiles } from '../../../host/files/node-files';
import { CSources } from '../../../toolchain/c-build/c-sources';
import { cleanExit, problemsOf, runProject } from '../../support/c-build';
import { temporaryFolder } from '../../support/cli';

it("the project's settings reach the compiler", async () => {
  const text = `union { struct { unsigned low : 1; } fields; unsigned all; } u = { { 1 } };
    int main(void) { return (char)-1 > 0 && u.all == 1 ? 0 : 1; }`;
  const c = { abi: 'cc900', unsignedChar: true, bitFieldsFromBitZero: true };
  expect(await runProject({ 'main.c': text }, { c })).toEqual(cleanExit(''));
  const sloppy = { 'main.c': 'int *p = 1; int main(void) { return !p; }' };
  await expect(runProject(sloppy)).rejects.toThrow();
  expect(await runProject(sloppy, { c: { permissive: true } })).toEqual(cleanExit(''));
  expect(problemsOf(sloppy, { c: { permissive: true } })).toEqual([expect.stringContaining('without a cast')]);
});

it('the rule against read-modify-write instructions follows the SFRs that a project moves', () => {
  const [forbidding, allowing] = ['TA0REG', 'TA01RUN'].map((name) => sfrNamed(name)!);
  const folder = temporaryFolder({
    'main.c': '#include <tmp92cz26a.h>\nvoid f(void) { TA0REG |= 1; TA01RUN |= 2; }',
  });
  const corrections = { addresses: { TA0REG: allowing.address, TA01RUN: forbidding.address } };
  const { assembly } = new CSources({ corrections }, nodeFiles).compile(`${folder}/main.c`);
  const changed = [...assembly.matchAll(/^\t(?:set|or)\t.*\((0x\w+)\)/gm)].map(([, address]) => Number(address));
  expect([forbidding.rmw, allowing.rmw]).toEqual([false, true]);
  expect(changed).toEqual([forbidding.address]);
});
