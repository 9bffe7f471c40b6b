import { randomUUID } from 'node:crypto';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { TestResult, TestSelection } from '../../../adapter/firmware-tests/results';
import { TLCS900 } from '../common/names';
import { reportTest, testsIn } from './report';
import type { TestTree } from './tree';

/** Undefined if the session does not start. */
async function debugOne(run: vscode.TestRun, test: vscode.TestItem): Promise<TestResult | undefined> {
  const key = randomUUID();
  const isMine = (session: vscode.DebugSession) => session.configuration.testRun === key;
  let result: TestResult | undefined;
  const subscriptions: vscode.Disposable[] = [];
  const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
    subscriptions.push(run.token.onCancellationRequested(() => vscode.debug.stopDebugging(session)));
    return {
      onDidSendMessage({ event, body }: Partial<DebugProtocol.Event>) {
        if (event === 'tlcs900.testResult') result = body as TestResult;
      },
    };
  };
  const ended = new Promise((resolve) => {
    subscriptions.push(
      vscode.debug.onDidTerminateDebugSession((session) => isMine(session) && resolve(undefined)),
      vscode.debug.registerDebugAdapterTrackerFactory(TLCS900, {
        createDebugAdapterTracker: (session) => (isMine(session) ? track(session) : undefined),
      }),
    );
  });
  const launch = { type: TLCS900, request: 'launch', name: test.id, program: test.uri!.fsPath, test: test.id };
  const folder = vscode.workspace.getWorkspaceFolder(test.uri!);
  try {
    if (await vscode.debug.startDebugging(folder, { ...launch, speed: 'max', testRun: key }, { testRun: run }))
      await ended;
    return result;
  } finally {
    for (const subscription of subscriptions) subscription.dispose();
  }
}

/** A session for each test in turn, until the user stops one. */
export async function debugTests(
  run: vscode.TestRun,
  selections: ReadonlyMap<vscode.TestItem, TestSelection>,
  tree: TestTree,
): Promise<void> {
  for (const [file, selection] of selections) {
    await tree.resolve(file.uri!);
    for (const test of testsIn(file, selection)) {
      if (run.token.isCancellationRequested) return;
      run.started(test);
      const result = await debugOne(run, test);
      if (!result)
        return run.errored(test, new vscode.TestMessage('The test did not start: see Problems and the Debug Console.'));
      reportTest(run, test, result);
      if (result.status === 'skipped') return;
    }
  }
}
