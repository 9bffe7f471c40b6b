import * as vscode from 'vscode';
import { ESTIMATES, percentOf, type LineProfile, type Profile } from '../../../adapter/simulation/profile/profile';
import { LineMap } from '../../../base/line-map';
import { plain } from '../../../base/markdown';
import { grouped } from '../../../base/numbers';
import { textIfReadable } from '../../../base/text';
import { nodeFiles } from '../../../host/files/node-files';

/** Opacity rises in steps, because each colour costs the editor a style rule. */
const SHADES = 10;
const TYPING_PAUSE_MS = 100;
const BLANK = '\u00a0';

function shadeOf(states: number, hottest: number): string {
  const level = Math.ceil(SHADES * Math.sqrt(states / hottest)) / SHADES;
  return `rgba(255, ${Math.round(170 - 130 * level)}, 0, ${(0.08 + 0.55 * level).toFixed(2)})`;
}

function hoverOf({ self, total, runs }: LineProfile, whole: number): vscode.MarkdownString {
  const cost = (states: number) => `${grouped(states)} states (${percentOf(states, whole)})`;
  const times = runs === 1 ? 'once' : `${grouped(runs)} times`;
  const more = total > self ? `, total ${cost(total)} with the routine or macro that it calls` : '';
  return new vscode.MarkdownString(plain(`Profile: ran ${times}; self ${cost(self)}${more}. ${ESTIMATES}`));
}

function presentText(file: string): string {
  const open = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === vscode.Uri.file(file).toString());
  return open?.getText() ?? textIfReadable(file, nodeFiles) ?? '';
}

/** Shows each line's share of a profile in a column beside the line numbers. The figures follow their lines through edits. */
export class Heat implements vscode.Disposable {
  private readonly column = vscode.window.createTextEditorDecorationType({
    before: {
      contentText: BLANK,
      width: '6.5ch',
      height: '100%',
      margin: '0 1ch 0 0',
      color: new vscode.ThemeColor('editor.foreground'),
      textDecoration: 'none; text-align: right; padding-right: 0.5ch',
    },
  });
  private readonly hovers = vscode.window.createTextEditorDecorationType({});
  private readonly status = vscode.window.createStatusBarItem('tlcs900.heat', vscode.StatusBarAlignment.Left);
  private readonly subscriptions: vscode.Disposable[];
  private files = new Map<string, { readonly lines: readonly LineProfile[]; readonly text: string }>();
  private repaint: NodeJS.Timeout | undefined;
  private whole = 0;
  private hottest = 0;

  constructor() {
    Object.assign(this.status, {
      name: 'TLCS-900 Profile',
      text: '$(flame) Profile (estimated times)',
      tooltip: `The margin shows each line's share of all states. ${ESTIMATES} Click to hide it.`,
      command: 'tlcs900.hideProfile',
    });
    this.subscriptions = [
      this.column,
      this.hovers,
      this.status,
      vscode.window.onDidChangeVisibleTextEditors(() => this.paint()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length === 0 || !this.files.has(document.uri.toString())) return;
        clearTimeout(this.repaint);
        this.repaint = setTimeout(() => this.paint(), TYPING_PAUSE_MS);
      }),
    ];
  }

  show(profile: Pick<Profile, 'states' | 'files'> | undefined): void {
    const files = profile?.files ?? [];
    this.files = new Map(
      files.map(({ file, lines }) => [vscode.Uri.file(file).toString(), { lines, text: presentText(file) }]),
    );
    this.whole = profile?.states ?? 0;
    this.hottest = files.flatMap(({ lines }) => lines).reduce((most, { total }) => Math.max(most, total), 1);
    this.paint();
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private paint(): void {
    for (const editor of vscode.window.visibleTextEditors) this.paintIn(editor);
    if (this.files.size > 0) this.status.show();
    else this.status.hide();
  }

  private paintIn(editor: vscode.TextEditor): void {
    const { document } = editor;
    const { lines: profiled = [], text = '' } = this.files.get(document.uri.toString()) ?? {};
    const edits = new LineMap(text, profiled.length > 0 ? document.getText() : text);
    const lines = profiled.flatMap((cost) => {
      const line = edits.after(cost.line);
      return line !== undefined && line <= document.lineCount ? { ...cost, line } : [];
    });
    const costs = new Map(lines.map((cost) => [cost.line - 1, cost]));
    // Every line gets a cell, or the text would not line up.
    const cells = Array.from({ length: lines.length > 0 ? document.lineCount : 0 }, (_, line) => {
      const total = costs.get(line)?.total;
      const before = total && {
        contentText: percentOf(total, this.whole),
        backgroundColor: shadeOf(total, this.hottest),
      };
      return { range: new vscode.Range(line, 0, line, 0), renderOptions: before ? { before } : undefined };
    });
    editor.setDecorations(this.column, cells);
    const hovers = [...costs].map(([line, cost]) => {
      const start = document.lineAt(line).firstNonWhitespaceCharacterIndex;
      return { range: new vscode.Range(line, 0, line, start), hoverMessage: hoverOf(cost, this.whole) };
    });
    editor.setDecorations(this.hovers, hovers);
  }
}
