import { symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { storedProfileIn } from '../../../adapter/simulation/profile/stored';
import { TestClient } from '../../support/dap';
import { needsPosix } from '../../support/needs';

const SOURCE = `\torg 3000h
start:\tld a,1
\tld b,2
\tld c,3
\t; @assert A == 9
spin:\tjr spin
`;
const EDITED = `; one\n; two\n\tnop\n${SOURCE}`;

const breakAtLines = async (client: TestClient, lines: number[], path = client.path()) =>
  (await client.ask('setBreakpoints', { source: { path }, breakpoints: lines.map((line) => ({ line })) })).breakpoints;

describe('a source that is edited while its program runs', () => {
  it.each(['on the disk', 'in the editor'])('keeps breakpoints and frames on their lines: %s', async (where) => {
    const client = await new TestClient({ 'main.asm': SOURCE }).enter({ profile: true });
    if (where === 'on the disk') writeFileSync(client.path(), EDITED);
    else await client.ask('tlcs900.sourceText', { path: client.path(), text: EDITED });
    expect(await breakAtLines(client, [3, 6])).toMatchObject([
      { verified: false, message: expect.stringContaining('restart') },
      { verified: true, line: 6 },
    ]);
    await client.go('continue');
    expect([(await client.frames())[0].line, await client.value('PC')]).toEqual([6, 0x3002]);
    expect(client.events('tlcs900.sourceChanged')).toEqual([{ path: client.path() }]);
    const { targets } = await client.ask('gotoTargets', { source: { path: client.path() }, line: 7 });
    expect(targets).toMatchObject([{ id: 0x3004, line: 7 }]);
    await client.ask('tlcs900.stopProfile');
    const { files } = storedProfileIn(client.events('tlcs900.profile').at(-1).cpuProfile);
    expect(files[0].lines.map(({ line }) => line)).toEqual([5]);
  });

  it('takes the breakpoints along into the new program at a restart', async () => {
    const client = await new TestClient({ 'main.asm': SOURCE }).enter({ stopOnEntry: true });
    await breakAtLines(client, [4]);
    writeFileSync(client.path(), `; one\n; two\n${SOURCE}`);
    await client.go('restart');
    await client.go('continue');
    expect([(await client.frames())[0].line, await client.value('B')]).toEqual([6, 2]);
  });

  it('shows a line that has been deleted in the text that was built', async () => {
    const client = await new TestClient({ 'main.asm': SOURCE }).enter();
    writeFileSync(client.path(), SOURCE.replace('\tld b,2\n', ''));
    await client.go('next');
    const [{ source, line }] = await client.frames();
    expect([line, source!.origin]).toEqual([3, 'as it was built']);
    expect((await client.ask('source', { sourceReference: source!.sourceReference })).content).toBe(SOURCE);
  });

  it('is saved in a state as it was built, and that stops at its @assert', async () => {
    const client = await new TestClient({ 'main.asm': SOURCE }).enter();
    writeFileSync(client.path(), EDITED);
    await client.ask('tlcs900.saveState', { path: client.path('a.tlcs900-state') });
    const other = await new TestClient().enter({ program: client.path('a.tlcs900-state') });
    const [{ source, line }] = await other.frames();
    expect([line, (await other.ask('source', { source })).content]).toEqual([2, SOURCE]);
    expect((await other.go('continue')).description).toContain('assertion failed: A == 9');
    await other.ask('tlcs900.sourceText', { path: client.path(), text: EDITED });
    expect(other.events('tlcs900.sourceChanged')).toEqual([]);
  });
});

it('binds a breakpoint by any path of its file', async () => {
  needsPosix('symbolic links');
  const client = new TestClient({ 'real/app/main.asm': '\tinclude ../lib.inc', 'real/lib.inc': SOURCE });
  symlinkSync(client.path('real/app'), client.path('app'));
  symlinkSync(client.path('real/lib.inc'), client.path('alias.inc'));
  await client.enter({ program: client.path('app/main.asm') });
  expect(await breakAtLines(client, [3], client.path('alias.inc'))).toMatchObject([{ verified: true }]);
  await client.go('continue');
  expect((await client.frames())[0]).toMatchObject({ line: 3, source: { path: client.path('alias.inc') } });
});
