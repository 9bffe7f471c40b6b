import { pathParts } from '../../../base/find-file';
import { addressH } from '../../../base/hex';
import { grouped } from '../../../base/numbers';
import { formatSeconds } from '../../../base/units';
import { ESTIMATES, percentOf, type Profile } from './profile';

const MAX_ROUTINES = 15;
const MAX_LINES = 10;
const MAX_IN_PATH = 12;

/** Names to the left, figures to the right. */
function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number) => cell[column === 0 ? 'padEnd' : 'padStart'](widths[column]);
  return rows.length > 1 ? ['', ...rows.map((row) => row.map(pad).join('  ').trimEnd())] : [];
}

function stackLines({ stack }: Profile): string[] {
  if (!stack) return [];
  const { bytes, address, path } = stack;
  const shown =
    path.length > MAX_IN_PATH ? [path[0], `(${path.length - MAX_IN_PATH} more)`, ...path.slice(1 - MAX_IN_PATH)] : path;
  return ['', `Deepest stack: ${grouped(bytes)} bytes, down to ${addressH(address)}, in ${shown.join(' > ')}`];
}

/** For a terminal or the Debug Console. */
export function formatSummary(profile: Profile): string {
  const { states: whole, seconds, shares, routines, files, interrupts, tasks = [] } = profile;
  const cost = (states: number) => [grouped(states), percentOf(states, whole)];
  const hottest = files
    .flatMap(({ file, lines }) => lines.map((line) => ({ ...line, name: `${pathParts(file).at(-1)}:${line.line}` })))
    .sort((a, b) => b.self - a.self)
    .slice(0, MAX_LINES);
  return [
    `Profile of ${grouped(whole)} states (${formatSeconds(seconds)}). ${ESTIMATES}`,
    ...table([['Spent in', 'states', ''], ...shares.map(({ name, states }) => [name, ...cost(states)])]),
    ...table([
      ['Task', 'states', '', 'stack bytes'],
      ...tasks.map(({ name, states, stackBytes }) => [name, ...cost(states), grouped(stackBytes)]),
    ]),
    ...table([
      ['Routine', 'self', '', 'total', '', 'calls'],
      ...routines
        .slice(0, MAX_ROUTINES)
        .map(({ name, self, total, calls }) => [name, ...cost(self), ...cost(total), grouped(calls)]),
    ]),
    ...(routines.length > MAX_ROUTINES ? [`and ${routines.length - MAX_ROUTINES} more`] : []),
    ...table([
      ['Line', 'self', '', 'total', '', 'runs'],
      ...hottest.map(({ name, self, total, runs }) => [name, ...cost(self), ...cost(total), grouped(runs)]),
    ]),
    ...table([
      ['Interrupt', 'count', 'worst latency', 'worst duration'],
      ...interrupts.map(({ name, count, worstLatency, worstDuration }) => [
        name,
        ...[count, worstLatency, worstDuration].map(grouped),
      ]),
    ]),
    ...stackLines(profile),
    '',
  ].join('\n');
}
