import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { LineIndex } from '../../../toolchain/debug-info/line-index';
import { TestSession } from '../../support/session';
import { CALLS, HDMA, MICRO_DMA, withTimer } from '../firmware';

/** The value of an expression at each stop until the final HALT. */
async function atStops(session: TestSession, expression: string) {
  const values = [];
  while ((await session.run({ stopAtFinalHalt: true })).reason !== 'halt') values.push(session.value(expression));
  return values;
}

describe.each([false, 'always'] as const)('breakpoints, translate: %s', (translate) => {
  const start = (source = CALLS) => new TestSession(source, { translate });

  it('hits on the first instruction, and in every expansion of a macro', async () => {
    const session = start();
    session.breakAt('start:');
    session.breakAt('; second');
    expect(await atStops(session, 'B + C + D + E')).toEqual([0, 1, 3, 5, 7]);
  });

  it.each([
    [{ condition: '(count) % 4 == 0' }, [4, 8]],
    [{ hitCondition: '3' }, [3]],
    [{ hitCondition: '>= 9' }, [9, 10]],
    [{ hitCondition: '%2', condition: '(count) > 5' }, [7, 9]],
  ])('heeds %o', async (conditions, counts) => {
    const session = start();
    session.breakAt('addw', conditions);
    expect(await atStops(session, '(count)')).toEqual(counts);
  });

  it('counts a hit once, however often it is passed', async () => {
    const session = start();
    session.breakAt('addw', { hitCondition: '%4' });
    await atStops(session, '(count)');
    const counts = [];
    while ((await session.stepper.reverseContinue()).reason !== 'oldest') counts.push(session.value('(count)'));
    expect([counts, await atStops(session, '(count)')]).toEqual([
      [8, 4],
      [4, 8],
    ]);
  });

  it('logs without stopping, and not while it searches the past', async () => {
    const session = start();
    session.breakAt('addw', { logMessage: 'n={(count),d} {(total)}', condition: '(count) < 3' });
    expect(await atStops(session, 'PC')).toEqual([]);
    await session.stepper.reverseContinue();
    expect(session.logged).toEqual(['n=1 0x0000', 'n=2 0x0003']);
  });

  it('says what is wrong with a condition', async () => {
    const session = start();
    expect(session.breakAt('addw', { condition: 'nothing' }).problem).toMatch(/'nothing' is not/);
    expect(session.breakAt('addw', { hitCondition: 'often' }).problem).toMatch(/write a hit count/);
    session.breakAt('addw', { condition: '1 / HL' });
    expect((await session.run()).description).toMatch(/division by zero/);
  });

  it('tests the condition of a watchpoint after the write', async () => {
    const session = start();
    session.add({ kind: 'data', range: 'total/2', access: 'write', condition: '(total) == 9' });
    const { description } = await session.run();
    expect(description).toMatch(/^Write of 0x0009 over 0x0006 at total, by again\+4 \(main.asm:\d+\)$/);
    expect(session.line).toBe('cp (count),LIMIT');
  });

  it('watches reads apart from writes', async () => {
    const session = start();
    session.add({ kind: 'data', range: 'text/2', access: 'read' });
    session.add({ kind: 'data', range: 'buffer/64', access: 'read' });
    expect(await atStops(session, 'BC')).toEqual([5, 4]);
  });

  it('goes back to before the instruction that last wrote a byte', async () => {
    const session = await start().runTo('nop');
    session.add({ kind: 'data', range: 'count/1', access: 'write' });
    for (const before of [9, 8]) {
      await session.stepper.reverseContinue();
      expect([session.line, session.value('(count)')]).toEqual(['again: inc 1,(count)', before]);
    }
  });

  it.each([
    ['micro DMA 0', MICRO_DMA],
    ['HDMA 0', HDMA],
  ])('finds that %s was the writer', async (master, setup) => {
    const session = start(withTimer('main: jr main', { setup }));
    await session.run({ untilSeconds: 0.002 });
    session.add({ kind: 'data', range: '0x2019/1', access: 'write' });
    expect((await session.stepper.reverseContinue()).description).toMatch(new RegExp(`at copy\\+15H, by ${master}$`));
    expect(session.value('(copy+30)')).toBe(0);
    expect((await session.stepper.reverseContinue()).reason).toBe('oldest');
  });

  it('breaks on an interrupt by its name, both ways', async () => {
    const session = start(withTimer('main: jr main'));
    session.add({ kind: 'function', name: 'intta0', condition: '(ticks) % 5 == 2' });
    await session.run();
    await session.run();
    expect([session.line, session.value('(ticks)')]).toEqual(['on_tick: push xwa', 7]);
    await session.stepper.reverseContinue();
    expect([session.line, session.value('(ticks)')]).toEqual(['on_tick: push xwa', 2]);
  });
});

it('finds a Windows file by any spelling of its path', () => {
  const lines = new LineIndex(
    [{ file: 'C:\\Mön Fw\\Main.asm', line: 3, address: 0x3000, length: 1, kind: 'code' }],
    path.win32,
  );
  expect(lines.startsOf({ file: 'c:/mön fw/inc/../MAIN.ASM', line: 3 })).toEqual([{ address: 0x3000, macroDepth: 0 }]);
});
