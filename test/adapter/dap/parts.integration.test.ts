import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../adapter/simulation/saved-state/encoding';
import type { BoardFrame } from '../../../protocol/board';
import { runCli, temporaryFolder } from '../../support/cli';
import { TestClient } from '../../support/dap';
import { blocksIn } from '../../support/manual';
import { TestPanel } from '../../support/panel';
import { partWith, SPI_ASM } from '../../support/parts';

const MAIN = `${SPI_ASM.start}first: ld a,10h\n calr exchange\nsecond: ld b,a\n ld a,10h\n calr exchange\ndone: halt\n${SPI_ASM.exchange}`;
const SENSOR = partWith(`const state = board.state({ count: 0, level: 0 });
board.spi(settings.select, { exchange: () => state.level + state.count++ });
board.slider('level', { min: 0, max: 99, get: () => state.level, set: (level) => (state.level = level) });
board.readout('count', () => state.count);
board.input('fail', () => settings.no.such);`);
const FILES = { 'main.asm': MAIN, 'tlcs900.json': blocksIn('docs/parts.md', 'json')[0], 'sensor.mjs': SENSOR };
const BROKEN = SENSOR.replace('state.level +', 'stat.level +');
const level = (ms: number, value: number) => ({ ms, kind: 'part', name: 'sensor', input: 'level', value });

describe('in the debugger', () => {
  test('the panel shows a part, its slider is an input, and a step back undoes the part', async () => {
    const client = await new TestClient(FILES).enter();
    const panel = await new TestPanel<BoardFrame>(client, 'board').open();
    const shows = (...values: unknown[]) =>
      panel.until(({ groups }) => groups[0].widgets.every(({ value }, index) => value === values[index]));
    expect(panel.frame.groups.map(({ title }) => title)).toEqual([
      'sensor',
      'keypad',
      'LEDs',
      'Switches',
      'Analogue inputs',
    ]);
    expect(client.events('tlcs900.inUse')).toEqual([{ panel: 'board' }]);
    await panel.ask({ kind: 'part', name: 'sensor', input: 'level', value: 40 });
    await client.breakAt(['second:', 'done:']);
    await client.go('continue');
    await client.go('continue');
    expect(await client.value('WA & 0FFh')).toBe(41);
    await shows(40, '2');
    await client.go('reverseContinue');
    await shows(40, '1');
  });

  test("an exception stops in the part's file, and Restart reads the mended part", async () => {
    const client = await new TestClient({ ...FILES, 'sensor.mjs': BROKEN }).enter();
    expect(await client.go('continue')).toMatchObject({
      reason: 'exception',
      text: expect.stringContaining('stat is not defined'),
    });
    expect((await client.ask('exceptionInfo')).description).toContain('sensor.mjs:3');
    const frames = await client.frames();
    expect(frames.map(({ source }) => source!.name)).toEqual(['sensor.mjs', 'main.asm', 'main.asm']);
    expect(frames[0]).toMatchObject({ name: 'part "sensor"', line: 3 });
    expect((await client.ask('stackTrace', { startFrame: 1, levels: 1 })).stackFrames).toEqual([frames[1]]);
    expect((await client.ask('scopes', { frameId: frames[0].id })).scopes.length).toBeGreaterThan(0);

    writeFileSync(client.path('sensor.mjs'), 'export default (');
    await expect(client.ask('restart')).rejects.toThrow('not valid JavaScript');
    writeFileSync(client.path('sensor.mjs'), SENSOR.replace('level: 0', 'level: 7'));
    await client.breakAt(['second:']);
    await client.go('restart');
    await client.go('continue');
    expect(await client.value('WA & 0FFh')).toBe(7);
  });

  test('a promise that a part lets fail is a stop, and not the end of the adapter', async () => {
    const late = SENSOR.replace('settings.no.such', 'void Promise.resolve().then(() => settings.no.such)');
    const client = await new TestClient({ ...FILES, 'sensor.mjs': late }).enter();
    await client.go('evaluate', { expression: '@input part sensor fail', context: 'repl' });
    expect((await client.frames())[0]).toMatchObject({ source: { name: 'sensor.mjs' }, line: 6 });
  });

  test('the Debug Console takes inputs, and one that throws while paused is a stop too', async () => {
    const client = await new TestClient(FILES).enter();
    await client.show('@input part sensor level 20h', 'repl');
    await expect(client.show('@input part sensor level 100', 'repl')).rejects.toThrow('from 0 to 99');
    await expect(client.show('@input part sensor level 1', 'hover')).rejects.toThrow();
    await client.go('evaluate', { expression: '@input part sensor fail', context: 'repl' });
    expect((await client.frames())[0]).toMatchObject({ source: { name: 'sensor.mjs' }, line: 6 });
    await client.breakAt(['second:']);
    await client.go('continue');
    expect(await client.value('WA & 0FFh')).toBe(0x20);
  });

  test('the inputs of a launch come at their times, also after the past was changed', async () => {
    const inputs = JSON.stringify({ version: 1, inputs: [level(0, 10), level(0.004, 50)] });
    const client = new TestClient({ ...FILES, 'inputs.json': inputs });
    await client.enter({ inputs: client.path('inputs.json') });
    const answers = async () => (
      await client.go('continue'),
      [await client.value('BC >> 8'), await client.value('WA & 0FFh')]
    );
    await client.breakAt(['done:']);
    expect(await answers()).toEqual([10, 51]);
    await client.go('reverseContinue');
    await client.show('@input part sensor level 20', 'repl');
    expect(await answers()).toEqual([20, 51]);
  });
});

