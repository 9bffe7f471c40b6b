import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { RunOperation } from '../../../adapter/debug/core/run-control';
import { Footprint } from '../../../adapter/simulation/history/footprint';
import { replayTo, travelTo } from '../../../adapter/simulation/reverse/travel';
import type { Input } from '../../../emulator/core/io';
import { scaled, seedOr } from '../../support/seed';
import { TestSession } from '../../support/session';
import { CALLS, HDMA, MICRO_DMA, SAYS_HI, withTimer } from '../firmware';

const goTo = (session: TestSession, states: number) => session.start(travelTo(session, states, { reason: 'step' }));

function runFor(session: TestSession, states: number) {
  function* operation(): RunOperation {
    yield* replayTo(session, session.machine.states + states);
    return { reason: 'step' };
  }
  return session.start(operation());
}

const PIECES = [
  'add xwa,xbc',
  'mul xbc,wa',
  'rlc 3,xwa',
  'ld (copy+100),xwa',
  'add xbc,(copy+8)',
  'add c,(SC0BUF)',
  'ld (SC0BUF),a',
  'xor w,(PC)',
  'add xwa,(ticks)',
  'incf',
  'halt',
  'calr work',
  'ld (DMAR),1',
  'ei 4\n nop\n ei 0',
  'ld xde,copy+128\n ld xhl,copy\n ld bc,20\n ldir',
  'ld (TA0REG),17',
];
const UART = ' ldw (P9CR),0101h\n ld (BR0CR),01h\n ld (SC0MOD0),29h';

const programs = fc
  .record({
    pieces: fc.array(fc.constantFrom(...PIECES), { minLength: 4, maxLength: 20 }),
    period: fc.integer({ min: 14, max: 60 }),
    dma: fc.constantFrom('', MICRO_DMA, HDMA),
  })
  // DMA takes the timer's requests, so nothing would end a HALT.
  .filter(({ pieces, dma }) => dma === '' || !pieces.includes('halt'))
  .map(({ pieces, period, dma }) =>
    withTimer(`main: ${pieces.join('\n ')}\n jrl main\nwork: push xwa\n pop xbc\n ret`, {
      period,
      setup: `${dma}\n${UART}`,
    }),
  );

const byte = fc.nat(255);
const inputs: fc.Arbitrary<Input> = fc.oneof(
  fc.record({ kind: fc.constant('uart'), bytes: fc.array(byte, { minLength: 1, maxLength: 3 }) }),
  fc.record({ kind: fc.constant('memory'), address: fc.integer({ min: 0x2000, max: 0x2080 }), bytes: fc.tuple(byte) }),
  fc.record({ kind: fc.constant('register'), name: fc.constant('XWA'), value: fc.nat() }),
  fc.record({ kind: fc.constant('pin'), pin: fc.constant('PC0'), level: fc.boolean() }),
);

