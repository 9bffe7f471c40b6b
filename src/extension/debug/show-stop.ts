import { existsSync } from 'node:fs';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { TLCS900 } from '../common/names';
import type { AdapterOf } from './adapter';

type Message = Partial<DebugProtocol.Event & DebugProtocol.Response>;
type Stop = DebugProtocol.StoppedEvent['body'];

const hasSource = ({ source }: DebugProtocol.StackFrame) =>
  Boolean(source?.sourceReference) || existsSync(source?.path ?? '');

async function showDisassembly(withRegisters: boolean): Promise<void> {
  if (withRegisters) await vscode.commands.executeCommand('workbench.debug.action.focusVariablesView');
  await vscode.commands.executeCommand('debug.action.openDisassemblyView');
}

/** Makes every stop show where it is: also one in code without source, and the first of a second program. */
export function registerShowStop(context: vscode.ExtensionContext, adapterOf: AdapterOf): void {
  const lastStops = new WeakMap<vscode.DebugSession, Stop>();
  /** Waiting for VS Code to turn to a session's frame. */
  const onFocus = new WeakMap<vscode.DebugSession, (() => unknown)[]>();
  const whenFocused = (session: vscode.DebugSession, action: () => unknown) =>
    onFocus.set(session, [...(onFocus.get(session) ?? []), action]);

  // VS Code stays with a paused session, and has no call to turn it to another. It lets go of a thread that exits.
  const takeFocus = (session: vscode.DebugSession) => {
    const item = vscode.debug.activeStackItem;
    const paused = item instanceof vscode.DebugStackFrame && item.session !== session ? item.session : undefined;
    const [adapter, stop] = paused ? [adapterOf(paused), lastStops.get(paused)] : [];
    if (!adapter || !stop) return;
    adapter.tell('thread', { reason: 'exited', threadId: stop.threadId });
    whenFocused(session, () => adapter.tell('stopped', { ...stop, preserveFocusHint: true }));
  };

  const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
    let awaitsTopFrame = false;
    let hasShownRegisters = false;
    return {
      onDidSendMessage({ event, command, success, body }: Message) {
        if (event === 'stopped') {
          if (!lastStops.has(session)) takeFocus(session);
          lastStops.set(session, body as Stop);
          awaitsTopFrame = !(body as Stop).preserveFocusHint;
        }
        if (command !== 'stackTrace' || !success || !awaitsTopFrame) return;
        awaitsTopFrame = false;
        const top = (body as DebugProtocol.StackTraceResponse['body']).stackFrames.at(0);
        if (!top || hasSource(top)) return;
        const withRegisters = !hasShownRegisters;
        hasShownRegisters = true;
        whenFocused(session, () => showDisassembly(withRegisters));
      },
    };
  };

  context.subscriptions.push(
    vscode.debug.registerDebugAdapterTrackerFactory(TLCS900, { createDebugAdapterTracker: track }),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (item instanceof vscode.DebugStackFrame)
        for (const action of onFocus.get(item.session)?.splice(0) ?? []) void action();
    }),
  );
}
