import { formatDiagnostic, InputError, type Diagnostic } from '../../../base/diagnostics';
import { suggestion } from '../../../base/suggest';
import { nodePictures } from '../../../host/files/picture-store';
import { isTestFile } from '../../../toolchain/build/test-file';
import { problemsIn } from '../../firmware-tests/actions';
import { ASSERTION_FILTER, causeOf, compileAssertion, failureAt } from '../../firmware-tests/assertions';
import { readDirectives } from '../../firmware-tests/directives';
import { Hooks } from '../../firmware-tests/hooks';
import type { TestFailure } from '../../firmware-tests/results';
import { TestBench } from '../../firmware-tests/test-bench';
import { END_OF_TEST } from '../../firmware-tests/test-driver';
import type { Adapter, Launch } from '../core/adapter';

function report(adapter: Adapter, failures: readonly TestFailure[], severity: Diagnostic['severity']): void {
  for (const { column = 1, ...failure } of failures) {
    adapter.print(`${formatDiagnostic({ ...failure, column, endColumn: column, severity })}\n`, 'stderr');
  }
}

const stopsOnFailure = ({ filters }: Adapter, { args }: Launch) => !args.noDebug && filters.isOn(ASSERTION_FILTER);

/** Outside tests only `@assert` and `@fail` count. One that does not stop the program is reported once. */
function watchAssertions(adapter: Adapter, launch: Launch): void {
  const { session, firmware } = launch;
  const { directives, problems } = readDirectives(firmware.program.annotations);
  const hooks = new Hooks(session, launch.asBuilt);
  const assertions = directives.filter((directive) => directive.word === 'assert' || directive.word === 'fail');
  const unknown = problemsIn(assertions, (directive) => {
    const check = compileAssertion(directive, session);
    let isReported = false;
    const run = () => {
      const stops = stopsOnFailure(adapter, launch);
      const message = stops || !isReported ? check() : undefined;
      if (message === undefined) return undefined;
      const failure = failureAt(directive.at, message);
      if (stops) return causeOf(failure);
      isReported = true;
      report(adapter, [failure], 'error');
    };
    hooks.atComment(directive.at, { run });
  });
  const warnings = [...problems, ...unknown].map(({ at, message }) => failureAt(at, message));
  report(adapter, warnings, 'warning');
}

function testToRun({ suite }: TestBench, { args, firmware: { file } }: Launch) {
  const names = suite.tests.map(({ name }) => name);
  const test = suite.tests.find(({ name }) => name === (args.test ?? name));
  if (test) return test;
  if (args.test === undefined) throw new InputError('this file has no tests: no label starts with test_', { file });
  throw new InputError(`there is no test '${args.test}'${suggestion(args.test, names)}`, { file });
}

/** The session ends with the test. However it ends, the `tlcs900.testResult` event says how far the test has come. */
function debugTest(adapter: Adapter, launch: Launch): void {
  const { session, machine } = launch;
  const bench = new TestBench(session, { ...nodePictures, files: adapter.files });
  const test = testToRun(bench, launch);
  bench.driver.stopsOnFailure = () => stopsOnFailure(adapter, launch);
  bench.begin(test);
  report(adapter, [...bench.problemsOf(), ...bench.problemsOf(test)], 'error');

  const stopListening = session.sliced.on(() => {
    if (session.isRunning) return;
    // A step over the test's `ret` stops short of the breakpoint there.
    if (machine.chip.cpu.pc === END_OF_TEST) bench.driver.arriveAtEnd();
    const { phase, failures } = bench.driver.state;
    if (phase !== 'over' && !(launch.args.noDebug && failures.length > 0)) return;
    stopListening();
    const { result } = bench;
    report(adapter, result.failures, 'error');
    adapter.print(`${test.name} ${result.status}\n`);
    adapter.end();
    adapter.event('terminated');
  });
  const stopWaiting = adapter.ended.on(() => {
    stopWaiting();
    stopListening();
    adapter.event('tlcs900.testResult', bench.result);
  });
}

export function serveTesting(adapter: Adapter): void {
  adapter.filters.add({
    filter: ASSERTION_FILTER,
    label: 'Failed assertion',
    description: 'Stop where an @assert comment does not hold, or another check of a test fails.',
    default: true,
  });
  adapter.launched.on((launch) => {
    const { test } = launch.args;
    if (isTestFile(launch.firmware.file)) debugTest(adapter, launch);
    else if (test === undefined) watchAssertions(adapter, launch);
    else throw new InputError('"test" needs a *.test.asm file as the program, or a *.test.c file');
  });
}
