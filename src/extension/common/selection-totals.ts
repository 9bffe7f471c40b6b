import { StatusBarAlignment, window, type Disposable } from 'vscode';
import { State, type LanguageClient } from 'vscode-languageclient/node';
import { TOTALS_REQUEST, type TotalsParameters, type TotalsResult } from '../../../protocol/language-server';
import { TLCS900 } from './names';

/** Shows the bytes and estimated states of the selected lines in the status bar. */
export function showSelectionTotals(client: LanguageClient): Disposable[] {
  const item = window.createStatusBarItem('tlcs900.totals', StatusBarAlignment.Right, 101);
  item.name = 'TLCS-900 Selection Totals';
  let latest = 0;

  const totalsOfSelection = async (): Promise<TotalsResult> => {
    const editor = window.activeTextEditor;
    const selections = editor?.selections.filter(({ isEmpty }) => !isEmpty) ?? [];
    if (editor?.document.languageId !== TLCS900 || selections.length === 0 || client.state !== State.Running)
      return null;
    const parameters: TotalsParameters = {
      textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(editor.document),
      ranges: selections.map((selection) => client.code2ProtocolConverter.asRange(selection)),
    };
    return client.sendRequest<TotalsResult>(TOTALS_REQUEST, parameters);
  };

  const update = async () => {
    const turn = ++latest;
    const totals = await totalsOfSelection().catch(() => null);
    if (turn !== latest) return;
    if (!totals) return item.hide();
    item.text = totals.text;
    item.tooltip = totals.detail;
    item.show();
  };
  return [item, window.onDidChangeTextEditorSelection(update), window.onDidChangeActiveTextEditor(update)];
}
