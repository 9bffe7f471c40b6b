import { Emitter } from '../../../base/emitter';
import type { Watchpoint, WatchpointEvent } from '../../../protocol/channel';
import { Breakpoint } from '../../debug/breakpoints/breakpoint';
import type { Adapter } from '../core/adapter';
import { watchNamed, type NamedWatch } from '../core/watch-names';

/** The client's own breakpoints count from 1. */
const NO_ID = 0;

interface Entry extends NamedWatch {
  /** Undefined once the client has listed it: it is then placed with the client's other breakpoints. */
  own?: Breakpoint;
}

/** The data breakpoints that were set in panels. They outlive the panel, and a restart. */
export class Watchpoints {
  readonly changed = new Emitter();
  /** By name. */
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly adapter: Adapter) {
    adapter.launched.on(({ args }) => {
      if (args.noDebug) this.entries.clear();
      for (const entry of this.entries.values()) entry.own &&= this.place(entry);
    });
    adapter.functionBreakpointsSet.on((names) => this.takeList(names));
  }

  get all(): Watchpoint[] {
    return this.adapter.current ? [...this.entries.values()].map(({ watchpoint }) => watchpoint) : [];
  }

  add(name: string): void {
    if (this.adapter.launch.args.noDebug) throw new Error('the program runs without debugging, so it cannot break');
    const watch = watchNamed(name, this.adapter.facts)!;
    const own = this.place(watch);
    if (own.problem) throw new Error(own.problem);
    this.remove(watch.watchpoint.label);
    this.entries.set(name, { ...watch, own });
    this.announce({ name, isSet: true });
  }

  remove(label: string): void {
    for (const [name, { watchpoint, own }] of this.entries) {
      if (watchpoint.label !== label) continue;
      if (own) own.remove();
      else this.adapter.functionBreakpointRemoved.emit(name);
      this.entries.delete(name);
      this.announce({ name, isSet: false });
    }
  }

  private takeList(names: readonly string[]): void {
    for (const [name, { own }] of this.entries) if (!own) this.entries.delete(name);
    for (const name of names) {
      const watch = watchNamed(name, this.adapter.facts);
      this.entries.get(name)?.own?.remove();
      if (watch) this.entries.set(name, watch);
    }
    this.changed.emit();
  }

  private announce(body: WatchpointEvent): void {
    this.adapter.event('tlcs900.watchpoint', body);
    this.changed.emit();
  }

  private place({ place }: NamedWatch): Breakpoint {
    return new Breakpoint(this.adapter.session, NO_ID, place, (text) => this.adapter.print(`${text}\n`));
  }
}