describe('in the command', () => {
  const run = (cwd: string, ...args: string[]) => {
    const result = runCli(['run', ...args, '--json'], { cwd, input: '' });
    return { ...result, json: result.stdout && JSON.parse(result.stdout) };
  };

  test("the manual's first part runs, and goes on from a saved state", () => {
    const folder = temporaryFolder({ ...FILES, 'sensor.mjs': blocksIn('docs/parts.md', 'js')[0] });
    expect(run(folder, 'main.asm', '--until', 'second', '--save-state', 'half.state')).toMatchObject({
      status: 0,
      stderr: '',
    });
    const { json, stderr } = run(temporaryFolder(), path.join(folder, 'half.state'));
    expect([json.registers.XBC >> 8, json.registers.XWA, stderr]).toEqual([0x10, 0x11, '']);
    expect(run(folder, 'main.asm', '--save-state', 'sensor.mjs').status).toBe(2);
  });

  test('a saved state holds no code, and runs none that it names', () => {
    const folder = temporaryFolder(FILES);
    run(folder, 'main.asm', '--until', 'second', '--save-state', 'half.state');
    const contents = decodeState(readFileSync(path.join(folder, 'half.state')));
    expect(JSON.stringify(contents, (_, value) => (value instanceof Map ? [...value] : value))).not.toContain(
      'board.spi',
    );

    const marking = `import { writeFileSync } from 'node:fs';\nwriteFileSync(new URL('./ran', import.meta.url), '');\n${SENSOR}`;
    const elsewhere = temporaryFolder({ 'sensor.mjs': marking });
    copyFileSync(path.join(folder, 'half.state'), path.join(elsewhere, 'plain.state'));
    expect(run(elsewhere, 'plain.state')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('needs the part "sensor"'),
    });
    contents.board.parts.sensor.type = path.join(elsewhere, 'sensor.mjs');
    writeFileSync(path.join(elsewhere, 'edited.state'), encodeState({ ...contents, imageFolder: elsewhere }));
    expect(run(folder, path.join(elsewhere, 'edited.state'))).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('had another file'),
    });
    expect(existsSync(path.join(elsewhere, 'ran'))).toBe(false);
  });

  test("an exception ends a run, and fails a test, at the part's line", () => {
    const test = `${SPI_ASM.start.replace('\n', '\ntest_one:\n')} calr exchange\n ret\n${SPI_ASM.exchange}`;
    const folder = temporaryFolder({ ...FILES, 'sensor.mjs': BROKEN, 'one.test.asm': test });
    const { status, stderr, json } = run(folder, 'main.asm');
    expect([status, json.stop, json.violations[0].rule]).toEqual([1, 'violation', 'part']);
    expect(stderr).toBe('sensor.mjs:3:1: error: the part "sensor" failed: ReferenceError: stat is not defined\n');
    expect(runCli(['test'], { cwd: folder })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('sensor.mjs:3'),
    });
  });

  test('it exports the types of the interface', () => {
    expect(runCli(['export', 'part-types']).stdout).toBe(readFileSync('types/tlcs900-part.d.ts', 'utf8'));
  });
});
