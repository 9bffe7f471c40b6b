import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { TLCS900 } from '../common/names';
import { BottomView } from './bottom-view';
import { EditorTab, unlockEmptyWindow } from './editor-tab';
import { Panel, type PanelHome, type PanelKind } from './panel';
import type { Sessions } from './sessions';

const MAX_LOAD_MS = 5000;
const POLL_MS = 50;

/** At most one panel of each kind. */
export class Panels {
  private readonly homes = new Map<string, PanelHome>();
  private loadedPages = 0;

  constructor(context: vscode.ExtensionContext, sessions: Sessions, kinds: readonly PanelKind[]) {
    const { tabGroups } = vscode.window;
    context.subscriptions.push(
      tabGroups.onDidChangeTabs(unlockEmptyWindow),
      tabGroups.onDidChangeTabGroups(unlockEmptyWindow),
    );
    for (const kind of kinds) {
      const fill = (view: vscode.WebviewPanel | vscode.WebviewView) => {
        const first = view.webview.onDidReceiveMessage(() => {
          first.dispose();
          this.loadedPages++;
        });
        return new Panel(kind, view, sessions, context);
      };
      const home = kind.closeCommand ? new BottomView(kind, context, fill) : new EditorTab(kind, context, fill);
      this.homes.set(kind.channel.name, home);
      context.subscriptions.push(vscode.commands.registerCommand(kind.command, () => home.show()));
    }
    void this.restoreViews();
  }

  /** In a browser, webviews share one service worker, and of two that load at the same moment one may stay blank. */
  private async restoreViews(): Promise<void> {
    let awaited = vscode.window.tabGroups.all.filter(
      ({ activeTab }) =>
        activeTab?.input instanceof vscode.TabInputWebview && activeTab.input.viewType.includes(TLCS900),
    ).length;
    for (const home of this.homes.values()) {
      if (!(home instanceof BottomView)) continue;
      for (let waited = 0; this.loadedPages < awaited && waited < MAX_LOAD_MS; waited += POLL_MS)
        await setTimeout(POLL_MS);
      if (await home.restore()) awaited++;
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
