import { describe, expect, it } from 'vitest';
import { framesOf } from '../../../adapter/debug/core/frames';
import { TestSession } from '../../support/session';
import { CALLS, withTimer } from '../firmware';

const names = (session: TestSession) => framesOf(session).map(({ name }) => name);
const instruction = { granularity: 'instruction' } as const;

describe.each([false, 'always'] as const)('stepping, translate: %s', (translate) => {
  const start = (source: string) => new TestSession(source, { translate });

  it('goes over calls and macros, and comes back the same way', async () => {
    const session = start(CALLS);
    const lines = ['calr outer', 'twice b', 'twice c', 'four', 'ld xix,table'];
    expect(await session.steps('over', 5)).toEqual(lines);
    expect(session.value('DE')).toBe(0x0202);
    expect(await session.steps('back', 4)).toEqual(lines.slice(0, 4).reverse());
    expect(session.value('$instructions')).toBe(1);
  });

  it('goes into calls and out of them', async () => {
    const session = start(CALLS);
    await session.steps('in', 4);
    expect([session.line, names(session)]).toEqual(['inner: ld iy,3', ['inner', 'outer', 'start']]);
    expect(await session.steps('over', 2)).toEqual(['.spin: djnz iy,.spin', '.spin: djnz iy,.spin']);
    expect(await session.steps('out', 2)).toEqual(['pop xwa', 'twice b']);
    expect((await session.stepper.step('out', instruction)).description).toMatch(/no caller/);
  });

  it('goes into a macro as into a call, one level at a time', async () => {
    const session = await start(CALLS).runTo('twice\tc');
    await session.steps('over', 1);
    const pc = session.value('PC');
    expect(await session.steps('in', 2)).toEqual(['twice d', 'inc 1,register ; first']);
    expect([session.value('PC'), framesOf(session).length]).toEqual([pc, 3]);
    expect(await session.steps('over', 2)).toEqual(['inc 1,register ; second', 'twice e']);
    expect(await session.steps('back', 2)).toEqual(['twice d', 'twice c']);
    await session.steps('over', 1);
    await session.steps('in', 2);
    expect(await session.steps('out', 2)).toEqual(['twice e', 'ld xix,table']);
  });

  it('runs a loop inside a macro or a rept as one line', async () => {
    const session = start('wait macro\nagain: djnz b,again\n endm\n org 3000h\n wait\n rept 2\n inc 1,a\n endm\n halt');
    await session.steps('over', 1);
    expect(session.value('$instructions')).toBe(256);
    expect([await session.steps('over', 1), session.value('A')]).toEqual([['halt'], 2]);
  });

  it('takes a block move as one instruction, both ways', async () => {
    const session = await start(CALLS).runTo('ldir');
    expect(await session.steps('in', 1, instruction)).toEqual(['nop']);
    expect(await session.steps('back', 1, instruction)).toEqual(['ldir']);
    expect([session.value('BC'), session.value('(buffer)')]).toEqual([6, 0]);
  });

  it('steps back into a routine by instruction, and over it by line', async () => {
    const session = await start(CALLS).runTo('twice\tb');
    expect(await session.steps('back', 3, instruction)).toEqual(['ret ; outer', 'pop xwa', 'ret ; inner']);
    await session.steps('back', 4);
    expect(await session.steps('back', 3)).toEqual(['calr inner', 'outer: push xwa', 'calr outer']);
  });

  it('steps back over a long call, a long block move and a long sleep', async () => {
    const main =
      ' call slow\n ld xde,10000h\n ld bc,2000\n ldir\n ld (TA0REG),250\n halt\n nop\nslow: ld bc,5000\nspin: djnz bc,spin\n ret';
    const session = await start(withTimer(main, { period: 200 })).runTo('nop');
    expect(await session.steps('back', 3)).toEqual(['halt', 'ld (TA0REG),250', 'ldir']);
    expect(session.value('BC')).toBe(2000);
    expect(await session.steps('back', 4)).toEqual(['ld bc,2000', 'ld xde,10000h', 'call slow', 'ei 0']);
  });

  it('names code that runs where it was copied to', async () => {
    const copy = ' org 3000h\n ld xhl,stored\n ld xde,5000h\n ld bc,2\n ldir\n call fast\n';
    const session = await start(`${copy}stored:\n phase 5000h\nfast: nop\n ret\n dephase`).runTo('ret');
    expect(names(session)[0]).toBe('fast');
  });

  it('retraces its own steps', async () => {
    const session = start(CALLS);
    const visited = [session.line, ...(await session.steps('in', 14))];
    for (const line of visited.slice(0, -1).reverse()) {
      await session.stepper.stepBack({ granularity: 'line' });
      expect(session.line).toBe(line);
    }
    expect((await session.stepper.stepBack({ granularity: 'line' })).reason).toBe('oldest');
  });

  it.each([
    ['returns past data', 'pop xix\n inc 1,xix\n push xix\n ret', ' nop\nafter: halt'],
    ['returns by a jump', 'pop xix\n jp (xix)', 'after: halt'],
    ['jumps by PUSH and RET', 'ld xix,on\n push xix\n ret\non: ret', 'after: halt'],
    ['drops a return address', 'calr deeper\n nop\ndeeper: inc 4,xsp\n ret', 'after: halt'],
    ['recurses', 'inc 1,a\n cp a,3\n call ne,trick\n ret', 'after: halt'],
  ])('goes over a routine that %s', async (_, body, after) => {
    const session = start(` org 3000h\nstart: call trick\n${after}\ntrick: ${body}`);
    expect(await session.steps('over', 1)).toEqual(['after: halt']);
    expect(names(session)).toEqual(['after']);
  });

  describe('with interrupts', () => {
    const loop = withTimer('main:\tinc 1,bc\n\tinc 1,de\n\tjr main');

    it('stays out of handlers, both ways', async () => {
      const session = await start(loop).runTo('main:');
      const round = ['inc 1,de', 'jr main', 'main: inc 1,bc'];
      expect(await session.steps('in', 90, instruction)).toEqual(Array(30).fill(round).flat());
      expect(session.value('(ticks)')).toBeGreaterThan(1);
      expect(await session.steps('back', 45, instruction)).toEqual(
        Array(15).fill([round[1], round[0], round[2]]).flat(),
      );
      expect(session.value('DE')).toBe(15);
    });

    it('enters a handler when asked, and names it', async () => {
      const session = await start(loop).runTo('main:');
      for (let i = 0; i < 90 && names(session).length === 1; i++)
        await session.steps('in', 1, { intoInterrupts: true });
      expect([session.line, names(session)]).toEqual(['on_tick: push xwa', ['on_tick [INTTA0]', 'main']]);
      await session.steps('out', 1);
      expect([names(session), session.value('(ticks)')]).toEqual([['main'], 1]);
    });

    it('hits a breakpoint in a handler during a step', async () => {
      const session = await start(withTimer('\thalt\n\tnop')).runTo('halt');
      session.breakAt('reti');
      expect(await session.steps('over', 1)).toEqual(['reti']);
    });

    it('goes over HALT, and the handler that ends it', async () => {
      const session = await start(withTimer('\thalt\n\tnop', { period: 200 })).runTo('halt');
      expect([await session.steps('over', 1), session.value('(ticks)')]).toEqual([['nop'], 1]);
      expect([await session.steps('back', 1), session.value('(ticks)')]).toEqual([['halt'], 0]);
    });

    it('goes over a block move that is interrupted, both ways', async () => {
      const session = await start(withTimer(' ld xde,copy\n ld xhl,start\n ld bc,256\n ldir\n nop')).runTo('ldir');
      expect([await session.steps('over', 1), session.value('BC')]).toEqual([['nop'], 0]);
      expect([await session.steps('back', 1), session.value('BC')]).toEqual([['ldir'], 256]);
    });
  });

  it('can be paused while it goes over a call', async () => {
    const session = start(' org 3000h\n call forever\n nop\nforever: jr forever');
    const stopped = session.stepper.step('over', instruction);
    session.sliced.on(() => session.value('$instructions') > 0 && session.stop());
    expect([(await stopped).reason, session.line]).toEqual(['pause', 'forever: jr forever']);
  });

  describe('at a HALT that only an input can end', () => {
    const ARMED =
      ' org 3000h\n ld (PCFC),1\n ld (INTE0),3\n ld (INTCLR),0Ah\nwait: call sleep\n nop\nsleep: halt\n ret';
    const setPin = (session: TestSession, level: boolean) => session.input({ kind: 'pin', pin: 'PC0', level });

    async function halted() {
      const session = start(ARMED);
      setPin(session, false);
      await session.runTo('wait:');
      return { session, cause: await session.stepper.step('over', { granularity: 'line' }) };
    }

    it('stops and says why, however often it is tried', async () => {
      const { session, cause } = await halted();
      expect(cause.description).toBe('The CPU has halted at sleep (main.asm:7). Only an input or a reset can wake it.');
      const { states } = session.machine;
      for (const kind of ['in', 'over', 'out'] as const) {
        expect(await session.stepper.step(kind, instruction)).toEqual(cause);
      }
      expect([session.line, session.machine.states]).toEqual(['sleep: halt', states]);
    });

    it('goes on after that input, also when it is replayed', async () => {
      const { session } = await halted();
      await session.run({ untilSeconds: 0.001 });
      setPin(session, true);
      expect(await session.steps('out', 1)).toEqual(['nop']);
      expect(await session.steps('back', 1)).toEqual(['wait: call sleep']);
      expect(await session.steps('over', 1)).toEqual(['nop']);
    });
  });
});
