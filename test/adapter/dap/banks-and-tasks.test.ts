import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { runCli } from '../../support/cli';
import { TestClient } from '../../support/dap';

const EXAMPLE = 'examples/banks-and-tasks/main.asm';
const BANKS = 'test/data/banks-and-tasks/banks/main.asm';

function exampleClient() {
  const source = readFileSync(EXAMPLE, 'utf8').replace('../common/', '');
  return new TestClient({ 'main.asm': source, 'system.inc': readFileSync('examples/common/system.inc', 'utf8') });
}

it('shows each task as a thread, and steps the one that is asked for', async () => {
  const client = await exampleClient().enter();
  await client.breakAt([['ld\txwa,xde', { hitCondition: '20' }]]);
  const { threadId } = await client.go('continue');
  const { threads } = await client.ask('threads');
  expect(threads.map(({ name }) => name.split(' ')[0])).toEqual(['task_a', 'task_b']);
  expect(threadId).toBe(threads[1].id);
  const framesOf = async (id) => (await client.ask('stackTrace', { threadId: id })).stackFrames;
  const [waiting, running] = [await framesOf(threads[0].id), await framesOf(threadId)];
  expect(running.map(({ name }) => name)).toEqual(['find_fibonacci', 'far_call', 'task_b']);
  expect(waiting.map(({ name }) => name).slice(-3)).toEqual(['count_primes', 'far_call', 'task_a']);
  expect(new Set([...waiting, ...running].map(({ id }) => id)).size).toBe(waiting.length + running.length);
  const { scopes } = await client.ask('scopes', { frameId: waiting[0].id });
  expect(scopes.map(({ name }) => name)).not.toContain('Registers');
  expect((await client.go('next', { threadId: threads[0].id })).threadId).toBe(threads[0].id);
});

it('opens a memory part, or a bank that is not mapped, in the memory view', async () => {
  const client = await new TestClient({ 'main.asm': readFileSync(BANKS, 'utf8') }).enter();
  const read = async (memoryReference, offset, count) => {
    const { data, unreadableBytes } = await client.ask('readMemory', { memoryReference, offset, count });
    return [Buffer.from(data, 'base64').toString('hex'), unreadableBytes];
  };
  const { memoryReference } = await client.ask('evaluate', { expression: 'one' });
  expect([memoryReference, await read(memoryReference, 0, 3)]).toEqual(['flash:0x400000', ['c9a90e', undefined]]);
  expect(await read('bank1:0x800000', 1, 2)).toEqual(['a90e', undefined]);
  const sdram = (await client.variable('Memory', 'sdram')).memoryReference;
  await client.ask('writeMemory', { memoryReference: sdram, offset: 0x1fffffe, data: 'AQI=' });
  expect(await read(sdram, 0x1fffffe, 8)).toEqual(['0102', 6]);
  await expect(client.show('long(1800000h)')).rejects.toThrow('an address is from 0 to FFFFFFH');
});

it('runs until a label in its own bank, and dumps any bank', () => {
  const dumps = ['two:3', 'one:3', 'bank1:800001h:1', 'flash:800001h:1'].flatMap((dump) => ['--dump', dump]);
  const { stop, dumps: bytes } = JSON.parse(runCli(['run', BANKS, '--json', '--until', 'two', ...dumps]).stdout);
  expect([stop, bytes]).toEqual(['halt', ['C9AA0E', 'C9A90E', 'A9', 'AA']]);
  expect(runCli(['run', BANKS, '--until', '800000h']).status).toBe(0);
  expect(runCli(['run', BANKS, '--dump', 'flash:0FFFFFFh:2']).stderr).toContain('the offsets of flash are from 0 to');
});
