import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { Emitter, type Unsubscribe } from '../../../base/emitter';
import { TLCS900 } from '../common/names';
import { shortNameOf } from '../common/program-files';
import type { AdapterOf } from '../debug/adapter';

export interface SessionEvent {
  readonly session: vscode.DebugSession;
  readonly event: string;
  readonly body: unknown;
}

type Message = Partial<DebugProtocol.Event & DebugProtocol.Response>;

export function programName({ configuration }: vscode.DebugSession): string {
  return shortNameOf(String(configuration.program));
}

/** The programs being debugged, and the one that panels show: the last to be selected in the Call Stack view. */
export class Sessions {
  readonly all = new Set<vscode.DebugSession>();
  readonly changed = new Emitter();
  readonly events = new Emitter<SessionEvent>();
  readonly restarted = new Emitter<vscode.DebugSession>();
  current: vscode.DebugSession | undefined;
  /** While none runs: the last one, whose adapter stays for the panels that are open. */
  ended: vscode.DebugSession | undefined;
  private keepers = 0;

  constructor(
    context: vscode.ExtensionContext,
    private readonly adapterOf: AdapterOf,
  ) {
    // A tracker hears an event before it has been to the window and back, which across a network takes a while.
    const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
      const hear = (message: Message) => this.hear(session, message);
      return { onWillStartSession: () => adapterOf(session)?.frames.on(hear), onDidSendMessage: hear };
    };
    context.subscriptions.push(
      vscode.debug.registerDebugAdapterTrackerFactory(TLCS900, { createDebugAdapterTracker: track }),
      vscode.debug.onDidChangeActiveDebugSession(() => this.update()),
      vscode.debug.onDidTerminateDebugSession((session) => this.end(session)),
    );
  }

  /** Straight to the adapter, where `customRequest` would go by way of the window. */
  async request(session: vscode.DebugSession, command: string, args: object): Promise<unknown> {
    return (
      this.adapterOf(session)?.request(command, args) ?? (session.customRequest(command, args) as Thenable<unknown>)
    );
  }

  /** Until it is undone, a session that ends last becomes `ended`. */
  keepEnded(): Unsubscribe {
    this.keepers++;
    return () => {
      if (--this.keepers === 0) this.releaseEnded();
    };
  }

  private end(session: vscode.DebugSession): void {
    if (!this.all.delete(session)) return;
    const adapter = this.adapterOf(session);
    if (adapter?.isAlive && this.all.size === 0 && this.keepers > 0) this.ended = session;
    else adapter?.release();
    this.update();
  }

  private releaseEnded(): void {
    if (this.ended) this.adapterOf(this.ended)?.release();
    this.ended = undefined;
  }

  private hear(session: vscode.DebugSession, { event, body, command, success }: Message): void {
    if (command === 'restart' && success) this.restarted.emit(session);
    if (event === 'initialized') {
      this.releaseEnded();
      this.adapterOf(session)?.hold();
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
