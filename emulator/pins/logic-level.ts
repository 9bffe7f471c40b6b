import { Emitter, type Unsubscribe } from '../../base/emitter';
import type { StateRegistry } from '../state/registry';

export type LevelListener = (level: boolean) => void;

/** An output wired back to its own input can oscillate in no time at all; it is cut short after this many edges. */
const MAX_EDGES_AT_ONCE = 8;

/** All the signals and pins of one machine. A restore changes their levels, but makes no edges. */
export class Circuit {
  /** Fires last of all in a restore, once every level is right again. */
  readonly restored = new Emitter();
  readonly members: LogicLevel[] = [];
  restoring = false;
  nextRank = 0;
  /** Grows whenever listeners, sources or links may have changed. */
  wiringVersion = 0;

  constructor(readonly registry: StateRegistry) {}

  /** Call while components are being restored: it ends after every other listener of `registry.restored`. */
  beginRestore(): void {
    this.restoring = true;
    const stop = this.registry.restored.on(() => {
      stop();
      for (const member of this.members) member.rewire();
      this.settleSilently();
      this.restoring = false;
      this.restored.emit();
    });
  }

  settleSilently(): void {
    for (const member of this.members) member.resync();
  }
}

interface Listener {
  /** Listeners are told in this order, so that it does not depend on when each last began to listen. */
  readonly rank: number;
  readonly reacts: boolean;
  readonly tell: LevelListener | LogicLevel;
}

/**
 * What signals and pins share. The level is worked out when asked for. Edges exist only while something listens, and
 * that interest passes upstream to whatever the level depends on.
 */
export abstract class LogicLevel {
  readonly observedChanged = new Emitter();
  /** Its edges can change what the machine does. */
  hasEffect = false;
  /** Something wants its edges. */
  observed = false;
  private readonly rank: number;
  private listeners: readonly Listener[] = [];
  private subscriptions: readonly Unsubscribe[] = [];
  private told = false;
  private telling = false;
  private movedMeanwhile = false;

  constructor(
    readonly name: string,
    protected readonly circuit: Circuit,
  ) {
    this.rank = circuit.nextRank++;
    circuit.members.push(this);
  }

  abstract get level(): boolean;

  /** No waveform moves it, so only a write, an event or an input can change its level. */
  abstract get isSteady(): boolean;

  /** For a block or a part that reacts to edges. */
  observe(listener: LevelListener): Unsubscribe {
    return this.listen({ rank: this.circuit.nextRank++, reacts: true, tell: listener });
  }

  /** For what only looks, such as a logic analyser: it never keeps a HALT from counting as final. */
  probe(listener: LevelListener): Unsubscribe {
    return this.listen({ rank: this.circuit.nextRank++, reacts: false, tell: listener });
  }

  /** `observe` with a switch, which starts off. It is not state: set it again after a reset and a restore. */
  observeWhile(listener: LevelListener): (wanted: boolean) => void {
    return this.switchFor({ rank: this.circuit.nextRank++, reacts: true, tell: listener });
  }

  /** The same for `probe`: for a block that only takes notes, and has an alarm set while they matter. */
  probeWhile(listener: LevelListener): (wanted: boolean) => void {
    return this.switchFor({ rank: this.circuit.nextRank++, reacts: false, tell: listener });
  }

  /** Call when the level may have changed. */
  update(): void {
    if (!this.observed) return;
    this.movedMeanwhile = this.telling;
    if (this.telling) return;
    const { level } = this;
    if (this.circuit.restoring) this.told = level;
    if (level === this.told) return;
    this.telling = true;
    this.tell(level);
    for (let edges = 1; this.movedMeanwhile; edges++) {
      this.movedMeanwhile = false;
      if (edges < MAX_EDGES_AT_ONCE) this.tell(this.level);
      else this.circuit.settleSilently();
    }
    this.telling = false;
  }

  /** Takes the present level as known to every listener that could react to it. */
  resync(): void {
    if (!this.observed || this.told === this.level) return;
    this.told = !this.told;
    if (this.circuit.restoring) return;
    for (const { tell, reacts } of this.listeners) if (!reacts && typeof tell === 'function') tell(this.told);
  }

  /** Call when `sources` may have changed. */
  rewire(): void {
    this.circuit.wiringVersion++;
    if (!this.observed && this.subscriptions.length === 0) return;
    const old = this.subscriptions;
    const sources = this.observed ? this.sources() : [];
    this.subscriptions = sources.map((source) =>
      source.listen({ rank: this.rank, reacts: this.hasEffect, tell: this }),
    );
    for (const stop of old) stop();
  }

  protected abstract sources(): readonly LogicLevel[];

  private tell(level: boolean): void {
    const isEdge = level !== this.told;
    this.told = level;
    for (const { tell } of this.listeners) {
      if (typeof tell !== 'function') tell.update();
      else if (isEdge) tell(level);
    }
  }

  private switchFor(listener: Listener): (wanted: boolean) => void {
    let stop: Unsubscribe | undefined;
    return (wanted) => {
      if (wanted) stop ??= this.listen(listener);
      else {
        stop?.();
        stop = undefined;
      }
    };
  }

  private listen(listener: Listener): Unsubscribe {
    // An edge of this very moment that so far only probes wait for is not news to the new listener.
    if (!this.observed) this.told = this.level;
    else if (!this.hasEffect) this.update();
    this.setListeners([...this.listeners, listener].sort((a, b) => a.rank - b.rank));
    return () => this.setListeners(this.listeners.filter((other) => other !== listener));
  }

  private setListeners(listeners: readonly Listener[]): void {
    const { observed, hasEffect } = this;
    this.listeners = listeners;
    this.observed = listeners.length > 0;
    this.hasEffect = listeners.some(({ reacts }) => reacts);
    if (this.observed === observed && this.hasEffect === hasEffect) return;
    this.rewire();
    if (this.observed !== observed) this.observedChanged.emit();
  }
}
