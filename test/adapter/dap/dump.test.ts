import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readIntelHex } from '../../../toolchain/images/formats/intel-hex';
import { lineOf, TestClient } from '../../support/dap';
import { dumpOf } from '../../support/dump';

const { bytes, at, hex } = dumpOf();
const LISTING = 'dump.listing.asm';

async function stoppedAt(text: string) {
  const client = new TestClient({ 'dump.bin': bytes });
  await client.enter({ program: client.path('dump.bin'), speed: 'max' });
  const reread = () => (client.files[LISTING] = readFileSync(client.path(LISTING), 'utf8'));
  reread();
  await client.breakAt([text], LISTING);
  await client.go('continue');
  return { client, reread };
}

const namesIn = async (client: TestClient) => (await client.frames()).map(({ name }) => name);

it('stops at a line of the listing, in a bank, and takes a new name at once', async () => {
  const { client, reread } = await stoppedAt('(4002h),10h');
  expect(await namesIn(client)).toEqual(['sub_400008', 'sub_400000', 'reset']);
  await client.ask('tlcs900.name', { address: at('inner'), storedAt: 0x400008, name: 'add_ten', kind: 'code' });
  await client.ask('tlcs900.name', { address: 0x4002, name: 'count' });
  const [frame] = await client.frames();
  expect(frame).toMatchObject({
    name: 'add_ten',
    line: lineOf(reread(), '(count),10h'),
    source: { path: client.path(LISTING) },
  });
  expect(await client.value('(count)')).toBe(3);
  await client.go('restart', { arguments: { program: client.path(LISTING) } });
  expect((await namesIn(client))[0]).toBe('add_ten');
});

it('keeps a listing that the user has edited', async () => {
  const { client, reread } = await stoppedAt('(4002h),10h');
  const edited = `${reread()}; my notes\n`;
  writeFileSync(client.path(LISTING), edited);
  await client.go('restart');
  expect(readFileSync(client.path(`${LISTING}.1.bak`), 'utf8')).toBe(edited);
});

it('shows what ran before the stop and what is waited for, and stays where it is', async () => {
  const { client } = await stoppedAt('a,40h');
  const recent = async (args) => (await client.ask('tlcs900.recentTrace', args)).text.trimEnd().split('\n').slice(1);
  expect(await recent({ count: 2 })).toEqual([
    expect.stringMatching(`${hex('wait')} .* run +ld a,\\(P9\\)`),
    expect.stringMatching(/read +P9 = /),
  ]);
  expect((await recent({ only: ['calls'] })).filter((line) => line.includes(' call '))).toHaveLength(6);
  await client.breakAt([['a,40h', { hitCondition: '500' }]], LISTING);
  await client.go('continue');
  const before = [await client.show('PC'), await client.show('word(4000h)')];
  expect((await client.ask('tlcs900.explainWait')).text).toMatch(/a loop of 3 instructions[^]*the pin of P9: P96=1/);
  expect([await client.show('PC'), await client.show('word(4000h)')]).toEqual(before);
});

it('saves changes to the flash as a patch and as a new image, and never into the dump', async () => {
  const { client } = await stoppedAt('a,40h');
  const save = (name: string) => client.ask('tlcs900.saveFlash', { path: client.path(name) });
  await expect(save('patch.hex')).rejects.toThrow('has not changed');
  await client.ask('writeMemory', {
    memoryReference: `0x${hex('done')}`,
    data: Buffer.from([0, 0]).toString('base64'),
  });
  await expect(save('dump.bin')).rejects.toThrow('another name');
  await save('patch.hex');
  await save('new.bin');
  const { segments } = readIntelHex(readFileSync(client.path('patch.hex'), 'utf8'), '');
  expect(segments).toEqual([{ address: at('done'), bytes: Uint8Array.of(0, 0) }]);
  expect(Buffer.compare(readFileSync(client.path('dump.bin')), bytes)).toBe(0);
  expect(Buffer.compare(readFileSync(client.path('new.bin')), bytes.slice().fill(0, at('done'), at('done') + 2))).toBe(
    0,
  );
});

it('saves a state that goes on in the dump', async () => {
  const { client } = await stoppedAt('(4002h),10h');
  await client.ask('tlcs900.saveState', { path: client.path('a.tlcs900-state') });
  await client.go('restart', { arguments: { program: client.path('a.tlcs900-state') } });
  await client.go('stepOut');
  expect([await client.value('byte(4002h)'), await namesIn(client)]).toEqual([0x13, ['sub_400000', 'reset']]);
});
