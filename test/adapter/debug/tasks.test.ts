import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { threadsOf } from '../../../adapter/dap/views/threads';
import { framesOf, nameOfTask } from '../../../adapter/debug/core/frames';
import { Profiler } from '../../../adapter/simulation/profile/profiler';
import { stackUseOf } from '../../../adapter/simulation/session/stack-use';
import { runTests } from '../../support/firmware-tests';
import { findingsOf, firmwareFrom, programOf } from '../../support/rules';
import { TestSession } from '../../support/session';

const data = (name: string) => readFileSync(`test/data/banks-and-tasks/${name}`, 'utf8');
const names = (session: TestSession, task = session.target.task) => framesOf(session, task).map(({ name }) => name);
const instruction = { granularity: 'instruction' } as const;

/** Each task's call stack, by the task's name. */
function stacks(session: TestSession) {
  const { target } = session;
  const all = [target.task, ...target.waitingTasks];
  return all.map((task) => `${nameOfTask(session, task, target.pc)}: ${names(session, task).join(' < ')}`).sort();
}

const TASKS = data('tasks/main.asm');
const SLOW = TASKS.replace('work_b:\tnop', 'work_b:\tld\tiy,20000\n.spin:\tdjnz\tiy,.spin');

/** Schedulers that switch `task_a` and `task_b` on a timer, each in its own way. */
const PREEMPTIVE = {
  'on the stack of the task': SLOW,
  'on a stack for handlers': SLOW.replace('.first:\t', '.first:\tld\txsp,30000h\n\tcall\t.none\n\t').replace(
    '\treti\n',
    '\treti\n.none:\tret\n',
  ),
  'from a call on a stack for handlers': SLOW.replace('.first:\t', '.first:\tld\txsp,30000h\n\tcall\t.pick\n.pick:\t'),
  'on the stack that start-up left': SLOW.replace('.first:\t', '.first:\tld\txsp,40000h\n\t'),
  'with the frame moved off the stack': SLOW.replace('ld\t(xix+a),xsp', 'inc\t6,xsp\n\tld\t(xix+a),xsp')
    .replace('\treti', '\tdec\t6,xsp\n\treti')
    .replace(/ld\t\(sps(\+4)?\),xsp/g, 'inc\t6,xsp\n\t$&'),
};

/** `start` and `other` take turns by calling `yield`. */
const cooperative = (spawn: string, switchStacks = 'ld xwa,(saved)|ld (saved),xsp|ld xsp,xwa') =>
  programOf(`call spawn|.loop: call work_a|jr .loop|work_a: call yield|ret ; a
    other: call work_b|jr other|work_b: call yield|ret ; b
    yield: push xiz|${switchStacks}|pop xiz|ret
    spawn: ${spawn}|saved: dd 0|org 4000h`).replace(/^\t\./gm, '.');
const PREPARED = 'ld xix,9000h|ld xwa,other|ld (-xix),xwa|ld (-xix),xwa|ld (saved),xix';
const COOPERATIVE = {
  'from a prepared frame': cooperative(`${PREPARED}|ret`),
  'by a jump': cooperative('push xiz|ld (saved),xsp|ld xsp,9000h|jp other'),
  'by a call': cooperative('push xiz|ld (saved),xsp|ld xsp,9000h|call other'),
  'and kept in a register': cooperative(`${PREPARED}|ret`, 'ld xwa,xix|ld xix,xsp|ld xsp,xwa'),
};

