import type { DebugSession } from 'vscode';
import { errorText } from '../../../base/diagnostics';
import type { Unsubscribe } from '../../../base/emitter';
import type { Update } from '../../../protocol/channel';
import type { Sessions } from './sessions';

export interface Answer {
  readonly result?: unknown;
  readonly error?: string;
}

/** A page's end of whatever feeds it. */
export interface PanelLink {
  readonly session?: DebugSession;
  next(): void;
  ask(message: unknown): Promise<Answer>;
  close(): void;
}

let lastView = 0;

/** The client's end of one of the adapter's publishers, in one session. See `servePublisher`. */
export class PublisherLink<Frame = unknown> implements PanelLink {
  private readonly stopListening: Unsubscribe;

  constructor(
    private readonly sessions: Sessions,
    readonly session: DebugSession,
    private readonly name: string,
    receive: (update: Update<Frame>) => void,
  ) {
    const view = ++lastView;
    this.stopListening = sessions.events.on((sent) => {
      if (sent.session !== session || sent.event !== `tlcs900.${name}.update`) return;
      const update = sent.body as Update<Frame> & { view: number };
      if (update.view === view) receive(update);
    });
    void this.request('open', { view });
  }

  next(): void {
    void this.request('next');
  }

  ask(message: unknown): Promise<Answer> {
    return this.request('ask', { message });
  }

  close(): void {
    this.stopListening();
    if (this.sessions.all.has(this.session) || this.sessions.ended === this.session) void this.request('close');
  }

  /** A request fails when it crosses the end of its session. */
  private async request(verb: string, args: object = {}): Promise<Answer> {
    try {
      return (await this.sessions.request(this.session, `tlcs900.${this.name}.${verb}`, args)) as Answer;
    } catch (error) {
      return { error: errorText(error) };
    }
  }
}
