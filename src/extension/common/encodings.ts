import { basename } from 'node:path';
import * as vscode from 'vscode';
import { decodeText, ENCODING_NAMES, isMisread, type TextEncoding } from '../../../base/text';
import { isSourceFile } from './program-files';
import { TLCS900 } from './names';

const EDITOR_NAMES: Record<TextEncoding, string> = {
  'utf-8': 'utf8',
  'utf-16le': 'utf16le',
  'utf-16be': 'utf16be',
  shift_jis: 'shiftjis',
  'euc-jp': 'eucjp',
  latin1: 'iso88591',
};

/** Opens a file so that no character is lost. It fails for one that is misread and has unsaved changes. */
export async function openIn(uri: vscode.Uri, encoding: TextEncoding): Promise<void> {
  const document = await vscode.workspace.openTextDocument(uri);
  if (document.getText().includes('\ufffd'))
    await vscode.workspace.openTextDocument(uri, { encoding: EDITOR_NAMES[encoding] });
}

async function warnIfMisread(document: vscode.TextDocument): Promise<void> {
  const { uri } = document;
  const saved = decodeText(await vscode.workspace.fs.readFile(uri));
  if (!isMisread(document.getText(), saved)) return;
  const name = ENCODING_NAMES[saved.encoding];
  const message = `${basename(uri.fsPath)} seems to be in ${name}. Saving it as it is shown would destroy some of its characters.`;
  if (await vscode.window.showWarningMessage(message, `Reopen as ${name}`)) await openIn(uri, saved.encoding);
}

/** Warns, once each time that it is opened, of a source in any language that is shown in the wrong encoding. */
export function registerEncodingWarning(context: vscode.ExtensionContext): void {
  const seen = new WeakSet<vscode.TextDocument>();
  const check = (editors: readonly vscode.TextEditor[]) => {
    for (const { document } of editors) {
      const { uri, languageId } = document;
      const isSource = languageId === TLCS900 || isSourceFile(uri.path) || /\.(?:c|h|lcf)$/i.test(uri.path);
      if (!isSource || uri.scheme !== 'file' || seen.has(document)) continue;
      seen.add(document);
      if (document.getText().includes('\ufffd'))
        warnIfMisread(document).catch((error: Error) => vscode.window.showErrorMessage(error.message));
    }
  };
  context.subscriptions.push(vscode.window.onDidChangeVisibleTextEditors(check));
  check(vscode.window.visibleTextEditors);
}
