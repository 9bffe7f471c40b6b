import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { Stopped } from '../../../adapter/dap/requests/execution';
import type { AdapterProcess } from './adapter-process';

/** Makes every stop show where it is: also one in code without source, and the first of a second program. */
export class StopDisplay {
  private readonly lastStops = new WeakMap<vscode.DebugSession, Stopped>();
  private readonly hasShownRegisters = new WeakSet<vscode.DebugSession>();

  constructor(private readonly adapters: WeakMap<vscode.DebugSession, AdapterProcess>) {}

  /** A message from a session's adapter, as VS Code is to get it. */
  forEditor(session: vscode.DebugSession, message: DebugProtocol.ProtocolMessage): DebugProtocol.ProtocolMessage {
    const { event, body: stop } = message as { event?: string; body?: Stopped };
    if (event !== 'stopped' || !stop) return message;
    if (!this.lastStops.has(session)) this.takeFocus(session);
    this.lastStops.set(session, stop);
    if (!stop.lacksSource) return message;
    if (!this.hasShownRegisters.has(session)) void vscode.commands.executeCommand('workbench.view.debug');
    this.hasShownRegisters.add(session);
    // For this reason alone, VS Code selects a frame that has no source, and opens the disassembly there.
    const body = {
      ...stop,
      reason: 'instruction breakpoint',
      description: stop.description ?? `Paused on ${stop.reason}`,
    };
    return { ...message, body } as DebugProtocol.Event;
  }

  /** VS Code stays with a paused session, and has no call to turn it to another. It does let go of a thread that exits. */
  private takeFocus(session: vscode.DebugSession): void {
    const paused = vscode.debug.activeStackItem;
    if (!(paused instanceof vscode.DebugStackFrame) || paused.session === session) return;
    const [adapter, stop] = [this.adapters.get(paused.session), this.lastStops.get(paused.session)];
    if (!adapter || !stop) return;
    adapter.tell('thread', { reason: 'exited', threadId: paused.threadId });
    const restore = () => {
      waiting.dispose();
      adapter.tell('stopped', { ...stop, preserveFocusHint: true });
    };
    const waiting = vscode.Disposable.from(
      vscode.debug.onDidChangeActiveStackItem((item) => item instanceof vscode.DebugStackFrame && restore()),
      vscode.debug.onDidTerminateDebugSession(restore),
    );
  }
}
