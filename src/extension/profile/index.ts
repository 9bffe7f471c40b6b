import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { ProfileEvent } from '../../../adapter/dap/requests/profile';
import { storedProfileIn } from '../../../adapter/simulation/profile/stored';
import { TLCS900 } from '../common/names';
import { outputPathOf } from '../common/program-files';
import { activeSession } from '../debug/commands';
import { Heat } from './heat';

/** Beside what the build task writes. VS Code's viewer has no place for a warning but the name in its tab. */
function fileFor({ configuration }: vscode.DebugSession): vscode.Uri {
  return vscode.Uri.file(outputPathOf(String(configuration.program), 'estimated.cpuprofile'));
}

export function registerProfile(context: vscode.ExtensionContext): void {
  const heat = new Heat();
  const profiled = new Set<vscode.DebugSession | undefined>();
  const updateButton = () =>
    vscode.commands.executeCommand('setContext', 'tlcs900.profiling', profiled.has(vscode.debug.activeDebugSession));
  const open = (file: vscode.Uri) =>
    vscode.commands.executeCommand('vscode.open', file, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });

  const follow = async (session: vscode.DebugSession, { running, cpuProfile }: ProfileEvent) => {
    if (running) profiled.add(session);
    else profiled.delete(session);
    void updateButton();
    if (cpuProfile === undefined) return;
    heat.show(storedProfileIn(cpuProfile));
    const file = fileFor(session);
    await vscode.workspace.fs.writeFile(file, Buffer.from(cpuProfile));
    await open(file);
    // The summary is there.
    await vscode.commands.executeCommand('workbench.panel.repl.view.focus');
  };
  // A tracker also hears the profile that comes as the session ends.
  const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => ({
    onDidSendMessage({ event, body }: Partial<DebugProtocol.Event>) {
      if (event !== 'tlcs900.profile') return;
      follow(session, body as ProfileEvent).catch((error: Error) =>
        vscode.window.showErrorMessage(`The profile could not be saved: ${error.message}`),
      );
    },
  });

  const openProfile = async (given?: vscode.Uri) => {
    const filters = { Profile: ['cpuprofile'] };
    const file = given ?? (await vscode.window.showOpenDialog({ filters, title: 'Show Profile in the Margin' }))?.[0];
    if (!file) return;
    heat.show(storedProfileIn(new TextDecoder().decode(await vscode.workspace.fs.readFile(file))));
    await open(file);
  };

  context.subscriptions.push(
    heat,
    vscode.debug.registerDebugAdapterTrackerFactory(TLCS900, { createDebugAdapterTracker: track }),
    vscode.debug.onDidChangeActiveDebugSession(updateButton),
    vscode.commands.registerCommand('tlcs900.startProfile', () =>
      activeSession().customRequest('tlcs900.startProfile'),
    ),
    vscode.commands.registerCommand('tlcs900.stopProfile', () => activeSession().customRequest('tlcs900.stopProfile')),
    vscode.commands.registerCommand('tlcs900.openProfile', openProfile),
    vscode.commands.registerCommand('tlcs900.hideProfile', () => heat.show(undefined)),
  );
}
