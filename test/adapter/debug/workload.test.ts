// Random steps through generated firmware with four pre-empted tasks. The truth comes from a second machine that runs
// one instruction at a time, and from what the generator is known to do: it shares nothing with the debugger's tasks.
import { describe, expect, it } from 'vitest';
import { framesOf, nameOfTask } from '../../../adapter/debug/core/frames';
import { startMachine } from '../../../adapter/simulation/launch/launch';
import { Stepper } from '../../../adapter/simulation/reverse/stepper';
import type { Firmware } from '../../../adapter/simulation/session/firmware';
import { countLeading } from '../../../base/collections';
import { flowOf } from '../../../chip/isa/instruction';
import { scaled, seedOr } from '../../support/seed';
import { TestSession } from '../../support/session';
import { largeProgram, type Place } from '../../support/workloads/large-program';

interface Executed {
  readonly start: number;
  end: number;
  /** Innermost first. */
  readonly lines: number[];
}

const STEPS = scaled(100);
const STEPS_PER_VISIT = 10;
const STATES_BETWEEN_VISITS = 10_000;
/** Each task has 4 KB, in the order of the tasks. */
const taskAt = (stackPointer: number) => ((stackPointer - 1) >> 12) & 3;

/** What each task executes outside the handler, with the lines of its call stack. */
class Truth {
  readonly tasks: Executed[][] = [[], [], [], []];
  private readonly callers: number[][] = [[], [], [], []];
  /** A block move that was pre-empted is still one instruction. */
  private readonly isRepeating = [false, false, false, false];
  private readonly lines = new Map<string, number>();
  private readonly machine;
  private isInHandler = true;

  constructor(
    firmware: Firmware,
    private readonly place: Place,
  ) {
    const bankOf = (storedAt: number) => (place === 'flash-banked' ? storedAt >> 22 : (storedAt >> 20) & 3);
    for (const { address, storedAt = address, line, kind } of firmware.program.lines) {
      if (kind === 'code') this.lines.set(this.keyOf(address, bankOf(storedAt)), line);
    }
    this.machine = startMachine(firmware, { translate: false });
    this.machine.setBreakpoints([firmware.symbols.named('resume')!.value]);
    this.machine.run();
    this.machine.setBreakpoints([]);
    this.machine.chip.interrupts.accepted.on(() => (this.isInHandler = true));
  }

  get states() {
    return this.machine.states;
  }

  /** The first that passes a test, from an index on. */
  find(task: number, from: number, test: (executed: Executed) => boolean): number {
    for (let index = from; ; index++) {
      while (index + 1 >= this.tasks[task].length) this.execute();
      if (test(this.tasks[task][index])) return index;
    }
  }

  /** The first that has not ended by a state count. */
  pendingAt(task: number, states: number): number {
    const ended = countLeading(this.tasks[task].length - 1, (index) => this.tasks[task][index].end <= states);
    return this.find(task, ended, ({ end }) => end > states);
  }

  private keyOf(address: number, bank: number) {
    return this.place.endsWith('banked') && address < 0xc00000 ? `${address} ${bank}` : `${address}`;
  }

  private execute() {
    const { machine } = this;
    const { cpu, sfrs } = machine.chip;
    const { pc } = cpu;
    const start = machine.states;
    const task = taskAt(cpu.stackPointer);
    const instruction = machine.isAboutToExecute ? machine.instructionAt(pc) : undefined;
    const bank = sfrs.register(this.place === 'flash-banked' ? 'LOCALPZ' : 'LOCALPY').value & 3;
    machine.run({ untilStates: start + 1 });
    if (!instruction) return;
    if (this.isInHandler) return void (this.isInHandler = instruction.mnemonic !== 'reti');
    const line = this.lines.get(this.keyOf(pc, bank))!;
    if (!this.isRepeating[task]) this.tasks[task].push({ start, end: 0, lines: [line, ...this.callers[task]] });
    this.isRepeating[task] = cpu.repeating;
    this.tasks[task].at(-1)!.end = machine.states;
    if (flowOf(instruction) === 'call') this.callers[task].unshift(line);
    if (flowOf(instruction) === 'return' && cpu.pc !== pc + instruction.length) this.callers[task].shift();
  }
}

describe.each(['flash', 'flash-banked', 'sdram-banked'] as const)('generated firmware in %s', (place) => {
  it(`has no wrong step or call stack in ${STEPS}`, { timeout: scaled(120_000) }, async () => {
    let state = seedOr(17) >>> 0;
    const random = (count: number) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % count;
    const source = largeProgram({ seed: seedOr(1), functions: 100, hot: 60, far: 30, hz: 50_000, place });
    const session = new TestSession(source);
    const { target, machine } = session;
    const truth = new Truth(session.firmware, place);
    const linesOf = (task = target.task) => framesOf(session, task).map(({ source }) => source?.line);
    let [task, index, preempted] = [0, 0, 0];
    let visitAt = truth.states;

    for (let steps = 0; steps < STEPS; steps++) {
      if (steps % STEPS_PER_VISIT === 0) {
        visitAt = Math.max(visitAt, machine.states) + STATES_BETWEEN_VISITS + random(STATES_BETWEEN_VISITS);
        task = random(4);
        index = truth.pendingAt(task, visitAt) + 1;
        // Every other visit begins just before the task is pre-empted.
        const { start } = truth.tasks[task][index];
        if (steps % (2 * STEPS_PER_VISIT) === 0)
          index = truth.find(task, index, (next) => next.start > start + 3000) - 1;
        while (machine.states < truth.tasks[task][index].start) session.advance(truth.tasks[task][index].start);
        session.reportStop({ reason: 'pause' });
      }
      const executed = truth.tasks[task];
      const depth = executed[index].lines.length;
      const kind = (['in', 'in', 'in', 'over', 'over', 'out', 'back', 'back'] as const)[random(8)];
      const granularity = random(3) === 0 ? 'instruction' : 'line';
      const [id, before] = [target.taskId, machine.states];
      if (kind === 'back') {
        await new Stepper(session).stepBack({ granularity });
        do index--;
        while (granularity === 'line' && executed[index].lines.length > depth);
      } else {
        await session.stepper.step(kind, { granularity });
        const deepest = { in: Infinity, over: depth, out: depth - 1 }[kind];
        if (deepest > 0) index = truth.find(task, index + 1, ({ lines }) => lines.length <= deepest);
      }
      const what = `step ${steps}, ${kind} by ${granularity} from state ${before}`;
      expect([target.taskId, linesOf()], what).toEqual([id, executed[index].lines]);
      // Step Out ends at the return, where an interrupt may still come first.
      if (kind !== 'out') expect(machine.states, what).toBe(executed[index].start);
      expect(target.waitingTasks.map((other) => nameOfTask(session, other, 0))).toEqual(['task', 'task', 'task']);
      for (const other of target.waitingTasks) {
        const number = taskAt(other.stackPointer);
        const next = truth.pendingAt(number, machine.states);
        expect(linesOf(other), what).toEqual(truth.tasks[number][next].lines);
      }
      if (Math.abs(machine.states - before) > 3 * 1600) preempted++;
    }
    expect(preempted).toBeGreaterThan(0);
  });
});
