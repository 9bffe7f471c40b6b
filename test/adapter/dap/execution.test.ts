import { describe, expect, it } from 'vitest';
import { lineOf, TestClient } from '../../support/dap';
import { CALLS, withTimer } from '../firmware';

describe('over the protocol', () => {
  it('steps in every way, answering before each stop', async () => {
    const client = await new TestClient({ 'main.asm': CALLS }).enter();
    const steps = [
      ['next', 'calr outer'],
      ['stepIn', 'outer: push xwa'],
      ['next', 'calr inner'],
      ['stepIn', 'inner: ld iy,3'],
      ['stepOut', 'pop xwa'],
      ['stepBack', 'inner: ld iy,3'],
    ];
    for (const [command, line] of steps) {
      expect((await client.go(command)).reason).toBe('step');
      expect(client.messages.slice(-2)).toMatchObject([{ command }, { event: 'stopped' }]);
      expect(await client.line()).toBe(line);
    }
    expect((await client.frames()).map(({ name, line }) => [name, line])).toEqual([
      ['inner', lineOf(CALLS, 'inner:')],
      ['outer', lineOf(CALLS, 'calr\tinner')],
      ['start', lineOf(CALLS, 'calr\touter')],
    ]);
    expect(await client.ask('stackTrace', { startFrame: 1, levels: 1 })).toMatchObject({
      stackFrames: [{ id: 2 }],
      totalFrames: 3,
    });
    await client.go('next', { granularity: 'instruction' });
    expect(await client.value('PC')).toBe(await client.value('.spin'));
    expect((await client.variable('Time', 'Since last stop')).value).toMatch(/^\d+ states, \d+ ns \(estimated\)$/);

    const { targets } = await client.ask('gotoTargets', {
      source: { path: client.path() },
      line: lineOf(CALLS, '; inner'),
    });
    expect((await client.go('goto', { targetId: targets[0].id })).reason).toBe('goto');
    expect([await client.line(), await client.value('IY')]).toEqual(['ret ; inner', 3]);
    expect((await client.go('reverseContinue')).description).toBe('Reached the start of the history');
  });

  it.each(['realtime', 'max'])('ends a step at a final HALT, and says so once, at speed %s', async (speed) => {
    const client = await new TestClient({ 'main.asm': '\torg 3000h\ndone:\thalt\n\tnop' }).enter({ speed });
    const description = 'The CPU has halted at done (main.asm:2). Only an input or a reset can wake it.';
    expect(await client.go('next')).toMatchObject({ reason: 'step', description });
    expect([await client.line(), client.output()]).toEqual(['done: halt', `${description}\n`]);
  });

  it('sets each kind of breakpoint', async () => {
    const main = `${CALLS.replace('\tend\tstart', '')}\tinclude "Lib.inc"\n`.replace('calr\touter', 'calr\tfirst');
    const client = new TestClient({ 'main.asm': main, 'lib.inc': '; comment\nfirst:\tjr outer\n', 'other.asm': 'nop' });
    await client.load();
    expect(await client.breakAt(['comment'], 'lib.inc')).toMatchObject([{ verified: true, line: 2 }]);
    expect(await client.breakAt(['nop'], 'other.asm')).toMatchObject([
      { verified: false, message: expect.stringMatching(/no code/) },
    ]);
    const lines = await client.breakAt([
      'twice\tc',
      ['addw', { logMessage: 'count={(count),d}', hitCondition: '<3' }],
      ['cp\t', { condition: '(count) == 7' }],
      ['ldir', { condition: '1 +' }],
    ]);
    expect(lines.map(({ verified }) => verified)).toEqual([true, true, true, false]);
    const named = await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'INNER' }, { name: 'nowhere' }] });
    expect(named.breakpoints).toMatchObject([{ verified: true, line: lineOf(main, 'inner:') }, { verified: false }]);
    await client.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference: '0x3008', offset: -3 }] });
    const info = await client.ask('dataBreakpointInfo', { name: '0x200F', bytes: 2, asAddress: true });
    await client.ask('setDataBreakpoints', { breakpoints: [{ dataId: info.dataId, accessType: 'write' }] });

    const stops = [];
    for (let command = 'configurationDone'; stops.length < 6; command = 'continue') {
      stops.push([(await client.go(command)).reason, await client.line()]);
    }
    expect(stops).toEqual([
      ['instruction breakpoint', 'calr first'],
      ['breakpoint', 'first: jr outer'],
      ['function breakpoint', 'inner: ld iy,3'],
      ['breakpoint', 'twice c'],
      ['breakpoint', 'cp (count),LIMIT'],
      ['data breakpoint', 'ldir'],
    ]);
    expect(client.output()).toMatch(/^count=1\ncount=2\nWrite of 0x6F over 0x00 at buffer\+4, by again/);
    const range = { source: { path: client.path() }, line: 1, endLine: lineOf(main, 'start:') };
    const { breakpoints } = await client.ask('breakpointLocations', range);
    expect(breakpoints).toEqual(
      ['; first', '; second', 'twice\td', 'twice\te', 'start:'].map((text) => ({ line: lineOf(main, text) })),
    );
  });

  it('stops for an illegal opcode and for wild jumps, and says where they came from', async () => {
    const source = '\torg 3000h\nstart:\tnop\nbad:\tdb 1Fh\nwild:\tld xix,0FFE000h\n\tjp (xix)\nlost:\tcall 1000h';
    const client = await new TestClient({ 'main.asm': source }).enter();
    const description = 'Illegal opcode 1F at 003001H, coming from start (main.asm:2)';
    expect(await client.go('continue')).toMatchObject({ reason: 'exception', description });
    expect(await client.ask('exceptionInfo')).toMatchObject({ exceptionId: 'Illegal opcode', description });
    expect(await client.line()).toBe('bad: db 1Fh');
    expect((await client.go('continue')).description).toMatch(
      /^Execution reached erased memory at FFFFFFH, coming from bad/,
    );

    await client.go('restart');
    await client.show('PC = wild', 'repl');
    expect((await client.go('continue')).description).toMatch(
      /erased memory at FFE000H, coming from wild\+5 \(main.asm:5\)$/,
    );
    await client.go('stepBack');
    expect(await client.line()).toBe('jp (xix)');
    await client.show('PC = lost', 'repl');
    expect((await client.go('continue')).description).toMatch(/the SFR area at 001000H, coming from lost/);

    await client.go('restart');
    await client.ask('setExceptionBreakpoints', { filters: ['unmapped'] });
    expect((await client.go('continue')).description).toMatch(/erased memory/);
  });

  it('stops for a chosen interrupt, steps into one when asked, and reads and sets while it runs', async () => {
    const client = await new TestClient({ 'main.asm': withTimer('main:\thalt\n\tjr main', { period: 250 }) }).enter();
    const choose = (condition: string) =>
      client.ask('setExceptionBreakpoints', { filters: [], filterOptions: [{ filterId: 'interrupt', condition }] });
    expect((await choose('INTTAO')).breakpoints[0].message).toMatch(/no interrupt source INTTAO; did you mean/);
    await choose('INT0, intta0');
    expect((await client.go('continue')).description).toBe('Entered INTTA0: 8-bit timer 0');
    await choose('INT0');
    await client.go('stepOut');
    await client.go('stepIn');
    await client.go('stepIn');
    expect(await client.line()).toBe('jr main');
    await client.go('stepIn');
    await client.ask('tlcs900.options', { stepIntoInterrupts: true });
    await client.go('stepIn');
    expect(await client.line()).toBe('on_tick: push xwa');

    await client.ask('continue');
    await expect(client.ask('next')).rejects.toThrow('pause it first');
    await client.ask('setExpression', { expression: '(ticks)', value: '10000000h' });
    await expect.poll(() => client.value('(ticks)')).toBeGreaterThan(0x10000001);
    await client.breakAt(['reti']);
    await expect.poll(() => client.events('stopped').at(-1).reason).toBe('breakpoint');
  });
});
