import * as vscode from 'vscode';
import { Emitter } from '../../../base/emitter';
import { BOOT } from '../../../protocol/boot';
import type { ProgramFinder } from '../common/active-program';
import { isProgramFile } from '../common/program-files';
import type { PanelKind } from '../panels/panel';
import type { Sessions } from '../panels/sessions';
import { BootDownloads } from './downloads';
import { BootLink } from './link';
import { BootSetup } from './setup';

const COMMAND = 'tlcs900.showBootDownload';
const PART_OF_A_PROGRAM = /\.(inc|h|lcf|json)$/i;

/** A download goes on while the panel is hidden. A board's question, and how its download ends, must still be seen. */
function tellOfUnseen({ run }: BootDownloads): void {
  const { question, outcome, state, isEmulated } = run?.view ?? {};
  if (!(question ?? outcome) || isEmulated) return;
  const show = state === 'failed' ? vscode.window.showErrorMessage : vscode.window.showInformationMessage;
  void show(
    question
      ? 'The boot download is waiting for your answer.'
      : `The boot download has ${state === 'failed' ? 'failed' : 'ended'}.`,
    'Show',
  ).then((choice) => choice && vscode.commands.executeCommand(COMMAND));
}

/** The one panel that needs no debug session: the extension feeds it. */
export function bootPanel(context: vscode.ExtensionContext, sessions: Sessions, finder: ProgramFinder): PanelKind {
  const changed = new Emitter();
  let toldOf: unknown;
  const announce = () => {
    const { question, outcome } = downloads.run?.view ?? {};
    if (!changed.hasListeners && (question ?? outcome) !== toldOf) tellOfUnseen(downloads);
    toldOf = question ?? outcome;
    changed.emit();
  };
  const setup = new BootSetup(context, finder, announce);
  const downloads = new BootDownloads(setup, sessions, announce);
  context.subscriptions.push(
    downloads,
    vscode.debug.onDidTerminateDebugSession((session) => downloads.sessionEnded(session)),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => {
      if (!isProgramFile(uri.path) && !PART_OF_A_PROGRAM.test(uri.path)) return;
      downloads.programChanged();
      // A hidden panel plans again when it shows.
      if (changed.hasListeners) void setup.replan();
    }),
  );
  return {
    channel: BOOT,
    title: 'Boot Download',
    command: COMMAND,
    icon: 'desktop-download',
    detail: 'Put a program on a board or the emulator, through the boot ROM',
    link: (receive) => new BootLink(setup, downloads, changed, receive),
  };
}
