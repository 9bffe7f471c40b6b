import { sumOfBranches, type FileCoverage } from './coverage';

function merged<T>(items: readonly T[], keyOf: (item: T) => unknown, sum: (a: T, b: T) => T): T[] {
  const byKey = new Map<unknown, T>();
  for (const item of items) {
    const earlier = byKey.get(keyOf(item));
    byKey.set(keyOf(item), earlier ? sum(earlier, item) : item);
  }
  return [...byKey.values()];
}

const byLine = (a: { line: number }, b: { line: number }) => a.line - b.line;

function sumOfFiles(first: FileCoverage, second: FileCoverage): FileCoverage {
  const lines = merged(
    [...first.lines, ...second.lines],
    ({ line }) => line,
    (a, b) => ({ ...a, count: a.count + b.count, branch: sumOfBranches(a.branch, b.branch) }),
  );
  const routines = merged(
    [...first.routines, ...second.routines],
    ({ name }) => name,
    (a, b) => ({ ...a, count: a.count + b.count }),
  );
  return { file: first.file, lines: lines.sort(byLine), routines: routines.sort(byLine) };
}

/** One entry for each source file, however many test files include it. Sorted by path. */
export function mergeCoverage(files: readonly FileCoverage[]): FileCoverage[] {
  return merged(files, ({ file }) => file, sumOfFiles).sort((a, b) => (a.file < b.file ? -1 : 1));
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
    branches: tally(lines.flatMap(({ branch }) => (branch ? [branch.taken, branch.notTaken] : []))),
    routines: tally(files.flatMap((file) => file.routines).map(({ count }) => count)),
  };
}
