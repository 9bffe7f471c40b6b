import * as vscode from 'vscode';
import type { InUse } from '../../protocol/status';
import { bootPanel } from './boot';
import type { ProgramFinder } from './common/active-program';
import { TLCS900 } from './common/names';
import type { AdapterOf } from './debug/adapter';
import { PANEL_KINDS } from './panels/kinds';
import { Panels } from './panels/panels';
import { SerialTerminals } from './panels/serial';
import { Sessions } from './panels/sessions';
import { StatusBar } from './panels/status-bar';
import { listWatchpoints } from './panels/watchpoints';

const SERIAL = { title: 'Serial', command: 'tlcs900.showSerial', icon: 'plug', detail: 'A terminal on the UART' };

export function registerPanels(context: vscode.ExtensionContext, adapterOf: AdapterOf, finder: ProgramFinder): void {
  const sessions = new Sessions(context, adapterOf);
  const kinds = [...PANEL_KINDS, bootPanel(context, sessions, finder)];
  const panels = new Panels(context, sessions, kinds);
  const terminals = new SerialTerminals(sessions, () => panels.isBottomInUse);
  listWatchpoints(sessions);
  new StatusBar(context, sessions, [...kinds, SERIAL]);

  sessions.events.on(({ session, event, body }) => {
    if (event !== 'tlcs900.inUse') return;
    const { panel } = body as InUse;
    if (!vscode.workspace.getConfiguration(`${TLCS900}.panels`).get<string[]>('openAutomatically')?.includes(panel))
      return;
    if (panel === 'serial') terminals.offer(session);
    else panels.offer(panel);
  });

  context.subscriptions.push(
    vscode.commands.registerCommand(SERIAL.command, () => terminals.show()),
    vscode.commands.registerCommand('tlcs900.getStarted', () =>
      vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#start`),
    ),
  );
}
