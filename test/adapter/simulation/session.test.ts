import { describe, expect, it } from 'vitest';
import { loadFirmware, startMachine } from '../../../adapter/simulation/launch/launch';
import { memoryFiles } from '../../support/memory-files';
import { TestSession } from '../../support/session';
import { CALLS, SAYS_HI } from '../firmware';

describe('launch', () => {
  const vectored = ' org 3000h\n nop\nreset: nop\n org 0FFFF00h\n dd reset';

  it.each([
    ['auto', 0x3000, 0, CALLS],
    ['auto', 0x3001, 1, vectored],
    ['reset', 0x3001, 1, vectored],
    ['direct', 0x3000, 0, vectored],
  ] as const)('boots in mode %s, at %d with the watchdog at %d', (boot, pc, watchdog, source) => {
    const session = new TestSession(source, { boot });
    expect([session.value('PC'), session.value('WDMOD.WDTE')]).toEqual([pc, watchdog]);
  });

  it.each([
    ['{"board": {"crystalHs": 1}}', ' org 3000h\n nop', 'did you mean "crystalHz"'],
    ['{"corrections": {"vectors": {"INTX": 32}}}', ' org 3000h\n nop', 'there is no interrupt source INTX'],
    ['{}', 'NOTHING equ 1', 'no code to run'],
  ])('refuses %s with %j', (project, source, message) => {
    const files = memoryFiles({ '/p/tlcs900.json': project, '/p/a.asm': source });
    expect(() => startMachine(loadFirmware('/p/a.asm', {}, files))).toThrow(message);
  });
});

describe('a session', () => {
  it('stops at an emulated time, halted or not', async () => {
    const session = new TestSession(CALLS);
    expect([(await session.run({ untilSeconds: 600 })).reason, session.value('$states')]).toEqual(['time', 6e9]);
  });

  it('never runs ahead of the wall clock when paced', async () => {
    const started = performance.now();
    await new TestSession(' org 3000h\nspin: jr spin', { paced: true }).run({ untilSeconds: 0.05 });
    expect(performance.now() - started).toBeGreaterThan(45);
  });

  it('takes an input from a listener once the step is over, and records it', async () => {
    const session = new TestSession(SAYS_HI);
    let count = 0;
    session.output.on(() => session.input({ kind: 'register', name: 'XIZ', value: ++count }));
    await session.run({ stopAtFinalHalt: true });
    await session.stepper.reverseContinue();
    expect(session.value('XIZ')).toBe(0);
    await session.run({ stopAtFinalHalt: true });
    expect([session.value('XIZ'), count]).toEqual([7, 7]);
  });

  it('stops with the message when a listener throws', async () => {
    const session = new TestSession(SAYS_HI);
    session.output.on(() => {
      throw new Error('broken');
    });
    expect(await session.run()).toEqual({ reason: 'error', description: 'broken' });
  });
});
