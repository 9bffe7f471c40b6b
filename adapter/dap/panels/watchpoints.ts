import { Emitter } from '../../../base/emitter';
import type { Watchpoint } from '../../../protocol/channel';
import { Breakpoint, type BreakpointLocation } from '../../debug/breakpoints/breakpoint';
import type { Adapter } from '../core/adapter';

type DataPlace = BreakpointLocation & { kind: 'data' };

/** The client's own breakpoints count from 1. */
const NO_ID = 0;

/** The data breakpoints that were set in panels. They outlive the panel, and a restart. */
export class Watchpoints {
  readonly changed = new Emitter();
  private readonly entries = new Map<string, { watchpoint: Watchpoint; place: DataPlace; placed?: Breakpoint }>();

  constructor(private readonly adapter: Adapter) {
    adapter.launched.on(({ args }) => {
      if (args.noDebug) this.entries.clear();
      for (const entry of this.entries.values()) entry.placed = this.place(entry.place);
    });
  }

  get all(): Watchpoint[] {
    return [...this.entries.values()].map(({ watchpoint }) => watchpoint);
  }

  add(watchpoint: Watchpoint, address: number, length: number, access: DataPlace['access']): void {
    if (this.adapter.launch.args.noDebug) throw new Error('the program runs without debugging, so it cannot break');
    const place: DataPlace = { kind: 'data', range: `${address}/${length}`, access };
    const placed = this.place(place);
    if (placed.problem) throw new Error(placed.problem);
    this.entries.get(watchpoint.label)?.placed?.remove();
    this.entries.set(watchpoint.label, { watchpoint, place, placed });
    this.changed.emit();
  }

  remove(label: string): void {
    this.entries.get(label)?.placed?.remove();
    this.entries.delete(label);
    this.changed.emit();
  }

  private place(place: DataPlace): Breakpoint {
    return new Breakpoint(this.adapter.session, NO_ID, place, (text) => this.adapter.print(`${text}\n`));
  }
}
