import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { removeFile } from '../../../host/files/disk';
import { sampleIn, sampleText } from '../../support/as-sample';
import { lineOf, TestClient } from '../../support/dap';
import { buildAbs, TOSHIBA_CODE, TOSHIBA_SOURCES, TULINK_MAP } from '../../support/toshiba-build';
import { CALLS } from '../firmware';

describe('debugging what is not built here', () => {
  it('steps through C and assembly from a Toshiba build on Windows', async () => {
    const client = new TestClient({ 'fw.abs': buildAbs(), ...TOSHIBA_SOURCES });
    await client.enter({ program: client.path('fw.abs') });
    expect(await client.line()).toBe('start: cal _count');
    await client.go('stepIn');
    expect(await client.line()).toBe('n++;');
    await client.breakAt(['return'], 'count.c');
    await client.go('continue');
    expect((await client.frames()).map(({ source }) => source?.name)).toEqual(['count.c', 'START.ASM']);
    await client.go('next');
    expect(await client.line()).toBe('idle: j idle');
  });

  it("hits a breakpoint in an include of AS's build", async () => {
    const client = new TestClient({
      ...sampleIn('', 'main.p', 'main.map', 'main.asm'),
      'util.inc': sampleText('util.inc'),
    });
    await client.load({ program: client.path('main.p') });
    await client.breakAt(['ret'], 'util.inc');
    await client.go('configurationDone');
    expect((await client.frames()).map(({ source }) => source?.name)).toEqual(['util.inc', 'main.asm']);
  });

  it('takes symbols from the file that `symbols` names', async () => {
    const client = new TestClient({ 'rom.bin': Uint8Array.from(TOSHIBA_CODE), 'maps/linked.map': TULINK_MAP });
    const launch = { program: client.path('rom.bin'), loadAddress: '3000h' };
    await expect(client.ask('launch', { ...launch, symbols: client.path('none.map') })).rejects.toThrow('none.map');
    await client.enter({ ...launch, symbols: client.path('maps/linked.map') });
    expect([(await client.frames())[0].name, await client.value('LIMIT')]).toEqual(['start', 0xc8]);
  });

  it('tells between two copies of the sources by `sourceMap`', async () => {
    const copyIn = (folder: string) => Object.entries(TOSHIBA_SOURCES).map(([name, text]) => [folder + name, text]);
    const client = new TestClient({ 'fw.abs': buildAbs(), ...Object.fromEntries(['v1/', 'v2/'].flatMap(copyIn)) });
    const program = client.path('fw.abs');
    await client.enter({ program });
    expect((await client.breakAt(['return'], 'v2/count.c'))[0].verified).toBe(false);
    await client.go('restart', { arguments: { program, sourceMap: { 'c:/my work/fw': client.path('v2') } } });
    expect((await client.frames()).map(({ source }) => source?.path)).toEqual(
      ['v2/count.c', 'v2/START.ASM'].map((name) => client.path(name)),
    );
  });

  it('steps by instruction through an image with no symbols', async () => {
    const client = new TestClient({ 'rom.bin': Uint8Array.from(TOSHIBA_CODE) });
    await client.enter({ program: client.path('rom.bin'), loadAddress: '3000h' });
    await client.go('stepIn');
    await client.go('next');
    expect(await client.frames()).toEqual([
      { id: 1, name: '003008H', instructionPointerReference: '0x00300A', line: 0, column: 0 },
      { id: 2, name: '003000H', instructionPointerReference: '0x003000', line: 0, column: 0 },
    ]);
    await client.go('stepBack', { granularity: 'instruction' });
    expect(await client.value('PC')).toBe(0x3008);
  });

  it("opens a colleague's saved state, with the source that it carries", async () => {
    const sender = new TestClient({ 'main.asm': CALLS });
    await sender.load();
    await sender.breakAt(['; inner']);
    await sender.go('configurationDone');
    await sender.ask('tlcs900.saveState', { path: sender.path('bug.tlcs900-state') });
    const client = new TestClient({ 'bug.tlcs900-state': readFileSync(sender.path('bug.tlcs900-state')) });
    removeFile(sender.path());

    await client.enter({ program: client.path('bug.tlcs900-state'), stopOnEntry: false });
    const frames = await client.frames();
    const [{ source }] = frames;
    expect(frames.map(({ name }) => name)).toEqual(['inner', 'outer', 'start']);
    expect((await client.ask('source', { source, sourceReference: source!.sourceReference })).content).toBe(CALLS);
    await client.ask('setBreakpoints', { source, breakpoints: [{ line: lineOf(CALLS, 'ldir') }] });
    await client.go('continue');
    expect([await client.value('XWA'), await client.value('(total)')]).toEqual([0x12345678, 30]);
  });
});
