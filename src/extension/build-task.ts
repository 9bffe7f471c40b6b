import { dirname, relative, resolve, sep } from 'node:path';
import * as vscode from 'vscode';
import { BuildTerminal } from './build-terminal';
import { activeFile, type ProgramFinder } from './common/active-program';
import { cliProcess } from './common/cli-process';
import { TLCS900 } from './common/names';
import { isImageFile, isStateFile, outputPathOf } from './common/program-files';

interface BuildDefinition extends vscode.TaskDefinition {
  readonly program: string;
  readonly output?: string;
  readonly args?: readonly string[];
}

function taskFor(
  context: vscode.ExtensionContext,
  definition: BuildDefinition,
  folder?: vscode.WorkspaceFolder,
): vscode.Task {
  const execution = new vscode.CustomExecution((resolved) => {
    const { program, output, args = [] } = resolved as BuildDefinition;
    const cwd = folder?.uri.fsPath ?? dirname(program);
    const source = resolve(cwd, program);
    const image = resolve(cwd, output ?? outputPathOf(source, 'hex'));
    return Promise.resolve(new BuildTerminal(cliProcess(context, 'build', source, '-o', image, ...args), cwd, image));
  });
  // Where the language server already shows the problems of open files, the task adds only those of the others.
  const served = vscode.workspace.textDocuments.some(({ languageId }) => languageId === TLCS900);
  const matcher = served ? '$tlcs900-closed' : '$tlcs900';
  const scope = folder ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task(definition, scope, `build ${definition.program}`, TLCS900, execution, matcher);
  task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true };
  return task;
}

export function registerBuildTask(context: vscode.ExtensionContext, finder: ProgramFinder): void {
  const provider: vscode.TaskProvider = {
    async provideTasks() {
      const file = activeFile();
      const folder = file ? vscode.workspace.getWorkspaceFolder(file) : vscode.workspace.workspaceFolders?.[0];
      const path = await finder.activeProgram(folder?.uri);
      if (path === undefined || isImageFile(path) || isStateFile(path)) return [];
      const program = folder ? relative(folder.uri.fsPath, path).replaceAll(sep, '/') : path;
      return [taskFor(context, { type: TLCS900, program }, folder)];
    },
    resolveTask({ definition, scope }) {
      if (typeof definition.program !== 'string') return undefined;
      const folder = typeof scope === 'object' ? scope : vscode.workspace.workspaceFolders?.[0];
      return taskFor(context, definition as BuildDefinition, folder);
    },
  };
  context.subscriptions.push(vscode.tasks.registerTaskProvider(TLCS900, provider));
}
