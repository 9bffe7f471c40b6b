import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import type { BoardFrame } from '../../../../protocol/board';
import { TestClient } from '../../../support/dap';
import { TestPanel } from '../../../support/panel';

const example = (name: string) => readFileSync(`examples/${name}/main.asm`, 'utf8');

async function start(files: Record<string, string>, program = 'main.asm') {
  const client = new TestClient(files);
  await client.enter({ program: client.path(program) });
  return { client, panel: await new TestPanel<BoardFrame>(client, 'board').open() };
}

test('a key lights the LED and sounds its note, and is let go when the panel is hidden', async () => {
  const { client, panel } = await start({ 'main.asm': example('keypad-melody') });
  await client.breakAt(['jr\tsleep', 'sleep:']);
  await client.go('continue');
  await client.breakAt([]);
  await client.ask('continue');
  await panel.ask({ kind: 'listen', on: true });
  await panel.ask({ kind: 'key', key: '5', down: true });
  await panel.until(({ leds }) => leds[0].brightness === 1 && panel.frames.filter(({ clip }) => clip).length > 3);

  const { pcm, sampleRate } = panel.frames.findLast(({ clip }) => clip && clip.pcm.length > 2000)!.clip!;
  const left = new Int16Array(new Uint8Array(Buffer.from(pcm, 'base64')).buffer).filter((_, i) => i % 2 === 0);
  const rises = [...left.keys()].filter((i) => left[i - 1] <= 0 && left[i] > 0);
  const hz = (sampleRate * (rises.length - 1)) / (rises.at(-1)! - rises[0]);
  expect(Math.abs(hz - 32768 / (2 * 35 + 4))).toBeLessThan(5);
  expect(client.events('tlcs900.inUse')).toEqual([{ panel: 'board' }]);

  await panel.request('close');
  await panel.open();
  await panel.until(({ leds, keypads, playing }) => leds[0].brightness === 0 && !keypads[0].down.length && !playing);
});

test('the shortest click lasts until the firmware has had time to see it', async () => {
  const { client, panel } = await start({
    'main.asm': ' org 3000h\nwait: bit 0,(PC)\n jr z,wait\nheld: bit 0,(PC)\n jr nz,held\n halt\n',
  });
  await panel.ask({ kind: 'switch', name: 'button', on: true });
  await panel.ask({ kind: 'switch', name: 'button', on: false });
  await client.breakAt(['halt']);
  await client.go('continue');
  expect(await client.value('$us')).toBeGreaterThanOrEqual(50_000);
});

test("it shows the project's own parts, and takes switches, voltages and reset", async () => {
  const parts = {
    keypad: null,
    led1: null,
    led2: null,
    led3: null,
    led0: null,
    '<b>power': { type: 'led', pin: 'PP1', activeLow: true },
  };
  const project = JSON.stringify({ version: 1, sources: ['main.asm'], board: { parts } });
  const source = ' org 3000h\nstart: ld (PPCR),2\nspin: jr spin\n org 0FFFF00h\n dd start\n';
  const { client, panel } = await start({ 'main.asm': source, 'tlcs900.json': project }, 'tlcs900.json');
  await client.go('next');
  await panel.until(({ leds }) => leds[0].brightness === 1);
  expect(panel.frame).toMatchObject({ keypads: [], leds: [{ name: '<b>power', pin: 'PP1' }] });
  expect((await panel.ask({ kind: 'key', key: '1', down: true })).error).toMatch(/takes no "key" input/);

  await panel.ask({ kind: 'switch', name: 'switch2', on: true });
  await panel.ask({ kind: 'analogue', channel: 3, volts: 1.5 });
  await panel.until(({ switches, analogue }) => switches[2].on && analogue!.volts[3] === 1.5);
  expect((await client.value('(PC)')) & 0b110).toBe(0b100);

  await client.go('tlcs900.board.ask', { message: { kind: 'reset' } });
  expect(await client.line()).toBe('start: ld (PPCR),2');
});

test('typed text reaches the UART, and its echo comes back as output', async () => {
  const client = new TestClient();
  await client.load({ program: `${process.cwd()}/examples/demo/main.asm` });
  await client.ask('configurationDone');
  await client.ask('tlcs900.serial.send', { text: 'größe' });
  await vi.waitUntil(() => /Hello/.test(client.output('stdout')) && /ße/.test(client.output('stdout')), {
    timeout: 20_000,
  });
  expect(client.events('tlcs900.inUse')[0]).toEqual({ panel: 'serial' });
});

test('reset starts a program that has no reset vector again, with its data, and history replays that', async () => {
  const { client, panel } = await start({
    'main.asm': ' org 3000h\nruns: db 5\nstart: inc 1,(runs)\ndone: halt\n end start',
  });
  await client.breakAt(['done:']);
  await client.go('continue');
  await client.go('tlcs900.board.ask', { message: { kind: 'reset' } });
  expect([await client.line(), await client.value('(runs)'), await client.value('XSP')]).toEqual([
    'start: inc 1,(runs)',
    5,
    0x4a000,
  ]);
  await client.go('continue');
  await client.go('stepBack');
  expect([await client.line(), await client.value('(runs)')]).toEqual(['start: inc 1,(runs)', 5]);
  await client.go('continue');
  await client.ask('continue');
  await Promise.all([client.waitForEvent('stopped'), panel.ask({ kind: 'reset' })]);
  expect([await client.line(), await client.value('(runs)')]).toEqual(['done: halt', 6]);
});

test('the Board is announced when firmware drives the keypad, before any sound', async () => {
  const { client } = await start({ 'main.asm': example('keypad-melody') });
  expect(client.events('tlcs900.inUse')).toEqual([]);
  await client.breakAt(['sleep:']);
  await client.go('continue');
  expect(client.events('tlcs900.inUse')).toEqual([{ panel: 'board' }]);
});
