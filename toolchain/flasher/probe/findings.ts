import { hex0x, hexBytes, hexH } from '../../../base/hex';
import { ESTIMATED_TIMING, type TimingClass } from '../../../chip/isa/timing';
import { INTERRUPT_SOURCES } from '../../../chip/vectors';
import { printable } from '../link/wire';
import type { States, Times } from './times';
import type { Measurement } from './vectors';

export const FINDINGS_VERSION = 1;

/** What the probe has found, as plain JSON. */
export interface Findings {
  readonly version: typeof FINDINGS_VERSION;
  /** In the form that `tlcs900.json` takes. */
  readonly corrections: {
    readonly vectors: Readonly<Record<string, string>>;
    readonly states: Readonly<Record<string, States>>;
    readonly measured: readonly string[];
  };
  readonly bootRom: {
    readonly version?: readonly number[];
    readonly frequency?: number;
    readonly bytes?: readonly number[];
  };
  readonly notMeasured: readonly { readonly name: string; readonly reason: string }[];
  readonly notes: readonly string[];
}

function valuesOf<T>(all: ReadonlyMap<string, Measurement<T>>): [string, T][] {
  return [...all].flatMap(([name, one]): [string, T][] => ('value' in one ? [[name, one.value]] : []));
}

export function findingsOf(
  vectors: ReadonlyMap<string, Measurement<number>>,
  times: Times,
  bootRom: Findings['bootRom'],
): Findings {
  const [slots, states] = [valuesOf(vectors), valuesOf(times.all)];
  const notMeasured = [...vectors, ...times.all].flatMap(([name, one]) =>
    'reason' in one ? { name, reason: one.reason } : [],
  );
  if (!bootRom.version) {
    notMeasured.push({ name: 'boot ROM version', reason: 'the ROM tells it only over the UART, after a reset' });
  }
  if (!bootRom.bytes) notMeasured.push({ name: 'boot ROM', reason: 'its addresses read as one value throughout' });
  return {
    version: FINDINGS_VERSION,
    corrections: {
      vectors: Object.fromEntries(slots.map(([name, vector]) => [name, hex0x(vector, 2)])),
      states: Object.fromEntries(states),
      measured: [...slots, ...states].map(([name]) => name),
    },
    bootRom,
    notMeasured,
    notes: times.notes,
  };
}

function estimateOf(name: string): string {
  const { classes, registerCode } = ESTIMATED_TIMING;
  if (name === 'registerCode') return String(registerCode);
  const { states, taken = 0 } = classes[name.replace(/Taken$/, '') as TimingClass];
  return name.endsWith('Taken')
    ? String(states[0] + taken)
    : [...(new Set(states).size > 1 ? states : [states[0]])].join('/');
}

/** For people: what differs from our tables, and what is still open. */
export function describeFindings({
  corrections: { vectors, states },
  bootRom,
  notMeasured,
  notes,
}: Findings): string[] {
  const moved = INTERRUPT_SOURCES.filter(({ name, vector }) => name in vectors && Number(vectors[name]) !== vector).map(
    ({ name, vector }) => `${name} is at ${hexH(Number(vectors[name]))}, not ${hexH(vector)}`,
  );
  const retimed = Object.entries(states)
    .map(([name, value]) => [name, [value].flat().join('/'), estimateOf(name)])
    .filter(([, measured, estimate]) => measured !== estimate)
    .map(([name, measured, estimate]) => `${name} takes ${measured}, not ${estimate}`);
  const summary = (what: string, count: number, others: readonly string[]) =>
    `${count} ${what} measured${others.length > 0 ? `; ${others.join('; ')}` : ', all as our table has them'}.`;
  const reasons = [...new Set(notMeasured.map(({ reason }) => reason))].map((reason) => {
    const names = notMeasured.filter((one) => one.reason === reason).map(({ name }) => name);
    return `Not measured: ${names.join(', ')} (${reason}).`;
  });
  const { version, frequency = 0 } = bootRom;
  return [
    summary('vector slots', Object.keys(vectors).length, moved),
    summary('instruction times', Object.keys(states).length, retimed),
    ...(version
      ? [`Boot ROM version ${hexBytes(version)} ("${printable(version)}"), frequency byte ${hexH(frequency)}.`]
      : []),
    ...notes,
    ...reasons,
  ];
}
