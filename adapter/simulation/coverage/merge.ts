import { branchesOf, type Branch, type FileCoverage, type LineCoverage } from './results';

function merged<T>(items: readonly T[], keyOf: (item: T) => unknown, sum: (a: T, b: T) => T): T[] {
  const byKey = new Map<unknown, T>();
  for (const item of items) {
    const earlier = byKey.get(keyOf(item));
    byKey.set(keyOf(item), earlier ? sum(earlier, item) : item);
  }
  return [...byKey.values()];
}

const byLine = (a: { line: number }, b: { line: number }) => a.line - b.line;

export function sumOfBranches(a: Branch | undefined, b: Branch | undefined): Branch | undefined {
  return a && b ? { taken: a.taken + b.taken, notTaken: a.notTaken + b.notTaken } : (a ?? b);
}

export function sumOfJumps(a: LineCoverage['jumps'], b: LineCoverage['jumps']): LineCoverage['jumps'] {
  if (!a || !b) return a ?? b;
  return (a.length > b.length ? a : b).map((_, index) => sumOfBranches(a.at(index), b.at(index))!);
}

export function sumOfFiles(file: string, parts: readonly Omit<FileCoverage, 'file'>[]): FileCoverage {
  const lines = merged(
    parts.flatMap((part) => part.lines),
    ({ line }) => line,
    (a, b) => ({
      ...a,
      count: a.count + b.count,
      branch: sumOfBranches(a.branch, b.branch),
      jumps: sumOfJumps(a.jumps, b.jumps),
    }),
  );
  const routines = merged(
    parts.flatMap((part) => part.routines),
    ({ name }) => name,
    (a, b) => ({ ...a, count: a.count + b.count }),
  );
  return { file, lines: lines.sort(byLine), routines: routines.sort(byLine) };
}

/** One entry for each source file, however many test files include it. Sorted by path. */
export function mergeCoverage(files: readonly FileCoverage[]): FileCoverage[] {
  return merged(
    files,
    ({ file }) => file,
    (a, b) => sumOfFiles(a.file, [a, b]),
  ).sort((a, b) => (a.file < b.file ? -1 : 1));
}

export interface CoverageCount {
  readonly covered: number;
  readonly total: number;
}

const tally = (counts: readonly number[]): CoverageCount => ({
  covered: counts.filter(Boolean).length,
  total: counts.length,
});

/** A branch counts twice: taken, and not taken. */
export function talliesOf(files: readonly FileCoverage[]): Record<'lines' | 'branches' | 'routines', CoverageCount> {
  const lines = files.flatMap((file) => file.lines);
  return {
    lines: tally(lines.map(({ count }) => count)),
    branches: tally(lines.flatMap(branchesOf).flatMap(({ taken, notTaken }) => [taken, notTaken])),
    routines: tally(files.flatMap((file) => file.routines).map(({ count }) => count)),
  };
}
