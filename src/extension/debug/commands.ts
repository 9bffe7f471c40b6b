import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { RADIXES } from '../../../adapter/debug/expressions/format';
import { TLCS900 } from '../common/names';
import { STATE_ENDING } from '../common/program-files';

const filters = { 'TLCS-900 machine state': [STATE_ENDING] };
const STATUS_MS = 5000;

interface Options {
  readonly radix: string;
  readonly stepIntoInterrupts: boolean;
  readonly stepIntoLibrary?: boolean;
  readonly speed: 'realtime' | 'max';
}

export function activeSession(): vscode.DebugSession {
  const session = vscode.debug.activeDebugSession;
  if (session?.type !== TLCS900) throw new Error('No TLCS-900 program is being debugged.');
  return session;
}

async function options(changes: Partial<Options> = {}): Promise<Options> {
  return (await activeSession().customRequest('tlcs900.options', changes)) as Options;
}

async function saveState(given?: vscode.Uri): Promise<void> {
  const session = activeSession();
  const defaultUri = vscode.Uri.file(join(dirname(String(session.configuration.program)), `machine.${STATE_ENDING}`));
  const file = given ?? (await vscode.window.showSaveDialog({ defaultUri, filters, title: 'Save Machine State' }));
  if (!file) return;
  await session.customRequest('tlcs900.saveState', { path: file.fsPath });
  void vscode.window.showInformationMessage('The machine state is saved. It includes the program and its source.');
}

async function openState(given?: vscode.Uri): Promise<void> {
  const file = given ?? (await vscode.window.showOpenDialog({ filters, title: 'Open Machine State' }))?.[0];
  if (!file) return;
  const launch = { type: TLCS900, request: 'launch', name: basename(file.fsPath), program: file.fsPath };
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), launch);
}

async function chooseRadix(): Promise<void> {
  const radix = await vscode.window.showQuickPick(RADIXES, { title: 'Number Format' });
  if (radix) await options({ radix });
}

async function toggleStepIntoInterrupts(): Promise<void> {
  const { stepIntoInterrupts } = await options({ stepIntoInterrupts: !(await options()).stepIntoInterrupts });
  vscode.window.setStatusBarMessage(
    `Steps ${stepIntoInterrupts ? 'enter' : 'pass over'} interrupt handlers`,
    STATUS_MS,
  );
}

async function toggleStepIntoLibrary(): Promise<void> {
  const { stepIntoLibrary } = await options({ stepIntoLibrary: !(await options()).stepIntoLibrary });
  vscode.window.setStatusBarMessage(`Steps ${stepIntoLibrary ? 'enter' : 'pass over'} the C library`, STATUS_MS);
}

async function stepOverLine(): Promise<void> {
  await activeSession().customRequest('next', {
    threadId: vscode.debug.activeStackItem?.threadId,
    granularity: 'line',
  });
}

/** What the context menu of the Variables view passes. A watch expression's container has no reference. */
interface VariableContext {
  readonly container?: { readonly variablesReference?: number };
  readonly variable?: { readonly name: string };
}

async function goToLastWrite({ container, variable }: VariableContext = {}): Promise<void> {
  const session = activeSession();
  const name =
    variable?.name ??
    (await vscode.window.showInputBox({ title: 'Go to Last Write', prompt: 'A variable, a member or an SFR' }));
  const item = vscode.debug.activeStackItem;
  const frameId = item && 'frameId' in item ? item.frameId : undefined;
  if (name)
    await session.customRequest('tlcs900.lastWrite', {
      variablesReference: container?.variablesReference,
      name,
      frameId,
    });
}

async function toggleSpeed(): Promise<void> {
  const { speed } = await options({ speed: (await options()).speed === 'max' ? 'realtime' : 'max' });
  vscode.window.setStatusBarMessage(
    `The emulator runs ${speed === 'max' ? 'at full speed' : 'in real time'}`,
    STATUS_MS,
  );
}

export function registerDebugCommands(context: vscode.ExtensionContext): void {
  const commands = {
    saveState,
    openState,
    chooseRadix,
    toggleStepIntoInterrupts,
    toggleStepIntoLibrary,
    stepOverLine,
    goToLastWrite,
    toggleSpeed,
  };
  for (const [name, run] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(`${TLCS900}.${name}`, run));
  }
}
