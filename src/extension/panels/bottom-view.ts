import * as vscode from 'vscode';
import { TLCS900 } from '../common/names';
import type { PanelHome, PanelKind } from './panel';

type Presence = 'closed' | 'covered' | 'showing';

/** A panel that lives in a view, at first in the bottom panel. The view exists only once it has been asked for. */
export class BottomView implements PanelHome {
  private readonly id: string;
  private view: vscode.WebviewView | undefined;

  constructor(
    kind: PanelKind,
    private readonly context: vscode.ExtensionContext,
    fill: (view: vscode.WebviewView) => void,
  ) {
    this.id = `${TLCS900}.${kind.channel.name}`;
    const resolveWebviewView = (view: vscode.WebviewView) => {
      this.view = view;
      view.onDidChangeVisibility(
        () => this.presence !== 'closed' && this.remember(view.visible ? 'showing' : 'covered'),
      );
      view.onDidDispose(() => this.view === view && (this.view = undefined));
      fill(view);
    };
    context.subscriptions.push(
      vscode.window.registerWebviewViewProvider(
        this.id,
        { resolveWebviewView },
        { webviewOptions: { retainContextWhenHidden: true } },
      ),
      vscode.commands.registerCommand(kind.closeCommand!, () => this.become('closed')),
      // A window that an earlier release has left may have the panel in an editor tab.
      vscode.window.registerWebviewPanelSerializer(this.id, {
        deserializeWebviewPanel: (tab) => this.offer().then(() => void tab.dispose()),
      }),
    );
  }

  async restore(): Promise<boolean> {
    const { presence } = this;
    if (presence === 'showing') await this.offer();
    else if (presence === 'covered') await this.become('covered');
    return presence === 'showing';
  }

  get isShowing(): boolean {
    return this.view?.visible ?? false;
  }

  show(): Promise<void> {
    return this.reveal(false);
  }

  offer(): Promise<void> {
    return this.reveal(true);
  }

  private get presence(): Presence {
    return this.context.workspaceState.get(`${this.id}.presence`, 'closed');
  }

  private async reveal(preserveFocus: boolean): Promise<void> {
    await this.become('showing');
    await vscode.commands.executeCommand(`${this.id}.focus`, { preserveFocus });
  }

  private async become(presence: Presence): Promise<void> {
    this.remember(presence);
    await vscode.commands.executeCommand('setContext', `${this.id}.isOpen`, presence !== 'closed');
  }

  private remember(presence: Presence): void {
    void this.context.workspaceState.update(`${this.id}.presence`, presence);
  }
}
