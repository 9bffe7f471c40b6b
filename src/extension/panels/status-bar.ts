import * as vscode from 'vscode';
import { STATUS, type StatusFrame, type StatusMessage } from '../../../protocol/status';
import { isMarkedAsOurs } from '../common/active-program';
import { TLCS900 } from '../common/names';
import type { PanelKind } from './panel';
import { PublisherLink } from './publisher-link';
import { programName, type Sessions } from './sessions';

type Destination = Pick<PanelKind, 'title' | 'icon' | 'detail' | 'command'>;
type Choice = vscode.QuickPickItem & { readonly run?: () => unknown };

const MENU_COMMAND = 'tlcs900.showPanels';

const isSource = (document: vscode.TextDocument) =>
  document.languageId === TLCS900 || (document.languageId === 'c' && isMarkedAsOurs(document));

const separator = (label: string): Choice => ({ label, kind: vscode.QuickPickItemKind.Separator });
const choiceOf = ({ title, icon, detail, command }: Destination): Choice => ({
  label: title,
  iconPath: new vscode.ThemeIcon(icon),
  description: detail,
  run: () => vscode.commands.executeCommand(command),
});

/** The clock, the emulated time and the speed, with a menu of the panels behind them. */
export class StatusBar {
  private readonly item = vscode.window.createStatusBarItem('tlcs900.status', vscode.StatusBarAlignment.Left);
  private link: PublisherLink<StatusFrame> | undefined;
  private frame: StatusFrame | undefined;

  constructor(
    context: vscode.ExtensionContext,
    private readonly sessions: Sessions,
    private readonly destinations: readonly Destination[],
  ) {
    this.item.name = 'TLCS-900';
    this.item.command = MENU_COMMAND;
    this.item.tooltip = 'TLCS-900: the clock, the emulated time and the speed. Click for the panels.';
    context.subscriptions.push(
      this.item,
      vscode.commands.registerCommand(MENU_COMMAND, () => this.showMenu()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    );
    sessions.changed.on(() => this.follow());
    this.draw();
  }

  private follow(): void {
    const { current } = this.sessions;
    if (current === this.link?.session) return;
    this.link?.close();
    this.frame = undefined;
    this.link =
      current &&
      new PublisherLink<StatusFrame>(this.sessions, current, STATUS.name, ({ frame }) => {
        this.frame = frame;
        this.draw();
        this.link?.next();
      });
    this.draw();
  }

  private draw(): void {
    const { item, frame, link } = this;
    if (frame && link) {
      const { clock, time, speed, watchpoints } = frame;
      // A file's name must not be taken for an icon.
      const name = this.sessions.all.size > 1 ? `${programName(link.session).replaceAll('$(', '\\$(')}: ` : '';
      const breaks = watchpoints.length > 0 ? ` $(debug-breakpoint-data) ${watchpoints.length}` : '';
      item.text = `$(chip) ${name}${clock} · ${time} · ${speed}${breaks}`;
    } else item.text = '$(chip) TLCS-900';
    if (link || vscode.window.visibleTextEditors.some(({ document }) => isSource(document))) item.show();
    else item.hide();
  }

  private async showMenu(): Promise<void> {
    const { link, frame } = this;
    const removals = (frame?.watchpoints ?? []).map(({ label }) => ({
      label: `Remove breakpoint: ${label}`,
      iconPath: new vscode.ThemeIcon('debug-breakpoint-data'),
      run: () => link?.ask({ kind: 'unwatch', label } satisfies StatusMessage),
    }));
    const speed = { title: 'Toggle Real Time and Full Speed', icon: 'dashboard', command: 'tlcs900.toggleSpeed' };
    const choices = [
      ...this.destinations.map(choiceOf),
      separator(''),
      ...removals,
      ...(link ? [choiceOf({ ...speed, detail: '' })] : []),
      choiceOf({ title: 'Get Started', icon: 'rocket', detail: '', command: 'tlcs900.getStarted' }),
      choiceOf({ title: 'Manual', icon: 'book', detail: '', command: 'tlcs900.openManual' }),
    ];
    const choice = await vscode.window.showQuickPick<Choice>(choices, { placeHolder: 'Show a TLCS-900 panel' });
    await choice?.run?.();
  }
}
