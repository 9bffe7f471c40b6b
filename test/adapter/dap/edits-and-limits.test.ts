import { expect, it } from 'vitest';
import { TestClient } from '../../support/dap';

const SOURCE =
  '\torg 2000h\ncount:\tdb 80\ntable:\tdb 1,2\n\torg 3000h\nstart:\tld xix,count\nspin:\tinc 1,xwa\n\tjr spin\n\tend start';

it('takes whichever part of a shown value was changed, or says why not', async () => {
  const client = await new TestClient({ 'main.asm': SOURCE }).enter();
  await client.go('next');
  const set = async (value: string, scope: string, ...names: string[]) => {
    const { parent, name } = await client.variable(scope, ...names);
    return (await client.ask('setVariable', { variablesReference: parent, name, value })).value;
  };
  expect(await set('0x50 (81)', 'Data', 'count')).toBe('0x51 (81)');
  expect(await set('0x00 (-Z---C)', 'Registers', 'F')).toBe('0x41 (-Z---C)');
  expect(await set('0x41 (S)', 'Registers', 'F')).toBe('0x80 (S-----)');
  expect(await set('0x00002000 <table>', 'Registers', 'XIX')).toBe('0x00002001 <table>');
  await expect(set('0x80 (Q)', 'Registers', 'F')).rejects.toThrow('write the flags that are set');
  await expect(set('0x0 (quick)', 'SFRs', 'TMRA', 'TA01MOD', 'TA01M')).rejects.toThrow('only describes the value');
  const moving = client.ask('setExpression', { expression: 'count', value: '0x002001 → 0x51 (81)' });
  await expect(moving).rejects.toThrow('a label cannot be moved');
});

it('lists very many labels in groups', async () => {
  const labels = Array.from({ length: 20_000 }, (_, index) => `v${index}: db ${index & 7}`).join('\n');
  const client = await new TestClient({ 'main.asm': ` org 3000h\n nop\n${labels}` }).enter();
  const { variablesReference } = await client.variable('Data');
  expect((await client.ask('variables', { variablesReference })).variables).toHaveLength(200);
  expect((await client.variable('Data', 'v19900 … v19999', 'v19999')).value).toBe('0x07');
});

it('counts the lines of a logpoint in a hot loop, and shows the first ones and the last', async () => {
  const client = await new TestClient({ 'main.asm': SOURCE }).enter({ speed: 'max' });
  await client.breakAt([
    ['inc 1', { logMessage: 'at {XWA,d}' }],
    ['jr spin', { hitCondition: '100000' }],
  ]);
  await client.go('continue');
  const lines = client.output().trimEnd().split('\n');
  const leftOut = [...client.output().matchAll(/\(([\d,]+) lines of logpoints/g)].map(([, n]) =>
    Number(n.replaceAll(',', '')),
  );
  const shown = lines.filter((line) => line.startsWith('at '));
  expect([shown[0], shown.at(-1)]).toEqual(['at 0', 'at 99999']);
  expect(shown.length).toBeLessThan(20_000);
  expect(leftOut.reduce((sum, count) => sum + count, shown.length)).toBe(100_000);
});

it('says when only the disassembly can show a stop', async () => {
  const client = await new TestClient({ 'main.asm': SOURCE, 'a.bin': Uint8Array.of(0, 0) }).enter();
  expect((await client.go('next')).lacksSource).toBeUndefined();
  const launch = { program: client.path('a.bin'), loadAddress: '3000h', stopOnEntry: true };
  expect(await client.go('restart', { arguments: launch })).toMatchObject({ reason: 'entry', lacksSource: true });
});
