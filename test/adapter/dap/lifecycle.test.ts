import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { launchSchema } from '../../../adapter/dap/core/launch-arguments';
import manifest from '../../../package.json';
import { lineOf, TestClient } from '../../support/dap';
import { CALLS, SAYS_HI } from '../firmware';

describe('a debug session', () => {
  it('prints the UART, says once that the CPU has halted, stays alive and ends with its client', async () => {
    const client = new TestClient({ 'main.asm': SAYS_HI });
    await client.load();
    await client.ask('configurationDone');
    await expect.poll(() => client.output(), { timeout: 20_000 }).toMatch(/halted at done \(main.asm:14\)/);
    const states = await client.value('$states');
    await expect.poll(() => client.value('$states')).toBeGreaterThan(states);
    expect((await client.go('pause')).reason).toBe('pause');
    expect([await client.line(), client.output('stdout')]).toEqual(['done: halt', 'Hi µC\n']);

    await client.go('reverseContinue');
    await client.ask('continue');
    await expect.poll(() => client.value('$states'), { timeout: 20_000 }).toBeGreaterThan(states);
    await client.go('pause');
    expect([client.output('stdout'), client.output().match(/halted/g)!.length]).toEqual(['Hi µC\n', 1]);

    client.process.stdin.end();
    expect([await once(client.process, 'exit'), client.stderr]).toEqual([[0, null], '']);
  });

  it('fails a launch with the place and the cause, and can be launched again', async () => {
    const client = new TestClient({
      'main.asm': '\torg 3000h\n\tld a,nothing\n',
      'bad.hex': ':0130000000FF\n:00000001FF\n',
      'good.asm': '\torg 3000h\n\tnop\n\tdb 1\n',
    });
    await client.ask('initialize');
    const launch = (args: object) => client.ask('launch', args);
    await expect(launch({ program: client.path() })).rejects.toThrow(`${client.path()}:2:7: error: `);
    expect(client.events('tlcs900.diagnostics')).toMatchObject([
      { source: 'build', diagnostics: [{ file: client.path(), line: 2, column: 7, severity: 'error' }] },
    ]);
    await expect(launch({ program: client.path('bad.hex') })).rejects.toThrow(/bad.hex:1:\d+: error: .*checksum/);
    await expect(launch({ program: client.path('none.asm') })).rejects.toThrow(
      'none.asm: error: there is no such file',
    );
    await expect(launch({})).rejects.toThrow('launch.program: expected the path of');
    await expect(launch({ program: client.path(), speed: 'fast' })).rejects.toThrow('launch.speed');
    await launch({ program: client.path('good.asm') });
    expect(client.events('tlcs900.diagnostics').at(-1).diagnostics).toEqual([]);
    await client.ask('disconnect');
    expect(await once(client.process, 'exit')).toEqual([0, null]);
  });

  it('reassembles on restart and keeps its breakpoints; a failed build leaves it as it was', async () => {
    const client = new TestClient({ 'main.asm': CALLS });
    await client.load();
    const [{ id }] = await client.breakAt(['calr\touter']);
    await client.go('configurationDone');
    writeFileSync(client.path(), CALLS.replace('12345678h', 'oops'));
    await expect(client.ask('restart')).rejects.toThrow(/oops/);
    expect(await client.value('XWA')).toBe(0x12345678);
    writeFileSync(client.path(), CALLS.replace('xwa,12345678h', 'xwa,55555555h'));
    expect(await client.go('restart')).toMatchObject({ reason: 'breakpoint', hitBreakpointIds: [id] });
    expect(await client.value('XWA')).toBe(0x55555555);
    const restarted = await client.go('restart', { arguments: { program: client.path(), stopOnEntry: true } });
    expect([restarted.reason, await client.value('$states')]).toEqual(['entry', 0]);
  });

  it('runs past breakpoints without debugging, and tells of a fault', async () => {
    const client = new TestClient({ 'main.asm': '\torg 3000h\n\tnop\n\tjp 1000h' });
    await client.load({ noDebug: true, stopOnEntry: true });
    expect((await client.breakAt(['nop']))[0].verified).toBe(false);
    await client.ask('configurationDone');
    await expect
      .poll(() => client.output('stderr'), { timeout: 20_000 })
      .toBe('Execution reached the SFR area at 001000H\n');
    expect([client.events('stopped'), client.events('capabilities')]).toEqual([
      [],
      [{ capabilities: { supportsStepBack: false } }],
    ]);
    await Promise.all([client.waitForEvent('terminated'), client.ask('terminate')]);
  });

  it("speaks the client's way: URIs, and lines from 0", async () => {
    const client = new TestClient({ 'mön 1.asm': CALLS });
    await client.load(
      { program: client.path('mön 1.asm') },
      { pathFormat: 'uri', linesStartAt1: false, columnsStartAt1: false },
    );
    const place = { source: { path: pathToFileURL(client.path('mön 1.asm')).href }, line: lineOf(CALLS, 'ldir') - 1 };
    await client.ask('setBreakpoints', { source: place.source, breakpoints: [{ line: place.line }] });
    await client.go('configurationDone');
    expect([await client.frames(), await client.value('BC')]).toMatchObject([[{ ...place, column: 0 }], 6]);
  });

  it('takes the launch attributes that the manifest offers', () => {
    const offered = Object.keys(manifest.contributes.debuggers[0].configurationAttributes.launch.properties);
    expect([...offered, 'noDebug'].sort()).toEqual(Object.keys(launchSchema.shape).sort());
  });
});
