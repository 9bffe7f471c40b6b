import { addressH } from '../../../base/hex';
import { placeOfSymbol, type Place } from '../../../toolchain/debug-info/place';
import type { SourceLine } from '../../../toolchain/object/program';
import type { Firmware } from '../session/firmware';
import { PlaceCounters, COUNTER_PAGE_MASK } from './place-counters';

/** A routine, or a heading such as "(sleep)". */
export interface Site {
  readonly name: string;
  readonly source?: SourceLine;
  readonly isRoutine?: boolean;
}

/** A site, as reached by one path of calls. */
export class CallNode {
  self = 0;
  calls = 0;
  readonly children = new Map<Site, CallNode>();
  /** Asking for the same child again is by far the most common case. */
  recentChild: CallNode | undefined = undefined;

  constructor(
    readonly site: Site,
    readonly parent: CallNode | undefined,
  ) {}
}

/** Routines that call each other can make paths without end. Past this many nodes, callers keep their callees' time. */
const MAX_NODES = 50_000;

export class CallTree {
  readonly root = new CallNode({ name: '(root)' }, undefined);
  /** Each after its parent. */
  readonly nodes = [this.root];

  childOf(parent: CallNode, site: Site): CallNode {
    if (parent.recentChild?.site === site) return parent.recentChild;
    let child = parent.children.get(site);
    if (child) return (parent.recentChild = child);
    if (this.nodes.length >= MAX_NODES && parent.site.isRoutine) return parent;
    parent.children.set(site, (child = new CallNode(site, parent)));
    this.nodes.push(child);
    return child;
  }
}

/** Says which routine a place is in: that of the label before it, as in the debugger's call stack. */
export class Routines {
  private readonly sites: Site[] = [];
  private readonly byStart = new Map<number, number>();
  /** For each place seen so far, its index in `sites` plus 1. */
  private readonly known = new PlaceCounters(1);

  constructor(private readonly firmware: Firmware) {}

  /** For a place's page of counters: numbers that are equal within a routine, and 0 for a place not asked for yet. */
  numbersAround(place: Place): Float64Array {
    const page = this.known.pageOf(place);
    page[place & COUNTER_PAGE_MASK] ||= this.look(place);
    return page;
  }

  /** Undefined for code with no label before it. */
  at(place: Place): Site | undefined {
    return this.numbered(this.numbersAround(place)[place & COUNTER_PAGE_MASK]);
  }

  numbered(number: number): Site | undefined {
    return number < 0 ? undefined : this.sites[(number | 0) - 1];
  }

  /** For the target of a call, which names a routine where the program has no symbols. */
  enteredAt(place: Place, address: number): Site {
    return this.at(place) ?? this.sites[this.numberOf(place, { name: addressH(address) }) - 1];
  }

  private look(place: Place): number {
    const symbol = this.firmware.symbols.routineAt(place);
    if (!symbol) return -1;
    return this.numberOf(placeOfSymbol(symbol), {
      name: symbol.name,
      source: this.firmware.lines.macroStackAt(placeOfSymbol(symbol)).at(0),
    });
  }

  private numberOf(start: number, site: Site): number {
    if (!this.byStart.has(start)) this.byStart.set(start, this.sites.push({ ...site, isRoutine: true }));
    return this.byStart.get(start)!;
  }
}
