import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import * as vscode from 'vscode';
import type { TestEvent, TestSelection } from '../../../adapter/firmware-tests/results';
import type { CliProcess } from '../common/cli-process';
import { toFileCoverage } from './coverage';
import { messageOf, reportTest, terminalText, testsIn } from './report';
import type { TestTree } from './tree';

/** Runs the tests in a process of the command, which is given the selection and answers with events. */
export async function runTests(
  run: vscode.TestRun,
  selections: ReadonlyMap<vscode.TestItem, TestSelection>,
  tree: TestTree,
  { command, args, env }: CliProcess,
): Promise<void> {
  const files = new Map([...selections].map(([item, { file }]) => [file, item]));
  const unfinished = new Set(selections.keys());
  const waiting = new Set([...selections].flatMap(([file, selection]) => testsIn(file, selection)));
  for (const item of waiting) run.enqueued(item);

  const failFile = (file: vscode.TestItem, messages: vscode.TestMessage[]) => {
    run.errored(file, messages);
    for (const item of waiting)
      if (item.parent === file) run.errored(item, new vscode.TestMessage('Not run: the file has errors.'));
  };
  const take = (event: TestEvent) => {
    if (event.event === 'test') {
      const item = tree.testItem(files.get(event.file)!, event);
      waiting.delete(item);
      reportTest(run, item, event);
    } else if (event.event === 'file') {
      const file = files.get(event.file)!;
      unfinished.delete(file);
      for (const { file, line, message } of event.errors) run.appendOutput(terminalText(`${file}:${line}: ${message}`));
      if (event.errors.length > 0) failFile(file, event.errors.map(messageOf));
    } else if (event.event === 'end') {
      for (const coverage of event.coverage) run.addCoverage(toFileCoverage(coverage));
    }
  };

  const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  const child = spawn(command, args, { cwd, env });
  const cancelling = run.token.onCancellationRequested(() => child.kill());
  let errors = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (errors += text));
  // A process that has died says why on stderr.
  child.stdin.on('error', () => undefined).end(JSON.stringify([...selections.values()]));
  createInterface(child.stdout).on('line', (line) => child.killed || take(JSON.parse(line) as TestEvent));
  await once(child, 'close').catch((error: Error) => (errors += error.message));
  cancelling.dispose();
  if (errors) run.appendOutput(terminalText(errors));
  if (run.token.isCancellationRequested) return;
  for (const file of unfinished) failFile(file, [new vscode.TestMessage(`The tests did not finish. ${errors}`)]);
}
