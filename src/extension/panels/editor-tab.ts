import * as vscode from 'vscode';
import { TLCS900 } from '../common/names';
import type { PanelHome, PanelKind } from './panel';

const OUR_TAB = `mainThreadWebview-${TLCS900}.`;

const viewTypeOf = ({ input }: vscode.Tab) => (input instanceof vscode.TabInputWebview ? input.viewType : '');
const showsPanel = ({ activeTab }: vscode.TabGroup) =>
  activeTab !== undefined &&
  (viewTypeOf(activeTab).startsWith(OUR_TAB) || activeTab.input instanceof vscode.TabInputTerminal);

/** Close All can leave a panel's locked group as the only one, and the next file would open beside an empty space. */
export function unlockEmptyWindow(): void {
  const { all } = vscode.window.tabGroups;
  if (all.length === 1 && all[0].tabs.length === 0)
    void vscode.commands.executeCommand('workbench.action.unlockEditorGroup');
}

/** A panel that lives in an editor tab, beside the source. */
export class EditorTab implements PanelHome {
  private tab: vscode.WebviewPanel | undefined;

  constructor(
    private readonly kind: PanelKind,
    private readonly context: vscode.ExtensionContext,
    private readonly fill: (tab: vscode.WebviewPanel) => void,
  ) {
    context.subscriptions.push(
      vscode.window.registerWebviewPanelSerializer(`${TLCS900}.${kind.channel.name}`, {
        deserializeWebviewPanel: (tab) => Promise.resolve(this.adopt(tab)),
      }),
    );
  }

  get isShowing(): boolean {
    return this.tab?.visible ?? false;
  }

  async show(): Promise<void> {
    if (this.tab) this.tab.reveal();
    else await this.create(false);
  }

  async offer(): Promise<void> {
    const { tab } = this;
    if (!tab) return this.create(true);
    const group = vscode.window.tabGroups.all.find(({ viewColumn }) => viewColumn === tab.viewColumn);
    const isInUse = vscode.window.activeTextEditor?.viewColumn === tab.viewColumn || (group && showsPanel(group));
    if (!isInUse) tab.reveal(undefined, true);
  }

  /** The editor revives a tab by itself. */
  restore(): Promise<boolean> {
    const viewType = OUR_TAB + this.kind.channel.name;
    const { all } = vscode.window.tabGroups;
    return Promise.resolve(all.some(({ activeTab }) => activeTab && viewTypeOf(activeTab) === viewType));
  }

  private async create(preserveFocus: boolean): Promise<void> {
    const { channel, title } = this.kind;
    const { tabGroups } = vscode.window;
    // After a reload, a tab in the background is revived only when it is shown, so a new one takes its place.
    const dormant = tabGroups.all.flatMap(({ tabs }) => tabs).find((tab) => viewTypeOf(tab) === OUR_TAB + channel.name);
    const viewColumn = dormant?.group.viewColumn ?? this.freeColumn();
    const options = { retainContextWhenHidden: true };
    this.adopt(
      vscode.window.createWebviewPanel(`${TLCS900}.${channel.name}`, title, { viewColumn, preserveFocus }, options),
    );
    if (dormant) await tabGroups.close(dormant, true);
  }

  /** The live panels are watched together. One that the extension feeds is a job of its own, and may cover them. */
  private freeColumn(): vscode.ViewColumn {
    const { all } = vscode.window.tabGroups;
    const taken = all.find(showsPanel);
    if (!taken) return vscode.ViewColumn.Beside;
    return this.kind.link ? taken.viewColumn : all.length + 1;
  }

  private adopt(tab: vscode.WebviewPanel): void {
    this.tab?.dispose();
    this.tab = tab;
    tab.iconPath = vscode.Uri.joinPath(this.context.extensionUri, `media/panels/${this.kind.channel.name}.svg`);
    tab.onDidDispose(() => this.tab === tab && (this.tab = undefined));
    this.fill(tab);
  }
}
