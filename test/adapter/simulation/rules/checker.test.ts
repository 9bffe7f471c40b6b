import { expect, it } from 'vitest';
import { startMachine } from '../../../../adapter/simulation/launch/launch';
import { openProgram } from '../../../../adapter/simulation/open-program';
import { RuleChecker } from '../../../../adapter/simulation/rules/checker';
import { saveState } from '../../../../adapter/simulation/saved-state/saved-state';
import { Session } from '../../../../adapter/simulation/session/session';
import { memoryFiles } from '../../../support/memory-files';
import { firmwareFrom, programOf } from '../../../support/rules';
import { TestSession } from '../../../support/session';

function checked<S extends Session>(session: S) {
  const checker = new RuleChecker(session);
  const found: string[] = [];
  checker.found.on(({ rule, instruction }) => found.push(`${rule}: ${instruction}`));
  return { session, checker, found };
}

const debugged = (lines: string) => checked(new TestSession(programOf(lines), { checkpointMs: 0 }));

it('tells once for each place, and stops each time', async () => {
  const { session, checker, found } = debugged('ld b,2|again: set 0,(TA0REG)|djnz b,again|res 0,(TA0REG)|halt');
  checker.stopsFor = () => true;
  const stops = [];
  for (let i = 0; i < 4; i++) stops.push((await session.run({ stopAtFinalHalt: true })).reason);
  expect(stops).toEqual(['exception', 'exception', 'exception', 'halt']);
  expect(found).toEqual(['no-rmw: set 0,(TA0REG)', 'no-rmw: res 0,(TA0REG)']);
});

it('is found by Reverse Continue, and not told again', async () => {
  const { session, checker, found } = debugged('ld a,(5000h)|ld (5000h),1|ld a,(5000h)|set 0,(TA0REG)|nop');
  await session.run({ untilSeconds: 0.001 });
  checker.stopsFor = () => true;
  await session.stepper.reverseContinue();
  expect(session.line).toBe('set 0,(TA0REG)');
  const { description } = await session.stepper.reverseContinue();
  expect([session.machine.states, description]).toEqual([0, expect.stringContaining('[unwritten-read]')]);
  checker.stopsFor = () => false;
  await session.run({ untilSeconds: 0.002 });
  expect(found).toEqual(['unwritten-read: ld a,(5000h)', 'no-rmw: set 0,(TA0REG)']);
});

it('runs a deferred check also in a replay that starts between the two', async () => {
  const { session, checker } = debugged('ld (MELFH),80h');
  await session.run({ untilSeconds: 0.0005 });
  await session.run({ untilSeconds: 0.003 });
  checker.stopsFor = () => true;
  expect((await session.stepper.reverseContinue()).description).toContain('[melody-divisor]');
  expect(session.machine.chip.scheduler.seconds).toBeCloseTo(0.001, 5);
});

it("does not blame the program for the debugger's edits", async () => {
  const { session, found } = debugged('ld (TA0REG),1|nop|ld a,(5000h)');
  await session.runTo('nop');
  session.set('PLLCR0', 0x40);
  session.set('(5000h)', 1);
  await session.run({ untilSeconds: 0.001 });
  expect(found).toEqual([]);
});

it('carries what was written, and the settings, in a saved state', async () => {
  const lines = 'ld (5000h),1|ld bc,900|wait: djnz bc,wait|ld a,(5000h)|ld b,(5001h)|set 0,(TA0REG)';
  const firmware = firmwareFrom(programOf(lines), { rules: { 'no-rmw': false } });
  const machine = startMachine(firmware);
  machine.run({ untilStates: 100 });
  const files = memoryFiles({ '/saved.state': saveState({ firmware, machine, asBuilt: memoryFiles({}) }) });
  const opened = openProgram('/saved.state', {}, files);
  const { session, found } = checked(new Session(opened.firmware, opened.machine));
  await session.run({ untilSeconds: 0.002 });
  expect(found).toEqual(['unwritten-read: ld b,(5001h)']);
});

it('changes nothing in the machine, and leaves hot code translated', async () => {
  const loop = 'outer: ld xix,5000h|ld b,50|inner: add a,(xix+)|push wa|pop wa|djnz b,inner|jr outer';
  const firmware = firmwareFrom(programOf(`ld (MELFH),80h|${loop}`));
  const [plain, watched] = [0, 1].map(() => new Session(firmware, startMachine(firmware)));
  const { found } = checked(watched);
  for (const session of [plain, watched]) await session.run({ untilSeconds: 0.05 });
  expect(found).toHaveLength(2);
  expect(watched.machine.snapshot()).toEqual(plain.machine.snapshot());
  const { jit, chip } = watched.machine;
  expect(jit!.instructionsRun / chip.cpu.instructions).toBeGreaterThan(0.98);
});
