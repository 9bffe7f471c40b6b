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
  /** For a view in the bottom panel: the command that closes it. Without one, it is an editor tab. */
  readonly closeCommand?: string;
  /** Its publisher goes on working while it is covered. */
  readonly worksUnseen?: boolean;
  /** Its publisher goes on answering after the program has ended. */
  readonly outlivesProgram?: boolean;
  /** For a panel that the extension feeds, whatever is being debugged. */
  readonly link?: (receive: (update: Update<unknown>) => void) => PanelLink;
}

/** Where a kind of panel lives in the window. */
export interface PanelHome {
  readonly isShowing: boolean;
  show(): Promise<void>;
  /** Shows it though the user has not asked: it takes no focus, and covers no editor in use. */
  offer(): Promise<void>;
  /** Brings it back as the window had it. True if its page is then loading. */
  restore(): Promise<boolean>;
}

/** One open panel, in an editor tab or a view. Its page stays while it is covered, but gets no frames. */
export class Panel {
  private link: PanelLink | undefined;
  /** Undefined while the page is told nothing. */
  private fedFrom: { readonly session?: vscode.DebugSession; readonly live: boolean } | undefined;
  private hasPage = false;
  private owesNext = false;

  constructor(
    private readonly kind: PanelKind,
    private readonly view: vscode.WebviewPanel | vscode.WebviewView,
    private readonly sessions: Sessions,
    private readonly context: vscode.ExtensionContext,
  ) {
    const { webview } = view;
    const read = (file: string) => readFileSync(context.asAbsolutePath(join('dist/webviews', file)));
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
    webview.html = pageHtml(kind.channel.name, read, context.workspaceState.get(this.settingsKey));
    webview.onDidReceiveMessage((message) =>
      this.take(message).catch((error: Error) => vscode.window.showErrorMessage(error.message)),
    );
    if ('onDidChangeViewState' in view) view.onDidChangeViewState(() => this.follow());
    else view.onDidChangeVisibility(() => this.follow());
    const undo = [sessions.changed.on(() => this.follow()), ...(kind.outlivesProgram ? [sessions.keepEnded()] : [])];
    view.onDidDispose(() => {
      this.hasPage = false;
      this.disconnect();
      for (const each of undo) each();
    });
    this.follow();
  }

  private get settingsKey(): string {
    return `panels.${this.kind.channel.name}.settings`;
  }

  private follow(): void {
    const { kind, view } = this;
    const { all, current, ended } = this.sessions;
    if (!kind.link) view.title = current && all.size > 1 ? `${kind.title}: ${programName(current)}` : kind.title;
    if (!this.hasPage || !(view.visible || kind.worksUnseen)) return this.disconnect();
    const session = kind.link ? undefined : (current ?? (kind.outlivesProgram ? ended : undefined));
    const live = kind.link !== undefined || current !== undefined;
    const before = this.fedFrom;
    const isNew = !before || before.session !== session;
    if (isNew) this.connect(session);
    this.fedFrom = { session, live };
    if (isNew || before.live !== live) this.post({ type: 'session', live, answers: this.link !== undefined });
    if (this.owesNext) this.next();
  }

  private connect(session: vscode.DebugSession | undefined): void {
    this.disconnect();
    const receive = (update: Update<unknown>) => this.post({ type: 'update', ...update });
    this.link =
      this.kind.link?.(receive) ??
      (session && new PublisherLink(this.sessions, session, this.kind.channel.name, receive));
  }

  private disconnect(): void {
    this.link?.close();
    this.link = this.fedFrom = undefined;
    this.owesNext = false;
  }

  private next(): void {
    this.owesNext = !this.view.visible;
    if (!this.owesNext) this.link?.next();
  }

  private post(message: HostMessage): void {
    if (this.hasPage) void this.view.webview.postMessage(message);
  }

  private async take(received: unknown): Promise<void> {
    const { data: message } = pageMessageSchema.safeParse(received);
    switch (message?.type) {
      case 'ready':
        // Moving a panel can load its page again.
        this.disconnect();
        this.hasPage = true;
        return this.follow();
      case 'next':
        return this.next();
      case 'ask':
        return this.post({ type: 'answer', id: message.id, ...(await this.answer(message.message)) });
      case 'settings':
        return this.context.workspaceState.update(this.settingsKey, message.json);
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
    const program = this.link?.session?.configuration.program as string | undefined;
    const folder = program ? dirname(program) : (vscode.workspace.workspaceFolders?.[0].uri.fsPath ?? homedir());
    const ending = extname(name).slice(1);
    const file = await vscode.window.showSaveDialog({
      defaultUri: vscode.Uri.file(join(folder, name)),
      filters: { [ending.toUpperCase()]: [ending] },
    });
    if (file) await vscode.workspace.fs.writeFile(file, bytes);
  }
}
