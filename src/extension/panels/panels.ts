import * as vscode from 'vscode';
import { BottomView } from './bottom-view';
import { EditorTab, unlockEmptyWindow } from './editor-tab';
import { Panel, type PanelHome, type PanelKind } from './panel';
import type { Sessions } from './sessions';

/** At most one panel of each kind. */
export class Panels {
  private readonly homes = new Map<string, PanelHome>();

  constructor(context: vscode.ExtensionContext, sessions: Sessions, kinds: readonly PanelKind[]) {
    const { tabGroups } = vscode.window;
    context.subscriptions.push(
      tabGroups.onDidChangeTabs(unlockEmptyWindow),
      tabGroups.onDidChangeTabGroups(unlockEmptyWindow),
    );
    for (const kind of kinds) {
      const fill = (view: vscode.WebviewPanel | vscode.WebviewView) => new Panel(kind, view, sessions, context);
      const home = kind.closeCommand ? new BottomView(kind, context, fill) : new EditorTab(kind, context, fill);
      this.homes.set(kind.channel.name, home);
      context.subscriptions.push(vscode.commands.registerCommand(kind.command, () => home.show()));
    }
  }

  /** A terminal that opened in the bottom panel would cover one of them. */
  get isBottomInUse(): boolean {
    return [...this.homes.values()].some((home) => home instanceof BottomView && home.isShowing);
  }

  offer(name: string): void {
    void this.homes.get(name)?.offer();
  }
}
