import { availableParallelism } from 'node:os';
import { json } from 'node:stream/consumers';
import { formatJunit } from '../../../adapter/firmware-tests/junit';
import type { FileJob, TestSelection } from '../../../adapter/firmware-tests/results';
import { formatLcov } from '../../../adapter/simulation/coverage/lcov';
import { mergeCoverage } from '../../../adapter/simulation/coverage/merge';
import { writeFile } from '../../../host/files/streamed-file';
import { overridesOf } from '../common/build-options';
import { refuseSameName, refuseSourceName } from '../common/output';
import { EXIT, shownPath } from '../common/report';
import type { TestOptions } from './command';
import { findTestFiles } from './find-files';
import { runJobs } from './pool';
import { formatFailure, jsonReporter, textReporter } from './reporters';

function jobFor(selection: TestSelection, position: number, options: TestOptions): FileJob {
  const { shard, filter, timeout, update, strict } = options;
  return {
    ...selection,
    filter,
    update,
    strict,
    overrides: overridesOf(options),
    // Tests are dealt out in turn, and each file starts with the next shard, so that small files are spread too.
    shard: shard && {
      first: (shard.index - 1 + shard.count - (position % shard.count)) % shard.count,
      count: shard.count,
    },
    timeoutSeconds: timeout && timeout / 1000,
    coverage: options.coverage || options.lcov !== undefined,
  };
}

/** Gives the exit status. */
export async function execute(paths: readonly string[], options: TestOptions): Promise<number> {
  const { junit, lcov, filter, jobs: threads = availableParallelism() } = options;
  [junit, lcov].forEach(refuseSourceName);
  refuseSameName([junit, lcov]);
  const selections = options.selection
    ? ((await json(process.stdin)) as TestSelection[])
    : findTestFiles(paths.length > 0 ? paths : ['.']).map((file) => ({ file }));
  const reporter = options.json ? jsonReporter(selections.map(({ file }) => file)) : textReporter(options);
  const jobs = selections.map((selection, position) => jobFor(selection, position, options));
  const results = await runJobs(jobs, threads, reporter);
  const coverage = mergeCoverage(results.flatMap((result) => result.coverage));
  reporter.end(results, coverage);
  const reported = results.filter(({ tests, errors }) => tests.length + errors.length > 0);
  if (junit !== undefined) writeFile(junit, formatJunit(reported, { path: shownPath, failure: formatFailure }));
  if (lcov !== undefined) writeFile(lcov, formatLcov(coverage));

  if (results.some(({ isUnreadable }) => isUnreadable)) return EXIT.badInput;
  if (results.some(({ errors, tests }) => errors.length > 0 || tests.some(({ status }) => status === 'failed'))) {
    return EXIT.programAtFault;
  }
  if (results.some(({ matched }) => matched > 0)) return EXIT.success;
  const why =
    filter && jobs.length > 0
      ? `no name matches ${filter.source}`
      : 'there is no *.test.asm file, and no *.test.c file';
  console.error('%s', `error: no tests were found: ${why}`);
  return EXIT.programAtFault;
}
