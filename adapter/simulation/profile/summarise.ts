import { addressH } from '../../../base/hex';
import { macroStackOf } from '../../../toolchain/debug-info/line-index';
import { placeOf, type Place } from '../../../toolchain/debug-info/place';
import type { Firmware } from '../session/firmware';
import type { CallNode, CallTree, Site } from './call-tree';
import type { FileProfile, Profile, RoutineProfile, TaskProfile } from './profile';
import { COUNTER, type ProfileBuilder } from './tally';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A scheduler's few instructions on a new stack, before the task there begins, are no task of their own. */
const MAX_PASSING_STATES = 100;

function totalsOf({ nodes }: CallTree): Map<CallNode, number> {
  const totals = new Map(nodes.map((node) => [node, node.self]));
  for (const node of nodes.toReversed()) {
    if (node.parent) totals.set(node.parent, totals.get(node.parent)! + totals.get(node)!);
  }
  return totals;
}

function isRecursion({ site, parent }: CallNode): boolean {
  for (let above = parent; above; above = above.parent) if (above.site === site) return true;
  return false;
}

function routinesOf({ nodes }: CallTree, totals: ReadonlyMap<CallNode, number>): RoutineProfile[] {
  const routines = new Map<Site, Mutable<RoutineProfile>>();
  for (const node of nodes.filter(({ site }) => site.isRoutine)) {
    const routine = routines.get(node.site) ?? { name: node.site.name, self: 0, total: 0, calls: 0 };
    routines.set(node.site, routine);
    routine.self += node.self;
    routine.calls += node.calls;
    if (!isRecursion(node)) routine.total += totals.get(node)!;
  }
  return [...routines.values()].filter(({ total }) => total > 0).sort((a, b) => b.self - a.self);
}

/** A macro's instructions count in full on their own lines, and towards the total of the lines that call it. */
function filesOf({ counters }: ProfileBuilder, { lines }: Firmware): FileProfile[] {
  const files = new Map<string, Map<number, { line: number; self: number; total: number; runs: number }>>();
  for (const record of lines.records) {
    let [self, called] = [0, 0];
    // A compiler's line has several instructions.
    for (let at = placeOf(record); record.kind !== 'data' && at < placeOf(record) + record.length; at++) {
      self += counters.get(at, COUNTER.self);
      called += counters.get(at, COUNTER.called);
    }
    if (self + called === 0) continue;
    const macroStack = macroStackOf(record);
    macroStack.forEach(({ file, line }, macroDepth) => {
      if (macroStack.findLastIndex((other) => other.file === file && other.line === line) !== macroDepth) return;
      if (!files.has(file)) files.set(file, new Map());
      const ofFile = files.get(file)!;
      const cost = ofFile.get(line) ?? { line, self: 0, total: 0, runs: 0 };
      ofFile.set(line, cost);
      cost.total += self + called;
      if (macroDepth === macroStack.length - 1) cost.self += self;
      if (macroDepth >= lines.entryDepthAt(placeOf(record))) cost.runs += counters.get(placeOf(record), COUNTER.runs);
    });
  }
  const runsAt = (place: Place) => counters.get(place, COUNTER.runs);
  return [...files].map(([file, costs]) => ({
    file,
    lines: [...costs.values()]
      .map((cost) => ({ ...cost, runs: lines.runsOfLine({ file, line: cost.line }, runsAt) ?? cost.runs }))
      .sort((a, b) => a.line - b.line),
  }));
}

function tasksOf({ tasks }: ProfileBuilder): TaskProfile[] | undefined {
  const all = [...tasks.values()].filter(({ states, isScheduled }) => states > (isScheduled ? 0 : MAX_PASSING_STATES));
  if (!all.some(({ isScheduled }) => isScheduled)) return undefined;
  const isShared = (name: string) => all.filter((other) => other.name === name).length > 1;
  return all
    .map(({ name, top, states, gauge }) => ({
      name: isShared(name) ? `${name} (stack below ${addressH(top)})` : name,
      states,
      stackBytes: gauge.deepest?.bytes ?? 0,
    }))
    .sort((a, b) => b.states - a.states);
}

export function summarise(tally: ProfileBuilder, firmware: Firmware, seconds: number): Profile {
  const { tree, states } = tally;
  const totals = totalsOf(tree);
  const stacks = [...tally.tasks.values()].flatMap(({ gauge }) => gauge.deepest ?? []);
  const deepest = stacks.sort((a, b) => b.bytes - a.bytes).at(0);
  return {
    states,
    seconds,
    shares: [...tree.root.children].map(([{ name }, node]) => ({ name: name.slice(1, -1), states: totals.get(node)! })),
    routines: routinesOf(tree, totals),
    files: filesOf(tally, firmware),
    interrupts: [...tally.interrupts]
      .filter(([, { count }]) => count > 0)
      .map(([name, { count, worstLatency, worstDuration }]) => ({ name, count, worstLatency, worstDuration })),
    stack: deepest && { ...deepest, path: tally.namesOf(deepest.path) },
    tasks: tasksOf(tally),
  };
}
