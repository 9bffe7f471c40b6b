import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { counted } from '../../../base/numbers';
import { activeSession } from '../debug/commands';

const filters = { 'The changes alone, as a patch': ['hex', 's24'], 'The whole flash': ['bin'] };

export async function saveFlash(given?: vscode.Uri): Promise<void> {
  const session = activeSession();
  const defaultUri = vscode.Uri.file(join(dirname(String(session.configuration.program)), 'patch.hex'));
  const file = given ?? (await vscode.window.showSaveDialog({ defaultUri, filters, title: 'Save Flash Changes' }));
  if (!file) return;
  const { changedBytes, isPatch } = (await session.customRequest('tlcs900.saveFlash', { path: file.fsPath })) as {
    changedBytes: number;
    isPatch: boolean;
  };
  const changes = counted(changedBytes, 'changed byte');
  void vscode.window.showInformationMessage(
    `${basename(file.fsPath)} holds ${isPatch ? changes : `the whole flash, with ${changes}`}.`,
  );
}