describe('history', () => {
  it('gives at any earlier point the state first seen there', async () => {
    const legs = fc.array(fc.tuple(fc.integer({ min: 1, max: 4000 }), fc.array(inputs, { maxLength: 2 })), {
      minLength: 5,
      maxLength: 12,
    });
    const options = fc.record({
      checkpointMs: fc.constantFrom(0, 1000),
      translate: fc.constantFrom(false, 'always' as const),
    });
    await fc.assert(
      fc.asyncProperty(
        programs,
        legs,
        options,
        fc.array(fc.nat(), { minLength: 10, maxLength: 10 }),
        async (source, legs, options, picks) => {
          const session = new TestSession(source, options);
          const seen = [];
          for (const [states, given] of legs) {
            await runFor(session, states);
            for (const input of given) session.input(input);
            seen.push(session.timeline.here());
          }
          for (const pick of picks) {
            const { states, snapshot } = seen[pick % seen.length];
            const { states: now } = session.machine;
            await (states > now && pick % 2 ? runFor(session, states - now) : goTo(session, states));
            // `toEqual` is slow, but shows where they differ.
            if (!isDeepStrictEqual(session.machine.snapshot(), snapshot))
              expect(session.machine.snapshot()).toEqual(snapshot);
          }
        },
      ),
      { seed: seedOr(6), numRuns: scaled(25) },
    );
  });

  it('steps back through the instructions that it stepped through', async () => {
    await fc.assert(
      fc.asyncProperty(programs, fc.constantFrom(0, 1000), async (source, checkpointMs) => {
        const session = await new TestSession(source, { checkpointMs }).runTo('main:');
        const seen = [];
        while (seen.length < 20) {
          seen.push(session.machine.states);
          await session.steps('in', 1, { granularity: 'instruction' });
        }
        for (const states of seen.reverse()) {
          await session.steps('back', 1, { granularity: 'instruction' });
          expect(session.machine.states).toBe(states);
        }
      }),
      { seed: seedOr(7), numRuns: scaled(10) },
    );
  });

  it('does not repeat output, and goes on with it past the present', async () => {
    const session = new TestSession(SAYS_HI);
    const sent: number[] = [];
    session.output.on((output) => output.kind === 'uart' && sent.push(output.byte));
    await session.runTo('jr\tnz', { hitCondition: '3' });
    await session.stepper.reverseContinue();
    await session.run({ stopAtFinalHalt: true });
    expect(Buffer.from(sent).toString()).toBe('Hi µC\n');
  });

  it('replays an edit, and drops the future for an edit in the past', async () => {
    const session = await new TestSession(CALLS).runTo('addw', { hitCondition: '5' });
    session.set('(total)', 1000);
    await session.runTo('nop');
    await session.stepper.reverseContinue();
    await session.runTo('nop');
    expect(session.value('(total)')).toBe(1018);
    await session.stepper.reverseContinue();
    await session.runTo('addw');
    session.set('(total)', 100);
    expect(session.timeline.isInPast).toBe(false);
    await session.runTo('nop');
    expect(session.value('(total)')).toBe(130);
  });

  it('comes back to where it was when going back is paused', async () => {
    const session = await new TestSession(CALLS).runTo('nop');
    const before = session.machine.snapshot();
    session.stops.addBreakpoint([session.value('again')], () => {
      const until = performance.now() + 10;
      while (performance.now() < until);
      setImmediate(() => session.stop());
      return undefined;
    });
    expect((await session.stepper.reverseContinue()).reason).toBe('pause');
    expect(isDeepStrictEqual(session.machine.snapshot(), before)).toBe(true);
  });

  const FILLS =
    ' org 3000h\nstart: ld xix,10000h\n inc 1,a\n ld b,16\nnext: ld (xix),a\n add xix,1000h\n djnz b,next\n jr start';

  it('thins out to stay in its budget, and still reaches the start', async () => {
    const session = new TestSession(FILLS, { historyBytes: 6 << 20, checkpointMs: 0 });
    for (let i = 0; i < 150; i++) await runFor(session, 500);
    expect(session.timeline.recording!.bytes).toBeLessThanOrEqual(6 << 20);
    expect([(await session.stepper.reverseContinue()).description, session.machine.states]).toEqual([
      'Reached the start of the history',
      0,
    ]);
  });

  it('gives up the oldest part in a small budget, and says so', async () => {
    const session = new TestSession(FILLS, { historyBytes: 1 << 20, checkpointMs: 0 });
    for (let i = 0; i < 40; i++) {
      await runFor(session, 500);
      session.set('W', i);
    }
    expect(session.timeline.recording!.bytes).toBeLessThanOrEqual(1 << 20);
    expect((await session.stepper.reverseContinue()).description).toMatch(/what came before .* is not kept/);
    await goTo(session, Infinity);
    expect(session.value('W')).toBe(39);
  });

  it('counts a shared page once', () => {
    const footprint = new Footprint();
    const page = new Uint8Array(100_000);
    const snapshots = [[page], { pages: new Map([[0, page]]) }];
    for (const snapshot of snapshots) footprint.add(snapshot);
    expect(Math.round(footprint.bytes / page.length)).toBe(1);
    for (const snapshot of snapshots) footprint.remove(snapshot);
    expect(footprint.bytes).toBe(0);
  });
});
