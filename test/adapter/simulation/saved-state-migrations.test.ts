import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openProgram } from '../../../adapter/simulation/open-program';
import { restoreChecked } from '../../../adapter/simulation/saved-state/check-snapshot';
import { decodeState } from '../../../adapter/simulation/saved-state/encoding';
import { isRecord, migrate, replaceComponent } from '../../../adapter/simulation/saved-state/migrations';
import { playRound } from '../../support/busy-machine';
import { TestMachine } from '../../support/machine';
import { memoryFiles } from '../../support/memory-files';
import { differences } from '../../support/snapshots';

const read = (name: string) => readFileSync(`test/data/saved-state/mid-work/${name}`);
const contentsOf = (name: string) => decodeState(read(`${name}.tlcs900-state`));
const CASES = Object.entries(JSON.parse(read('outputs.json').toString()));

/** A field that is newer than the files has no value to be compared with. */
function onlyFieldsOf(old, value) {
  if (!isRecord(old) || !isRecord(value)) return value ?? null;
  return Object.fromEntries(Object.keys(old).map((key) => [key, onlyFieldsOf(old[key], value[key])]));
}

describe('a state that the first release saved in the middle of work', () => {
  it.each(CASES)('goes on to the same result: %s', (name, { round, outputs }) => {
    const files = memoryFiles({ '/state': read(`${name}.tlcs900-state`) });
    const opened = openProgram('/state', {}, files);
    const machine = new TestMachine({ board: opened.firmware.board });
    machine.restore(opened.machine.snapshot());
    const end = contentsOf(`${name}.end`).snapshot;

    const seen = [];
    machine.chip.output.on((output) => output.kind !== 'notice' && seen.push(output));
    if (round === undefined) machine.run({ untilStates: end.states });
    else for (let next = round; next < round + 4; next++) playRound(machine, next);

    expect(seen).toEqual(outputs);
    expect(differences(onlyFieldsOf(end, machine.snapshot()), end)).toEqual([]);
  });
});

describe('a machine that has changed since the file was saved', () => {
  const contents = contentsOf('busy-14');
  const newMachine = () => new TestMachine({ board: contents.board });

  it('gives a new field and a new component their reset values', () => {
    const { 'alarm watchdog': alarm, ...older } = contents.snapshot;
    const { clearedAt, ...watchdog } = older.watchdog;
    expect([alarm, clearedAt].every((value) => value > 0)).toBe(true);
    const machine = newMachine();
    const reset = machine.snapshot();
    restoreChecked(machine, { ...older, watchdog });
    expect(machine.snapshot().watchdog).toEqual({ ...watchdog, clearedAt: reset.watchdog.clearedAt });
    expect(machine.snapshot()['alarm watchdog']).toBe(reset['alarm watchdog']);
  });

  it('follows a renamed alarm through the migrations after the version of the file', () => {
    const rename = (from, to) => replaceComponent(from, (saved) => ({ [to]: saved }));
    const older = rename('alarm watchdog', 'alarm WDT')(contents);
    expect(() => restoreChecked(newMachine(), older.snapshot)).toThrow('"alarm WDT" does not fit');

    const dropsAll = () => ({ snapshot: {} });
    const migrations = [dropsAll, rename('alarm WDT', 'alarm dog'), rename('alarm dog', 'alarm watchdog')];
    const machine = newMachine();
    restoreChecked(machine, migrate(older, 2, migrations).snapshot);
    expect(machine.snapshot()['alarm watchdog']).toBe(contents.snapshot['alarm watchdog']);
  });
});
