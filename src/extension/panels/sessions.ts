import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { Emitter } from '../../../base/emitter';
import { TLCS900 } from '../common/names';
import { shortNameOf } from '../common/program-files';
import type { AdapterOf } from '../debug/adapter';

export interface SessionEvent {
  readonly session: vscode.DebugSession;
  readonly event: string;
  readonly body: unknown;
}

export function programName({ configuration }: vscode.DebugSession): string {
  return shortNameOf(String(configuration.program));
}

/** The programs being debugged, and the one that panels show: the last to be selected in the Call Stack view. */
export class Sessions {
  readonly all = new Set<vscode.DebugSession>();
  readonly changed = new Emitter();
  readonly events = new Emitter<SessionEvent>();
  current: vscode.DebugSession | undefined;

  constructor(
    context: vscode.ExtensionContext,
    private readonly adapterOf: AdapterOf,
  ) {
    // A tracker hears an event before it has been to the window and back, which across a network takes a while.
    const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
      const hear = (message: Partial<DebugProtocol.Event>) => this.hear(session, message);
      return { onWillStartSession: () => adapterOf(session)?.frames.on(hear), onDidSendMessage: hear };
    };
    context.subscriptions.push(
      vscode.debug.registerDebugAdapterTrackerFactory(TLCS900, { createDebugAdapterTracker: track }),
      vscode.debug.onDidChangeActiveDebugSession(() => this.update()),
      vscode.debug.onDidTerminateDebugSession((session) => this.all.delete(session) && this.update()),
    );
  }

  /** Straight to the adapter, where `customRequest` would go by way of the window. */
  async request(session: vscode.DebugSession, command: string, args: object): Promise<unknown> {
    return (
      this.adapterOf(session)?.request(command, args) ?? (session.customRequest(command, args) as Thenable<unknown>)
    );
  }

  private hear(session: vscode.DebugSession, { event, body }: { event?: string; body?: unknown }): void {
    if (event === 'initialized') {
      this.all.add(session);
      this.update();
    }
    if (event) this.events.emit({ session, event, body });
  }

  private update(): void {
    const candidates = [vscode.debug.activeDebugSession, this.current, ...this.all];
    this.current = candidates.find((session) => session && this.all.has(session));
    this.changed.emit();
  }
}
