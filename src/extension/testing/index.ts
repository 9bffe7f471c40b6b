import * as vscode from 'vscode';
import { cliProcess } from '../common/cli-process';
import type { StartedClient } from '../common/language-client';
import { TLCS900 } from '../common/names';
import { detailsOf } from './coverage';
import { debugTests } from './debug';
import { UPDATE_PROFILE } from './report';
import { runTests } from './run';
import { TestTree } from './tree';

export function registerTesting(context: vscode.ExtensionContext, client: StartedClient): void {
  const controller = vscode.tests.createTestController(TLCS900, 'TLCS-900');
  const tree = new TestTree(controller, client);
  context.subscriptions.push(controller, tree);

  const handlerOf = (work: typeof debugTests) => async (request: vscode.TestRunRequest) => {
    const run = controller.createTestRun(request);
    try {
      // The editor saves too, but does not wait for that before it starts the run.
      if (vscode.workspace.getConfiguration('testing').get('saveBeforeTest') !== false)
        await vscode.workspace.saveAll();
      await work(run, await tree.selectionsOf(request), tree);
    } finally {
      run.end();
    }
  };
  const running = (...options: string[]) =>
    handlerOf((...given) => runTests(...given, cliProcess(context, 'test', '--json', '--selection', ...options)));

  const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
  controller.createRunProfile('Run', Run, running(), true);
  controller.createRunProfile(UPDATE_PROFILE, Run, running('--update'), false);
  controller.createRunProfile('Debug', Debug, handlerOf(debugTests), true);
  const covering = controller.createRunProfile('Coverage', Coverage, running('--coverage'), true);
  covering.loadDetailedCoverage = (_, coverage) => Promise.resolve(detailsOf(coverage));
}
