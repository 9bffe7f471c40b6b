import * as z from 'zod';
import type { Unsubscribe } from '../../../../base/emitter';
import type { Channel, Update } from '../../../../protocol/channel';
import type { Session } from '../../../simulation/session/session';
import type { Adapter, Launch } from '../../core/adapter';
import { messageOf } from '../../core/connection';

/** What one showing panel sees of one launch. It is closed when the panel is hidden, and made anew at a restart. */
export interface Publisher<Message, Frame> {
  /** Only looks at the machine. It may leave out what it has said before; a frame equal to the last is not sent. */
  frame(): Frame;
  /** What it returns answers the page, and what it throws is shown there. A frame follows. */
  receive?(message: Message): unknown;
  close?(): void;
}

export interface PublisherSource<Message, Frame> {
  readonly channel: Channel<Message>;
  /** The least time between two frames. */
  readonly intervalMs: number;
  /** It can be opened and asked after the program has ended, until the next launch. */
  readonly outlivesLaunch?: boolean;
  /** `refresh` asks for a frame, after a change that neither a run nor an edit made. */
  open(launch: Launch, refresh: () => void): Publisher<Message, Frame>;
}

/** Frames that are slow to make come less often: this many times their cost apart. */
const REST_PER_COST = 4;

/** Makes a frame when something may have changed and the viewer has finished with the last, so none is ever queued. */
class FramePump<Message, Frame> {
  readonly publisher: Publisher<Message, Frame>;
  private readonly undo: Unsubscribe[];
  private isStale = true;
  private isAwaited = true;
  private notBefore = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private last: string | undefined;

  constructor(
    private readonly adapter: Adapter,
    private readonly launch: Launch,
    private readonly source: PublisherSource<Message, Frame>,
    private readonly send: (update: Update<Frame>) => void,
  ) {
    const { sliced, started } = launch.session;
    this.publisher = source.open(launch, this.refresh);
    this.undo = [sliced, started, adapter.edited].map((emitter) => emitter.on(this.refresh));
    this.schedule();
  }

  readonly refresh = (): void => {
    this.isStale = true;
    this.schedule();
  };

  next(): void {
    this.isAwaited = true;
    this.schedule();
  }

  close(): void {
    clearTimeout(this.timer);
    for (const undo of this.undo) undo();
    this.publisher.close?.();
  }

  private schedule(): void {
    if (!this.isStale || !this.isAwaited || this.timer) return;
    const fire = () => {
      this.timer = undefined;
      try {
        if (!this.launch.session.searching) this.pump();
      } catch (error) {
        this.isAwaited = false;
        this.adapter.print(`The ${this.source.channel.name} panel has failed: ${messageOf(error)}\n`, 'stderr');
      }
    };
    this.timer = setTimeout(fire, Math.max(0, this.notBefore - performance.now()));
  }

  private pump(): void {
    const began = performance.now();
    this.isStale = false;
    const content = { frame: this.publisher.frame(), running: this.launch.session.isRunning };
    const text = JSON.stringify(content);
    this.notBefore = began + Math.max(this.source.intervalMs, REST_PER_COST * (performance.now() - began));
    if (text === this.last) return;
    this.isAwaited = false;
    this.send({ ...content, first: this.last === undefined });
    this.last = text;
  }
}

/**
 * Serves `tlcs900.NAME.open`, `.next`, `.ask` and `.close`, and sends the event `tlcs900.NAME.update`: one after `open`,
 * and one after each `next`. `view` is the client's number for this opening, by which it knows a late update.
 */
export function servePublisher<Message, Frame>(adapter: Adapter, source: PublisherSource<Message, Frame>): void {
  const prefix = `tlcs900.${source.channel.name}`;
  let view: number | undefined;
  let launch: Launch | undefined;
  let pump: FramePump<Message, Frame> | undefined;

  const reopen = () => {
    pump?.close();
    pump = undefined;
    if (view === undefined || !launch) return;
    pump = new FramePump(adapter, launch, source, (update) => adapter.event(`${prefix}.update`, { view, ...update }));
  };
  const show = (shown: number | undefined) => {
    view = shown;
    reopen();
  };
  const follow = (latest: Launch | undefined) => {
    launch = latest;
    reopen();
  };
  adapter.launched.on(follow);
  adapter.ended.on(() => (source.outlivesLaunch ? pump?.refresh() : follow(undefined)));

  adapter.handle(`${prefix}.open`, z.object({ view: z.int() }), (args) => show(args.view));
  adapter.handle(`${prefix}.close`, z.object({}), () => show(undefined));
  adapter.handle(`${prefix}.next`, z.object({}), () => pump?.next());
  // A refusal is part of the answer: VS Code would put a failed request in a notification.
  adapter.handle(`${prefix}.ask`, z.object({ message: source.channel.messages }), async ({ message }) => {
    try {
      if (!pump) throw new Error('no program is running');
      return { result: await pump.publisher.receive?.(message) };
    } catch (error) {
      return { error: messageOf(error) };
    } finally {
      pump?.refresh();
    }
  });
}

/** Something that each launch has one of, from its start and however often panels come and go. */
export function perLaunch<T>(adapter: Adapter, make: (session: Session) => T): () => T {
  let made: T;
  adapter.launched.on(({ session }) => (made = make(session)));
  return () => made;
}
