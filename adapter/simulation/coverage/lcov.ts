import { talliesOf } from './merge';
import { branchesOf, type FileCoverage } from './results';

function recordOf(coverage: FileCoverage): string[] {
  const { file, lines } = coverage;
  // A label on a line of its own has no count, and genhtml wants a function to start on a line that has one.
  const routines = coverage.routines.flatMap((routine) => {
    const line = lines.find(({ line }) => line >= routine.line)?.line;
    return line === undefined ? [] : [{ ...routine, line }];
  });
  const tallies = talliesOf([{ file, lines, routines }]);
  return [
    'TN:',
    `SF:${file}`,
    ...routines.map(({ line, name }) => `FN:${line},${name}`),
    ...routines.map(({ count, name }) => `FNDA:${count},${name}`),
    `FNF:${tallies.routines.total}`,
    `FNH:${tallies.routines.covered}`,
    ...lines.flatMap((each) =>
      branchesOf(each).flatMap(({ taken, notTaken }, block) =>
        [taken, notTaken].map((times, way) => `BRDA:${each.line},${block},${way},${each.count ? times : '-'}`),
      ),
    ),
    `BRF:${tallies.branches.total}`,
    `BRH:${tallies.branches.covered}`,
    ...lines.map(({ line, count }) => `DA:${line},${count}`),
    `LF:${tallies.lines.total}`,
    `LH:${tallies.lines.covered}`,
    'end_of_record',
  ];
}

/** Branch 0 is "taken", and branch 1 "not taken". */
export function formatLcov(files: readonly FileCoverage[]): string {
  return files
    .flatMap(recordOf)
    .map((line) => `${line}\n`)
    .join('');
}
