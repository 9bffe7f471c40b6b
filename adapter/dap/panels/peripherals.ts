import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { BLOCK_TITLES } from '../../../chip/sfr/block-titles';
import { accessMask, fieldNamed, sfrNamed, SFRS, type Sfr } from '../../../chip/sfr/table';
import { PERIPHERALS, type PeripheralsFrame, type PeripheralsMessage } from '../../../protocol/peripherals';
import { compileExpression } from '../../debug/expressions/compile';
import { sfrFieldValue, sfrValue } from '../../debug/expressions/values';
import { targetOf } from '../../simulation/session/emulator-target';
import type { Adapter } from '../core/adapter';
import { registerWatchName } from '../core/watch-names';
import { servePublisher } from './common/publisher';
import type { Watchpoints } from './watchpoints';

/** Returns a function that gives those of the readings that have changed since its last call. */
function changesOf<T>(readers: readonly (readonly [name: string, read: () => T])[]): () => Record<string, T> {
  const last = new Map<string, string>();
  return () => {
    const changes: Record<string, T> = {};
    for (const [name, read] of readers) {
      const value = read();
      if (last.get(name) !== String(value)) changes[name] = value;
      last.set(name, String(value));
    }
    return changes;
  };
}

function registerNamed(name: string): Sfr {
  const sfr = sfrNamed(name);
  if (!sfr) throw new Error(`there is no register ${name}`);
  return sfr;
}

function set(adapter: Adapter, { register, field: fieldName, value }: PeripheralsMessage & { kind: 'set' }): void {
  const { machine } = adapter.launch;
  const sfr = registerNamed(register);
  const field = fieldName === undefined ? undefined : fieldNamed(sfr, fieldName);
  if (fieldName !== undefined && !field) throw new Error(`${sfr.name} has no field ${fieldName}`);
  if (accessMask(sfr, 'W', 'RW') === 0) throw new Error(`${sfr.name} is read-only`);
  const target = field ? sfrFieldValue(targetOf(machine), sfr, field) : sfrValue(targetOf(machine), sfr);
  const name = field ? `${sfr.name}.${field.name}` : sfr.name;
  adapter.assign(name, target, compileExpression(value, adapter.scope).get());
}

export function servePeripherals(adapter: Adapter, watchpoints: Watchpoints): void {
  servePublisher<PeripheralsMessage, PeripheralsFrame>(adapter, {
    channel: PERIPHERALS,
    intervalMs: 100,
    outlivesLaunch: true,
    open({ machine, firmware }, refresh) {
      const values = changesOf(
        SFRS.filter(({ size }) => size <= 4).map((sfr) => [sfr.name, sfrValue(targetOf(machine), sfr).get]),
      );
      const descriptions = changesOf(
        Object.keys(BLOCK_TITLES).map((block) => [block, () => machine.chip.descriptionOf(block)]),
      );
      const unsent = [new CorrectedChip(firmware.corrections).correctedSfrs];
      return {
        frame: () => ({
          states: machine.states,
          values: values(),
          descriptions: descriptions(),
          corrected: unsent.pop(),
          watchpoints: watchpoints.all.filter(({ register }) => register),
        }),
        receive(message) {
          if (message.kind === 'set') return set(adapter, message);
          if (message.kind === 'unwatch') return watchpoints.remove(message.label);
          watchpoints.add(registerWatchName(registerNamed(message.register).name));
        },
        close: watchpoints.changed.on(refresh),
      };
    },
  });
}
