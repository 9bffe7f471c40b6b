import { existsSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import * as vscode from 'vscode';
import { copyTree } from '../../host/files/disk';
import { reasonOf } from '../../host/files/node-files';

/** A folder of the extension that is copied for the user, and the source in it to begin with. */
interface Template {
  readonly title: string;
  readonly from: string;
  readonly suggestedName: string;
  readonly main: string;
}

const TEMPLATES: Record<string, Template> = {
  newProject: { title: 'New TLCS-900 Project', from: 'media/template', suggestedName: 'firmware', main: 'main.asm' },
  newCProject: { title: 'New TLCS-900 C Project', from: 'media/template-c', suggestedName: 'firmware', main: 'main.c' },
  copyExamples: {
    title: 'Copy the TLCS-900 Examples',
    from: 'examples',
    suggestedName: 'tlcs900-examples',
    main: 'demo/main.asm',
  },
};

function objectionTo(folder: string): string | undefined {
  if (!isAbsolute(folder)) return 'Give the full path of a folder.';
  try {
    if (!existsSync(folder)) return undefined;
    if (!statSync(folder).isDirectory()) return 'A file has that name.';
    return readdirSync(folder).some((name) => name !== '.git')
      ? 'That folder is not empty. Name a new or empty one.'
      : undefined;
  } catch (error) {
    return `That folder cannot be read: ${reasonOf(error)}.`;
  }
}

async function askForFolder({ title, suggestedName }: Template): Promise<string | undefined> {
  const open = vscode.workspace.workspaceFolders?.[0].uri.fsPath;
  const isEmpty = open !== undefined && objectionTo(open) === undefined;
  const value = isEmpty ? open : join(open ?? homedir(), suggestedName);
  return vscode.window.showInputBox({
    title,
    prompt: 'The folder to create the project in',
    value,
    valueSelection: isEmpty ? undefined : [value.length - suggestedName.length, value.length],
    ignoreFocusOut: true,
    validateInput: objectionTo,
  });
}

async function newProject(context: vscode.ExtensionContext, template: Template): Promise<void> {
  const path = await askForFolder(template);
  if (path === undefined) return;
  try {
    copyTree(context.asAbsolutePath(template.from), path);
  } catch (error) {
    void vscode.window.showErrorMessage(`Cannot create the project in ${path}: ${reasonOf(error)}.`);
    return;
  }
  const folder = vscode.Uri.file(path);
  if (vscode.workspace.getWorkspaceFolder(folder))
    await vscode.window.showTextDocument(vscode.Uri.joinPath(folder, template.main), { preview: false });
  else
    await vscode.commands.executeCommand('vscode.openFolder', folder, {
      forceNewWindow: !!vscode.workspace.workspaceFolders,
    });
}

export function registerNewProject(context: vscode.ExtensionContext): void {
  for (const [name, template] of Object.entries(TEMPLATES)) {
    context.subscriptions.push(vscode.commands.registerCommand(`tlcs900.${name}`, () => newProject(context, template)));
  }
}
