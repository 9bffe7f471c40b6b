import * as vscode from 'vscode';
import { TLCS900 } from '../common/names';
import { Panel, type PanelKind } from './panel';
import type { Sessions } from './sessions';

const viewTypeOf = ({ channel }: PanelKind) => `${TLCS900}.${channel.name}`;

/** Close All can leave a panel's locked group as the only one, and the next file would open beside an empty space. */
function unlockEmptyWindow(): void {
  const { all } = vscode.window.tabGroups;
  if (all.length === 1 && all[0].tabs.length === 0)
    void vscode.commands.executeCommand('workbench.action.unlockEditorGroup');
}

/** At most one panel of each kind, and where each opens. */
export class Panels {
  private readonly open = new Map<PanelKind, Panel>();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly sessions: Sessions,
    private readonly kinds: readonly PanelKind[],
  ) {
    const { tabGroups } = vscode.window;
    context.subscriptions.push(
      tabGroups.onDidChangeTabs(unlockEmptyWindow),
      tabGroups.onDidChangeTabGroups(unlockEmptyWindow),
    );
    for (const kind of kinds) {
      context.subscriptions.push(
        vscode.commands.registerCommand(kind.command, () => this.show(kind)),
        vscode.window.registerWebviewPanelSerializer(viewTypeOf(kind), {
          deserializeWebviewPanel: (view) => Promise.resolve(this.adopt(kind, view)),
        }),
      );
    }
  }

  async show(kind: PanelKind): Promise<void> {
    const view = this.open.get(kind)?.view;
    if (view) return view.reveal();
    const companion = this.companionOf(kind);
    // Under its companion, a panel leaves the source its width.
    if (companion && Number(companion.viewColumn) === vscode.window.tabGroups.all.length) {
      await vscode.commands.executeCommand('workbench.action.focusLastEditorGroup');
      await vscode.commands.executeCommand('workbench.action.newGroupBelow');
      // A hidden page that is given the focus takes it once it has loaded, which may be after the new one.
      companion.reveal(companion.viewColumn, true);
    }
    this.create(kind, false);
  }

  /** Shows a panel that the user has not asked for: it takes no focus, and an open one covers no editor in use. */
  offer(name: string): void {
    const kind = this.kinds.find(({ channel }) => channel.name === name);
    if (!kind) return;
    const view = this.open.get(kind)?.view;
    if (!view) return this.create(kind, true);
    const inUse = [vscode.window.activeTextEditor, ...this.views.filter(({ visible }) => visible)];
    if (inUse.every((other) => other?.viewColumn !== view.viewColumn)) view.reveal(undefined, true);
  }

  private get views(): vscode.WebviewPanel[] {
    return [...this.open.values()].map(({ view }) => view);
  }

  private companionOf({ companion }: PanelKind): vscode.WebviewPanel | undefined {
    return [...this.open].find(([{ channel }]) => channel === companion)?.[1].view;
  }

  private create(kind: PanelKind, preserveFocus: boolean): void {
    const taken = this.companionOf(kind)?.viewColumn;
    const viewColumn = taken ? taken + 1 : (this.views.at(0)?.viewColumn ?? vscode.ViewColumn.Beside);
    this.adopt(kind, vscode.window.createWebviewPanel(viewTypeOf(kind), kind.title, { viewColumn, preserveFocus }));
  }

  /** After a reload, a tab in the background is revived only when it is shown, maybe after another was opened. */
  private adopt(kind: PanelKind, view: vscode.WebviewPanel): void {
    this.open.get(kind)?.view.dispose();
    this.open.set(kind, new Panel(kind, view, this.sessions, this.context.extensionUri));
    view.onDidDispose(() => this.open.delete(kind));
  }
}