describe.each([false, 'always'] as const)('translate: %s', (translate) => {
  const start = (source: string) => new TestSession(source, { translate });

  describe.each(Object.entries(PREEMPTIVE))('a scheduler that runs %s', (_, source) => {
    it('gives each task its own call stack', async () => {
      const session = await start(source).runTo('work_b:');
      expect(stacks(session)).toEqual(['task_b: work_b < task_b']);
      await session.runTo('work_b:');
      expect(stacks(session)).toEqual([
        expect.stringMatching(/^task_a: (work_a < )?task_a$/),
        'task_b: work_b < task_b',
      ]);
    });

    it('keeps steps in their task, both ways', async () => {
      const session = await start(source).runTo('task_b:\t');
      const { taskId } = session.target;
      expect(await session.steps('over', 2)).toEqual(['jr task_b', 'task_b: call work_b']);
      expect(session.value('$us')).toBeGreaterThan(4000);
      expect(await session.steps('back', 2)).toEqual(['jr task_b', 'task_b: call work_b']);
      await session.steps('in', 1);
      expect([await session.steps('out', 1), session.target.taskId]).toEqual([['jr task_b'], taskId]);
    });

    it('profiles by task, and counts a switching handler once', async () => {
      const session = start(source);
      const profiler = new Profiler(session);
      await session.run({ untilSeconds: 0.021 });
      const { states, shares, tasks, interrupts } = profiler.stop().profile;
      expect(shares.find(({ name }) => name === 'interrupt handlers')!.states / states).toBeLessThan(0.01);
      for (const name of ['task_a', 'task_b']) {
        expect(tasks!.find((task) => task.name === name)!.states / states).toBeCloseTo(10 / 21, 1);
      }
      expect(interrupts).toEqual([expect.objectContaining({ name: 'INTTA1', count: 20 })]);
      expect(interrupts[0].worstDuration).toBeLessThan(100);
      expect(shares.reduce((sum, share) => sum + share.states, 0)).toBe(states);
    });
  });

  describe.each(Object.entries(COOPERATIVE))('a cooperative task that is started %s', (_, source) => {
    it('has its own call stack, and steps stay in it', async () => {
      const session = await start(source).runTo('ret ; b');
      expect(stacks(session)).toEqual([
        expect.stringMatching(/^other: work_b < other( < spawn)?$/),
        'start: yield < work_a < start',
      ]);
      expect(await session.steps('over', 4)).toEqual([
        'jr other',
        'other: call work_b',
        'jr other',
        'other: call work_b',
      ]);
      await session.steps('in', 2);
      expect((await session.steps('over', 6)).at(-1)).toBe('ret ; b');
      expect((await session.steps('back', 1))[0]).toBe('work_b: call yield');
    });
  });

  it('steps over the first switch, and comes back', async () => {
    const session = await start(COOPERATIVE['from a prepared frame']).runTo('work_a:');
    expect(await session.steps('over', 1)).toEqual(['ret ; a']);
  });

  it('follows the CPU into the other task only when stepping into the switch by instruction', async () => {
    const session = await start(COOPERATIVE['from a prepared frame']).runTo('ret ; b');
    await session.runTo('ld xsp,xwa');
    await session.steps('in', 1, instruction);
    expect(names(session)).toEqual(['yield', 'work_a', 'start']);
  });

  it('steps a task that is waiting', async () => {
    const session = await start(SLOW).runTo('work_a:');
    const [{ id }] = session.target.waitingTasks;
    expect([await session.steps('out', 1, { task: id }), session.target.taskId]).toEqual([['jr task_b'], id]);
  });

  it('ends a step at the first task when the start-up stack is left for good', async () => {
    const session = start(TASKS);
    await session.run({ untilSeconds: 0.00102 });
    expect(session.line).toBe('.wait: jr .wait');
    while (names(session)[0] === 'start') await session.steps('over', 1);
    expect(session.line).toBe('task_b: call work_b');
    expect(await session.steps('back', 1, instruction)).toEqual(['reti']);
  });

  it('names threads, with the stack that they have used', async () => {
    const session = start(TASKS);
    stackUseOf(session.machine, session.firmware);
    await session.run({ untilSeconds: 0.02 });
    // A return address, and an interrupt's PC and SR.
    expect(threadsOf(session).map(({ name }) => name)).toEqual([
      'task_b (10 bytes of stack below 002400H)',
      'task_a (10 bytes of stack below 002600H)',
    ]);
  });

  describe('stack tricks', () => {
    const INLINE = data('inline-text.asm');
    const PRINTING = INLINE.replace('\tcp\ta,0', '\tcall\tput\n\tcp\ta,0') + 'put:\tret\n';
    const AFTER = 'ld d,4 ; Step Over and Step Out should stop here';

    it.each([INLINE, PRINTING, PRINTING.replace(/\.next/g, 'next')])(
      'go on behind inline text (%#)',
      async (source) => {
        expect(await start(source).steps('over', 1)).toEqual([AFTER]);
        for (const line of ['say:', 'next:']) {
          expect(await (await start(source).runTo(line)).steps('out', 1)).toEqual([AFTER]);
        }
      },
    );

    it('show the caller of a routine that has popped its return address, and step out after its calls', async () => {
      expect(names(await start(INLINE).runTo('.next:'))).toEqual(['say', 'start']);
      expect(await (await start(PRINTING).runTo('cp\ta,0')).steps('out', 1)).toEqual([AFTER]);
    });

    it.each([
      ['drops its return address', 'inc 4,xsp|jp goal'],
      ['pops it behind a table', 'ld xix,more|jp (xix)|more: pop xwa|jrl goal'],
      ['drops it with its frame', 'link xiz,-8|unlk xiz|pop xwa|jp goal'],
      ['calls longjmp', 'call deeper|ret|deeper: ld xsp,xiy|ld xix,goal|jp (xix)'],
      ['calls a longjmp that returns', 'call deeper|ret|deeper: ld xsp,xiy|ld xix,goal|push xix|ret'],
      ['reloads XSP', 'ld xsp,9000h|jp goal'],
      ['moves to a higher stack', 'ld xsp,20000h|jp goal'],
      ['moves to a lower stack', 'ld xsp,6000h|jp goal'],
    ])('end a step where a routine leaves that %s', async (_, body) => {
      const source = programOf(
        `ld xsp,9000h|ld xiy,xsp|call trick|halt|goal: call leaf|jr goal|leaf: ret|trick: ${body}`,
      );
      const session = await start(source.replace('ld xiy,xsp', body.includes('xiy') ? '$&' : 'nop')).runTo(
        'call trick',
      );
      expect(await session.steps('over', 1)).toEqual(['goal: call leaf']);
      await session.steps('in', 1);
      expect([names(session), threadsOf(session)]).toEqual([['leaf', 'goal'], [{ id: 1, name: 'TLCS-900/H1' }]]);
    });

    it.each([
      ['makes room by loading XSP', 'ld xiz,xsp|lda xwa,(xsp-400)|ld xsp,xwa|call leaf|ld xsp,xiz'],
      ['gives that room back by UNLK', 'link xiz,0|lda xsp,(xiz-400)|call leaf|unlk xiz'],
      ['calls on another stack', 'ld xiz,xsp|ld xsp,20000h|call leaf|ld xsp,xiz'],
    ])('keep the callers of a routine that %s', async (_, body) => {
      const source = programOf(`ld xsp,9000h|again: call trick|jr again|leaf: ret ; leaf|trick: ${body}|ret`);
      const session = await start(source).runTo('leaf:', { hitCondition: '3' });
      expect([names(session), threadsOf(session).length]).toEqual([['leaf', 'trick', 'again'], 1]);
      expect((await session.steps('out', 2))[1]).toBe('jr again');
      expect(await session.steps('over', 2)).toEqual(['again: call trick', 'jr again']);
    });

    it('step over a repeat that moves XSP', async () => {
      const session = await start(data('repeat-on-xsp.asm')).runTo('cpdr');
      expect(await session.steps('in', 1, instruction)).toEqual(['nop']);
    });
  });

  it('lists 20,000 nested calls', async () => {
    const source = programOf('ld bc,20000|call down|halt|down: djnz bc,more|bottom: ret|more: call down|ret');
    const session = await start(source).runTo('bottom:');
    expect([names(session).length, session.target.task.forgottenCalls]).toEqual([20_001, 0]);
  });
});

