import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { inWorkspace } from '../support/plan';

const file = vscode.Uri.file(inWorkspace('rules/toggle.inc'));
const set = (name: string, value: unknown) => vscode.workspace.getConfiguration('tlcs900').update(name, value);
const problems = () => vscode.languages.getDiagnostics(file).map(({ range, code }) => [range.start.line, code]);

describe('Debug Program on an include file', () => {
  after(() => vscode.debug.stopDebugging());

  it('starts the program that includes it, with the settings', async () => {
    await set('debug.translate', false);
    await vscode.commands.executeCommand('tlcs900.debug', file);
    const { program, translate } = await eventually(() => vscode.debug.activeDebugSession!.configuration);
    assert.equal(program, vscode.Uri.file(inWorkspace('rules/main.asm')).fsPath);
    assert.equal(translate, false);
  });

  it('puts a broken rule in Problems, until its code is ignored', async () => {
    await eventually(() => assert.deepEqual(problems(), [[0, 'no-rmw']]));
    await set('warnings.ignore', ['no-rmw']);
    await eventually(() => assert.deepEqual(problems(), []));
  });
});
