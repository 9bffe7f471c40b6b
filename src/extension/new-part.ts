import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { reasonOf } from '../../host/files/node-files';

const TYPES = 'tlcs900-part.d.ts';

/** Writes a part to start from, and beside it the types that the editor completes from. */
async function newPart(context: vscode.ExtensionContext): Promise<void> {
  const active = vscode.window.activeTextEditor?.document.uri;
  const folder = active?.scheme === 'file' ? dirname(active.fsPath) : vscode.workspace.workspaceFolders?.[0].uri.fsPath;
  if (folder === undefined) return void vscode.window.showErrorMessage("Open the project's folder first.");
  const fileOf = (name: string) => join(folder, `${name.replace(/\.mjs$/, '')}.mjs`);
  const name = await vscode.window.showInputBox({
    title: 'New Board Part',
    prompt: `The name of the part, whose file goes into ${folder}`,
    value: 'sensor',
    validateInput(text) {
      if (!/^[\p{L}\p{N}_-]+(\.mjs)?$/u.test(text)) return 'Use letters, digits, - and _.';
      return existsSync(fileOf(text)) ? `${basename(fileOf(text))} exists already.` : undefined;
    },
  });
  if (name === undefined) return;
  const file = fileOf(name);
  const shipped = (path: string) => readFileSync(context.asAbsolutePath(path), 'utf8');
  try {
    const text = shipped('media/new-part.mjs').replaceAll('NAME', () => basename(file, '.mjs'));
    writeFileSync(file, text, { flag: 'wx' });
    if (!existsSync(join(folder, TYPES))) writeFileSync(join(folder, TYPES), shipped(`types/${TYPES}`));
  } catch (error) {
    return void vscode.window.showErrorMessage(`Cannot create the part in ${folder}: ${reasonOf(error)}.`);
  }
  await vscode.window.showTextDocument(vscode.Uri.file(file), { preview: false });
}

export function registerNewPart(context: vscode.ExtensionContext): void {
  context.subscriptions.push(vscode.commands.registerCommand('tlcs900.newPart', () => newPart(context)));
}
