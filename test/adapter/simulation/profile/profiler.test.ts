import { describe, expect, test } from 'vitest';
import { formatCpuProfile } from '../../../../adapter/simulation/profile/cpu-profile';
import { Profiler } from '../../../../adapter/simulation/profile/profiler';
import { storedProfileIn } from '../../../../adapter/simulation/profile/stored';
import { INTERRUPT_ENTRY_STATES } from '../../../../chip/isa/timing';
import { lineOf } from '../../../support/dap';
import { TestSession } from '../../../support/session';
import { HDMA, MICRO_DMA, withTimer } from '../../firmware';

const NESTED = `
	org	3000h
start:	ld	xsp,9000h
	ld	de,150
again:	calr	outer
	djnz	de,again
	ld	b,3
	calr	descend
done:	halt
outer:	push	xwa
	calr	inner		; inside
	pop	xwa
	jr	inner
inner:	ld	iy,3
.spin:	djnz	iy,.spin
	ret
descend:	push	xwa
	dec	1,b
	jr	z,.out
	calr	descend		; again
.out:	pop	xwa
	ret
`;

async function profileOf(source: string, options = {}) {
  const session = new TestSession(source, options);
  const profiler = new Profiler(session);
  await session.runTo('done:');
  const { profile, tree } = profiler.stop();
  return {
    session,
    profile,
    tree,
    routine: (name: string) => profile.routines.find((routine) => routine.name === name)!,
    line: (text: string) => profile.files[0].lines.find(({ line }) => line === lineOf(source, text))!,
    share: (name: string) => profile.shares.find((share) => share.name === name)?.states,
  };
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

describe('the profiler', () => {
  test("agrees with the debugger's state counter on self and total times", async () => {
    const { session, profile, routine, line } = await profileOf(NESTED);
    const stepper = await new TestSession(NESTED).runTo('again:');
    const costOf = async () => {
      const before = stepper.machine.states;
      await stepper.steps('over', 1);
      return stepper.machine.states - before;
    };
    const outerCall = await costOf();
    await stepper.runTo('; inside');
    const innerCall = await costOf();
    await stepper.runTo('calr\tdescend');
    const recursion = await costOf();

    expect(profile.states).toBe(session.machine.states);
    expect(sum(profile.routines.map(({ self }) => self))).toBe(profile.states);
    expect(sum(profile.files[0].lines.map(({ self }) => self))).toBe(profile.states);
    expect(line('again:')).toMatchObject({ runs: 150, total: 150 * outerCall });
    expect(line('; inside').total).toBe(150 * innerCall);
    expect(line('.spin:').runs).toBe(900);
    expect(routine('outer')).toMatchObject({ calls: 150, total: 150 * outerCall - line('again:').self });
    expect(routine('inner').self).toBe(2 * (150 * innerCall - line('; inside').self));
    expect(routine('descend')).toMatchObject({ calls: 3, total: recursion - line('calr\tdescend').self });
    expect(line('; again').total).toBeLessThan(recursion);
    expect(profile.stack).toEqual({
      bytes: 24,
      address: 0x9000 - 24,
      path: ['again', 'descend', 'descend', 'descend'],
    });
    expect((await profileOf(NESTED, { translate: false })).profile).toEqual(profile);
  });

  test('shows handlers and sleep apart, with latency and duration', async () => {
    const main = `
	ld	b,5
nap:	calr	sleep
	djnz	b,nap
	di
	ld	bc,600
busy:	djnz	bc,busy
enable:	ei	0
	nop
done:	jr	done
sleep:	halt
	ret`;
    const { session, profile, routine, line, share } = await profileOf(withTimer(main, { period: 100 }));
    const [tick] = profile.interrupts;
    const perCall = routine('on_tick').total / 6 + INTERRUPT_ENTRY_STATES;
    expect(tick).toMatchObject({
      name: 'INTTA0',
      count: session.value('(ticks)') - new TestSession(withTimer(main)).value('(ticks)'),
    });
    expect(tick.count).toBe(6);
    expect(tick.worstDuration).toBeGreaterThanOrEqual(perCall);
    expect(share('interrupt handlers')).toBe(6 * tick.worstDuration);
    // The request came at most one period into the loop.
    expect(tick.worstLatency).toBeGreaterThan(line('busy:').self - 800);
    expect(tick.worstLatency).toBeLessThan(line('busy:').self);
    expect(share('sleep')).toBeGreaterThan(5 * 700);
    expect(line('nap:').total).toBe(line('nap:').self + routine('sleep').self);
    expect(sum(profile.shares.map(({ states }) => states))).toBe(session.machine.states);
    expect(profile.stack!.path).toEqual(['nap', 'sleep', '[INTTA0]', 'on_tick']);
  });

  test.each([
    ['micro DMA', MICRO_DMA],
    ['HDMA', HDMA],
  ])('shows %s apart', async (name, setup) => {
    const source = withTimer('\tld bc,100\nbusy:\tdjnz bc,busy\ndone:\tjr done', { setup });
    const { session, profile, share } = await profileOf(source);
    expect(share(name)).toBeGreaterThan(0);
    expect(profile.states).toBe(session.machine.states);
  });

  test('counts nothing twice when the debugger goes back', async () => {
    const session = new TestSession(NESTED);
    const profiler = new Profiler(session);
    await session.runTo('; inside', { hitCondition: '100' });
    await session.steps('back', 8);
    await session.runTo('; again');
    await session.stepper.reverseContinue();
    await session.runTo('done:');
    expect(profiler.stop().profile).toEqual((await profileOf(NESTED)).profile);
  });

  test('starts within calls, and again after an edit in the past', async () => {
    const session = await new TestSession(NESTED).runTo('.spin:');
    const profiler = new Profiler(session);
    await session.runTo('done:');
    await session.steps('back', 3);
    session.set('XIX', 1);
    const edited = session.machine.states;
    await session.runTo('done:');
    const { profile } = profiler.stop();
    expect(profile.states).toBe(session.machine.states - edited);
    expect(profile.routines.find(({ name }) => name === 'again')!.total).toBe(profile.states);
    expect(session.machine.chip.trace.active).toBe(false);
  });

  test('writes a .cpuprofile whose samples add up to the states', async () => {
    const { profile, tree, routine } = await profileOf(NESTED);
    const text = formatCpuProfile(profile, tree);
    const { nodes, samples, timeDeltas, endTime } = JSON.parse(text);
    const frameOf = (id: number) => nodes.find((node: { id: number }) => node.id === id).callFrame;
    const inner = samples.map((id: number, i: number) =>
      frameOf(id).functionName === 'inner' ? (timeDeltas[i + 1] ?? 0) : 0,
    );
    // Ten states to a microsecond, at 10 MHz.
    expect(10 * sum(inner)).toBeCloseTo(routine('inner').self);
    for (const whole of [sum(timeDeltas), endTime]) expect(10 * whole).toBeCloseTo(profile.states);
    expect(sum(nodes.map((node: { hitCount: number }) => node.hitCount))).toBe(profile.states);
    expect(samples.map(frameOf)).toContainEqual(
      expect.objectContaining({
        functionName: 'inner',
        url: expect.stringMatching(/^file:.*main.asm$/),
        lineNumber: lineOf(NESTED, 'inner:') - 1,
      }),
    );
    expect(storedProfileIn(text).files).toEqual(profile.files);
    expect(() => storedProfileIn('{"nodes":[]}')).toThrow('not made by tlcs900');
    expect(() => storedProfileIn('{"tlcs900":{"version":1,"states":1,"files":[null]}}')).toThrow('damaged');
  });
});
