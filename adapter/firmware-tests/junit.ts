import type { FileResult, TestFailure, TestResult } from './results';

/** XML 1.0 cannot hold control characters or lone surrogates, even as references. */
const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escaped(text: string, special: RegExp): string {
  return text
    .replace(FORBIDDEN, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)
    .replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

type Attributes = Record<string, string | number>;

function element(name: string, attributes: Attributes, content: string | readonly string[]): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(`${value}`, /[<>&"\t\n\r]/g)}"`);
  const inner = typeof content === 'string' ? escaped(content, /[<>&\r]/g) : `\n${content.join('\n')}\n`;
  return `<${name}${written.join('')}${content.length > 0 ? `>${inner}</${name}>` : '/>'}`;
}

function totalsOf(files: readonly FileResult[]): Attributes {
  const tests = files.flatMap((file) => file.tests);
  const errors = files.filter((file) => file.errors.length > 0).length;
  const count = (status: TestResult['status']) => tests.filter((test) => test.status === status).length;
  const time = secondsOf(tests.reduce((sum, { wallMs }) => sum + wallMs, 0));
  return { tests: tests.length + errors, failures: count('failed'), errors, skipped: count('skipped'), time };
}

const secondsOf = (milliseconds: number) => (milliseconds / 1000).toFixed(3);

export interface Wording {
  path(file: string): string;
  failure(failure: TestFailure): string;
}

/** A suite for each file. The faults of a whole file are one more case, with an error. */
export function formatJunit(files: readonly FileResult[], wording: Wording): string {
  const fault = (name: string, failures: readonly TestFailure[]) =>
    element(name, { message: failures[0].message }, failures.map((each) => wording.failure(each)).join('\n'));
  const suites = files.map((result) => {
    const file = wording.path(result.file).replaceAll('\\', '/');
    const cases = result.tests.map(({ name, line, status, failures, notes, uart, wallMs }) =>
      element('testcase', { name, classname: file, file, line, time: secondsOf(wallMs) }, [
        ...(status === 'failed' ? [fault('failure', failures)] : []),
        ...(status === 'skipped' ? [element('skipped', { message: notes.join(' ') }, '')] : []),
        ...(uart ? [element('system-out', {}, uart)] : []),
        ...(notes.length > 0 ? [element('system-err', {}, notes.join('\n'))] : []),
      ]),
    );
    if (result.errors.length > 0) {
      cases.push(
        element('testcase', { name: '(file)', classname: file, file, time: 0 }, [fault('error', result.errors)]),
      );
    }
    return element('testsuite', { name: file, ...totalsOf([result]) }, cases);
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', { name: 'tlcs900', ...totalsOf(files) }, suites)}\n`;
}
