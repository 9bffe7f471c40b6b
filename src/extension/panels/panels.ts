import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { BottomView } from './bottom-view';
import { EditorTab, unlockEmptyWindow } from './editor-tab';
import { Panel, type PanelHome, type PanelKind } from './panel';
import type { Sessions } from './sessions';

const MAX_LOAD_MS = 10_000;
const POLL_MS = 50;

/** At most one panel of each kind. */
export class Panels {
  private readonly homes = new Map<string, PanelHome>();
  private readonly loaded = new Set<PanelHome>();
  private lastLoad = Promise.resolve();

  constructor(context: vscode.ExtensionContext, sessions: Sessions, kinds: readonly PanelKind[]) {
    const { tabGroups } = vscode.window;
    context.subscriptions.push(
      tabGroups.onDidChangeTabs(unlockEmptyWindow),
      tabGroups.onDidChangeTabGroups(unlockEmptyWindow),
    );
    for (const kind of kinds) {
      const fill = (view: vscode.WebviewPanel | vscode.WebviewView) => {
        view.webview.onDidReceiveMessage(() => this.loaded.add(home));
        view.onDidDispose(() => this.loaded.delete(home));
        return new Panel(kind, view, sessions, context);
      };
      const home = kind.closeCommand ? new BottomView(kind, context, fill) : new EditorTab(kind, context, fill);
      this.homes.set(kind.channel.name, home);
      context.subscriptions.push(vscode.commands.registerCommand(kind.command, () => this.open(home, 'show')));
    }
    // The editor is already loading its tabs, so they go first.
    for (const home of this.homes.values()) if (home instanceof EditorTab) void this.open(home, 'restore');
    for (const home of this.homes.values()) if (home instanceof BottomView) void this.open(home, 'restore');
  }

  /** A terminal that opened in the bottom panel would cover one of them. */
  get isBottomInUse(): boolean {
    return [...this.homes.values()].some((home) => home instanceof BottomView && home.isShowing);
  }

  offer(name: string): void {
    const home = this.homes.get(name);
    if (home) void this.open(home, 'offer');
  }

  /**
   * In a browser, the webviews of VS Code 1.100 share one service worker, and of two that load at the same moment one
   * may stay blank. So there a page waits for the one before it.
   */
  private async open(home: PanelHome, how: 'show' | 'offer' | 'restore'): Promise<void> {
    if (this.loaded.has(home) || vscode.env.uiKind === vscode.UIKind.Desktop) return void (await home[how]());
    const opened = this.lastLoad.then<boolean | void>(() => home[how]());
    this.lastLoad = opened.then(
      (isLoading) => (isLoading === false ? undefined : this.pageOf(home)),
      () => undefined,
    );
    await opened;
  }

  private async pageOf(home: PanelHome): Promise<void> {
    for (let waited = 0; !this.loaded.has(home) && waited < MAX_LOAD_MS; waited += POLL_MS) await setTimeout(POLL_MS);
  }
}
