import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, extname, join } from 'node:path';
import * as vscode from 'vscode';
import { pageMessageSchema, type Channel, type HostMessage, type Update } from '../../../protocol/channel';
import { pageHtml } from './html';
import { PublisherLink, type Answer, type PanelLink } from './publisher-link';
import { programName, type Sessions } from './sessions';

const STATUS_MS = 3000;

export interface PanelKind {
  readonly channel: Channel;
  readonly title: string;
  /** Its entry in package.json, such as `tlcs900.showLcd`. */
  readonly command: string;
  /** For the menu: a codicon, and a few words. The tab's icon is media/panels/NAME.svg. */
  readonly icon: string;
  readonly detail: string;
  /** A panel that is used together with this one, so that neither opens on top of the other. */
  readonly companion?: Channel;
  /** For a panel that the extension feeds, whatever is being debugged. */
  readonly link?: (receive: (update: Update<unknown>) => void) => PanelLink;
}

/** One open panel. Its page exists only while it shows, and only then does the adapter work for it. */
export class Panel {
  private link: PanelLink | undefined;
  private isReady = false;

  constructor(
    private readonly kind: PanelKind,
    readonly view: vscode.WebviewPanel,
    private readonly sessions: Sessions,
    extensionUri: vscode.Uri,
  ) {
    const { webview } = view;
    const { name } = kind.channel;
    view.iconPath = vscode.Uri.joinPath(extensionUri, `media/panels/${name}.svg`);
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
    webview.html = pageHtml(name, (file) => readFileSync(join(extensionUri.fsPath, 'dist/webviews', file)));
    webview.onDidReceiveMessage((message) =>
      this.take(message).catch((error: Error) => vscode.window.showErrorMessage(error.message)),
    );
    view.onDidChangeViewState(() => {
      if (!view.visible) this.disconnect();
      // A page that was hidden only for a moment is still there, and would not announce itself again.
      else if (!this.isReady) void webview.postMessage({ type: 'call' } satisfies HostMessage);
    });
    const stopFollowing = sessions.changed.on(() => this.follow());
    view.onDidDispose(() => {
      stopFollowing();
      this.disconnect();
    });
    this.follow();
  }

  private follow(): void {
    if (this.kind.link) return;
    const { all, current } = this.sessions;
    this.view.title = current && all.size > 1 ? `${this.kind.title}: ${programName(current)}` : this.kind.title;
    if (this.isReady && current !== this.link?.session) this.connect();
  }

  private connect(): void {
    const { current } = this.sessions;
    this.disconnect();
    this.isReady = true;
    const receive = (update: Update<unknown>) => this.post({ type: 'update', ...update });
    this.link =
      this.kind.link?.(receive) ??
      (current && new PublisherLink(this.sessions, current, this.kind.channel.name, receive));
    this.post({ type: 'session', live: this.link !== undefined });
  }

  private disconnect(): void {
    this.link?.close();
    this.link = undefined;
    this.isReady = false;
  }

  private post(message: HostMessage): void {
    if (this.isReady) void this.view.webview.postMessage(message);
  }

  private async take(received: unknown): Promise<void> {
    const { data: message } = pageMessageSchema.safeParse(received);
    switch (message?.type) {
      case 'ready':
        return this.connect();
      case 'next':
        return this.link?.next();
      case 'ask':
        return this.post({ type: 'answer', id: message.id, ...(await this.answer(message.message)) });
      case 'save':
        return this.save(message.name, Buffer.from(message.base64, 'base64'));
      case 'copy':
        await vscode.env.clipboard.writeText(message.text);
        return void vscode.window.setStatusBarMessage('Copied to the clipboard', STATUS_MS);
      case 'command':
        return vscode.commands.executeCommand(message.name);
    }
  }

  private async answer(received: unknown): Promise<Answer> {
    const { data, error } = this.kind.channel.messages.safeParse(received);
    if (error) return { error: error.issues[0].message };
    return (await this.link?.ask(data)) ?? { error: 'No program is running.' };
  }

  private async save(name: string, bytes: Uint8Array): Promise<void> {
    const program = this.sessions.current?.configuration.program as string | undefined;
    const folder = program ? dirname(program) : (vscode.workspace.workspaceFolders?.[0].uri.fsPath ?? homedir());
    const ending = extname(name).slice(1);
    const file = await vscode.window.showSaveDialog({
      defaultUri: vscode.Uri.file(join(folder, name)),
      filters: { [ending.toUpperCase()]: [ending] },
    });
    if (file) await vscode.workspace.fs.writeFile(file, bytes);
  }
}
