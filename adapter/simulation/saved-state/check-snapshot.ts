import { isAddress } from '../../../chip/memory-map';
import { STORAGE_PAGE } from '../../../emulator/bus/memory-block';
import { MAX_CALL_DEPTH } from '../../../emulator/cpu/call-stack';
import type { Machine } from '../../../emulator/machine';
import type { Snapshot } from '../../../emulator/state/registry';
import { withinTimeLimit } from '../../../host/time-limit';
import { DamagedState } from './encoding';
import { withResetValues } from './migrations';

const TRIAL_STATES = 1000;
const MAX_TRIAL_MS = 3000;

function kindOf(value: unknown): string {
  return typeof value === 'object' && value !== null ? value.constructor.name : typeof value;
}

const isPage = (page: unknown) => page instanceof Uint8Array && page.length === STORAGE_PAGE;
const isCount = (value: unknown) => Number.isSafeInteger(value) && (value as number) >= 0;

/** The first place where a value is not built like the one that a new machine has there. */
function misfit(value: unknown, model: unknown, place: string): string | undefined {
  // A place that can be empty says nothing about what else it can hold.
  if (model === null || model === undefined || value === null) return undefined;
  if (kindOf(value) !== kindOf(model) || Number.isNaN(value)) return place;
  if (ArrayBuffer.isView(model)) {
    return model.byteLength === 0 || (value as ArrayBufferView).byteLength === model.byteLength ? undefined : place;
  }
  if (kindOf(model) !== 'Object') return undefined;
  for (const [key, item] of Object.entries(model)) {
    const found = misfit((value as Record<string, unknown>)[key], item, `${place}.${key}`);
    if (found) return found;
  }
  return undefined;
}

function memoryFits(name: string, value: unknown, model: unknown): boolean {
  if (name.startsWith('memory '))
    return [...(value as Map<unknown, unknown>)].every(([n, page]) => isCount(n) && isPage(page));
  if (name !== 'internal memory') return true;
  return (value as unknown[]).length === (model as unknown[]).length && (value as unknown[]).every(isPage);
}

function canRun({ chip, states }: Machine): boolean {
  const { cpu, scheduler } = chip;
  const { depth } = cpu.calls;
  return (
    [states, scheduler.now, scheduler.ticksPerState - 1, cpu.instructions, depth].every(isCount) &&
    isAddress(cpu.pc) &&
    depth <= MAX_CALL_DEPTH &&
    cpu.bank === (cpu.bank & 3) &&
    cpu.iff === (cpu.iff & 7)
  );
}

/** Values of the right type can still be impossible, such as a clock with no period. The machine may then hang. */
function passesTrial(machine: Machine, snapshot: Snapshot, maxMs: number): boolean {
  const trial = () => {
    machine.restore(snapshot);
    if (!canRun(machine)) return false;
    machine.run({ untilStates: machine.states + TRIAL_STATES });
    return true;
  };
  try {
    return withinTimeLimit(maxMs, trial);
  } catch {
    return false;
  }
}

/** Restores a snapshot from a file into a new machine. Throws `DamagedState` if it is not one of that machine. */
export function restoreChecked(machine: Machine, saved: Snapshot, maxTrialMs = MAX_TRIAL_MS): void {
  const model = machine.snapshot();
  const refuse = (place: string) => new DamagedState(`its "${place}" does not fit this release's machine`);
  for (const name of ['states', 'cpu', 'internal memory']) if (!(name in saved)) throw refuse(name);
  const snapshot = withResetValues(saved, model) as Snapshot;
  for (const [name, value] of Object.entries(snapshot)) {
    const place = value === null || !Object.hasOwn(model, name) ? name : misfit(value, model[name], name);
    if (place !== undefined || !memoryFits(name, value, model[name])) throw refuse(place ?? name);
  }
  if (!passesTrial(machine, snapshot, maxTrialMs)) throw new DamagedState('the machine cannot run from it');
  machine.restore(snapshot);
}
