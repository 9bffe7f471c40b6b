import * as vscode from 'vscode';
import type { TestFailure, TestResult, TestSelection } from '../../../adapter/firmware-tests/results';
import { paragraphs, plain } from '../../../base/markdown';
import { grouped } from '../../../base/numbers';

export const UPDATE_PROFILE = 'Run and Update LCD Pictures';

/** An LCD's mismatch ends with how to update the picture, and links to the pictures. */
function textOf({ message, pictures }: TestFailure): string | vscode.MarkdownString {
  if (!pictures) return message;
  const links = (['expected', 'actual', 'difference'] as const).flatMap((kind) => {
    const path = pictures[kind];
    return path === undefined ? [] : [`[${kind}](<${vscode.Uri.file(path).toString()}>)`];
  });
  const advice = `In the editor, that is the profile **${UPDATE_PROFILE}**: right-click the test's icon in the margin.`;
  // `appendText` would join the words with spaces that never wrap.
  return new vscode.MarkdownString(paragraphs(plain(message), advice, links.join(' · ')));
}

export function messageOf(failure: TestFailure): vscode.TestMessage {
  const { file, line, column = 1, stack = [] } = failure;
  const message = new vscode.TestMessage(textOf(failure));
  message.location = new vscode.Location(vscode.Uri.file(file), new vscode.Position(line - 1, column - 1));
  const frames = stack.map(
    ({ name, file, line }) =>
      new vscode.TestMessageStackFrame(name, vscode.Uri.file(file), new vscode.Position(line - 1, 0)),
  );
  if (frames.length > 0) message.stackTrace = frames;
  return message;
}

/** Test Results is a terminal, and firmware's bytes must not steer it. */
export function terminalText(text: string): string {
  const lines = text.trimEnd().split(/\r?\n/);
  return lines.map((line) => `${line.replace(/(?!\t)\p{Cc}/gu, '\uFFFD')}\r\n`).join('');
}

export function reportTest(run: vscode.TestRun, item: vscode.TestItem, result: TestResult): void {
  const { name, status, failures, notes, uart, states, wallMs } = result;
  const lines = [
    `${name} ${status}${status === 'passed' ? ` (about ${grouped(states)} states)` : ''}`,
    ...[...failures.map(({ message }) => message), ...notes].map((text) => `  ${text}`),
    ...(uart ? ['  The UART sent:', uart] : []),
  ];
  run.appendOutput(terminalText(lines.join('\n')), undefined, item);
  if (status === 'passed') run.passed(item, wallMs);
  else if (status === 'failed') run.failed(item, failures.map(messageOf), wallMs);
  else run.skipped(item);
}

export function testsIn(file: vscode.TestItem, { only, except }: TestSelection): vscode.TestItem[] {
  return [...file.children].flatMap(([name, item]) =>
    (only?.includes(name) ?? true) && !except?.includes(name) ? item : [],
  );
}
