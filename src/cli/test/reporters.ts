import {
  TEST_EVENTS_VERSION,
  type FileResult,
  type TestEvent,
  type TestFailure,
  type TestResult,
} from '../../../adapter/firmware-tests/results';
import type { FileCoverage } from '../../../adapter/simulation/coverage/results';
import { talliesOf, type CoverageCount } from '../../../adapter/simulation/coverage/merge';
import { shownPath } from '../common/report';
import type { TestOptions } from './command';
import type { Progress } from './pool';

export interface TestReporter extends Progress {
  end(results: readonly FileResult[], coverage: readonly FileCoverage[]): void;
}

const print = (text: string) => console.log('%s', text);

export function formatFailure(
  { file, line, column = 1, message, stack = [], pictures }: TestFailure,
  test?: string,
): string {
  return [
    `${shownPath(file)}:${line}:${column}: error: ${test === undefined ? '' : `${test}: `}${message}`,
    ...stack.map((frame) => `    at ${frame.name} (${shownPath(frame.file)}:${frame.line})`),
    ...[pictures?.actual, pictures?.difference].flatMap((path) => (path ? [`    see ${shownPath(path)}`] : [])),
  ].join('\n');
}

function countsOf(tests: readonly TestResult[]): string {
  const count = (status: TestResult['status']) => tests.filter((test) => test.status === status).length;
  return `${count('passed')} passed, ${count('failed')} failed${count('skipped') ? `, ${count('skipped')} skipped` : ''}`;
}

function coverageLine(name: string, files: readonly FileCoverage[]): string {
  const share = ({ covered, total }: CoverageCount) =>
    (total === 0 ? '-' : `${covered}/${total} ${`${Math.floor((100 * covered) / total)}%`.padStart(4)}`).padStart(17);
  const { lines, branches } = talliesOf(files);
  return `${share(lines)}${share(branches)}  ${name}`;
}

export function textReporter({ verbose, coverage: showsEachFile }: TestOptions): TestReporter {
  return {
    test() {},
    file({ file, tests, errors }) {
      if (tests.length + errors.length === 0) return;
      const failed = errors.length > 0 || tests.some(({ status }) => status === 'failed');
      print(`${failed ? 'FAIL' : 'ok  '} ${shownPath(file)}${tests.length > 0 ? ` (${countsOf(tests)})` : ''}`);
      for (const { name, status, failures, notes, states } of tests) {
        if (verbose || status !== 'passed' || notes.length > 0) {
          print(`  ${status} ${name}${status === 'passed' ? ` (about ${states} states)` : ''}`);
        }
        for (const note of notes) print(`    ${note}`);
        for (const failure of failures) console.error('%s', formatFailure(failure, name));
      }
      for (const error of errors) console.error('%s', formatFailure(error));
    },
    end(results, coverage) {
      if (coverage.length > 0) {
        print(`\n${'lines'.padStart(17)}${'branches'.padStart(17)}`);
        for (const each of showsEachFile ? coverage : []) print(coverageLine(shownPath(each.file), [each]));
        print(coverageLine('in all', coverage));
      }
      const broken = results.filter(({ errors }) => errors.length > 0).length;
      const errors = broken === 0 ? '' : `; ${broken === 1 ? '1 file has' : `${broken} files have`} errors`;
      print(`\n${countsOf(results.flatMap(({ tests }) => tests))}${errors}`);
    },
  };
}

export function jsonReporter(files: readonly string[]): TestReporter {
  const send = (event: TestEvent) => print(JSON.stringify(event));
  send({ event: 'start', version: TEST_EVENTS_VERSION, files });
  return {
    test: (file, result) => send({ event: 'test', file, ...result }),
    file: ({ file, errors }) => send({ event: 'file', file, errors }),
    end: (_, coverage) => send({ event: 'end', coverage }),
  };
}