it('counts the calls that there is no room for', async () => {
  const sram = 'ld (MSAR0),10h|ld (MAMR0),0FFh|ld (B0CSH),81h|ld (P8FC),07h|ld xsp,200000h';
  const source = programOf(`${sram}|ld xde,90000|call down|halt|down: sub xde,1|call nz,down|bottom: ret`);
  const session = await new TestSession(source).runTo('bottom:');
  expect(session.target.callDepth + session.target.task.forgottenCalls).toBe(90_000);
  expect(session.target.task.forgottenCalls).toBeGreaterThan(0);
});

it('ends @until at its time while tasks run', async () => {
  const { outcomes, tests } = await runTests(
    data('tasks/main.test.asm'),
    { timeoutSeconds: 1 },
    { '/project/main.asm': TASKS },
  );
  expect(outcomes).toEqual({ test_runs_20_ms: 'passed' });
  expect(tests[0].states / 10_000).toBeCloseTo(20, 1);
});

describe('the rule on stacks', () => {
  const overflows = async (source: string) =>
    (await findingsOf(firmwareFrom(source), 10)).filter(({ rule }) => rule === 'stack-overflow');

  it('finds nothing while tasks keep to their stacks', async () => {
    for (const source of [...Object.values(PREEMPTIVE), ...Object.values(COOPERATIVE)]) {
      expect(await overflows(source)).toEqual([]);
    }
  });

  it("stops where one task's stack runs into another's", async () => {
    const [{ message, instruction }] = await overflows(TASKS.replace('work_a:\tnop', 'work_a:\tcall\twork_a'));
    expect(message).toMatch('The stack of task_a has run into the stack of task_b: it has 512 bytes below 002600H');
    expect([instruction, message]).toEqual(['call work_a', expect.stringContaining('XSP is 0023FCH')]);
  });

  it('stops where one runs into a variable', async () => {
    const [{ message }] = await overflows(TASKS.replace('work_b:\tnop', 'work_b:\tpush\ta\n\tjr\twork_b'));
    expect(message).toMatch(/The stack of task_b has run into the variable started: .* XSP is 002009H/);
  });
});
