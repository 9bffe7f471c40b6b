import type { Dispatcher } from '../runtime/dispatcher';
import { compileHandlers, writeHandler, type Handler } from './compiler';
import type { Shape } from './shape';

/** A shape that the interpreter has run this often is taken into the next set. */
const WANTED_MISSES = 3;
/** A set is made when the interpreter has spent on its shapes about the time that making it takes. */
const MISSES_TO_BUILD = { perSet: 500, perShape: 30 };
/** The same for joining sets, in passes from one to another. */
const CROSSINGS_PER_SHAPE = 10_000;
/** The engine's time to optimise a function grows faster than its size. */
const MAX_SET_SIZE = 400;
const MAX_SETS = 256;

interface HandlerSet {
  readonly slot: number;
  readonly handlers: readonly Handler[];
}

/**
 * Makes handlers for the shapes that a program uses. Those of one set pass control to each other directly, so sets are
 * joined once the way through the dispatcher has cost more than compiling them again.
 */
export class Handlers {
  private sets: HandlerSet[] = [];
  private wanted: Shape[] = [];
  private readonly built = new Set<Shape>();
  private misses = 0;
  private tracing = false;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly eager: boolean,
  ) {}

  /** Call when the interpreter is about to run a shape that has no handler. Returns whether it now has one. */
  miss(shape: Shape): boolean {
    if (++shape.misses === (this.eager ? 1 : WANTED_MISSES)) this.wanted.push(shape);
    const { perSet, perShape } = MISSES_TO_BUILD;
    if (!this.eager && (++this.misses < perSet + perShape * this.wanted.length || shape.misses < WANTED_MISSES))
      return false;
    this.build();
    return this.built.has(shape);
  }

  /** Call now and then. */
  joinBusySets(): void {
    const { sets, dispatcher } = this;
    if (sets.length < 2) return;
    let [calls, mostCalls, size] = [0, 0, 0];
    for (const { slot, handlers } of sets) {
      calls += dispatcher.callsOf(slot);
      mostCalls = Math.max(mostCalls, dispatcher.callsOf(slot));
      size += handlers.length;
    }
    if (calls - mostCalls < CROSSINGS_PER_SHAPE * Math.min(size, MAX_SET_SIZE)) return;
    const busiestFirst = sets
      .filter(({ slot }) => dispatcher.callsOf(slot) > 0)
      .sort((a, b) => dispatcher.callsOf(b.slot) - dispatcher.callsOf(a.slot));
    let room = MAX_SET_SIZE;
    const joined = busiestFirst.filter(({ handlers }) => handlers.length <= room && (room -= handlers.length) >= 0);
    if (joined.length > 1) this.add([], joined);
    for (const { slot } of this.sets) dispatcher.forgetCalls(slot);
  }

  /** Drops all handlers. Those in use are made again, with or without trace records. */
  startAgain(tracing: boolean): void {
    this.tracing = tracing;
    for (const { slot } of this.sets) this.dispatcher.remove(slot);
    for (const shape of this.built) {
      this.dispatcher.setEntry(shape.entry, 0, 0, 0, shape.entry);
      shape.misses = 0;
    }
    this.sets = [];
    this.built.clear();
  }

  private build(): void {
    if (this.sets.length === MAX_SETS) this.startAgain(this.tracing);
    const shapes = this.wanted.splice(0, MAX_SET_SIZE);
    this.misses = 0;
    if (shapes.length === 0) return;
    for (const shape of shapes) this.built.add(shape);
    // Taking small sets along at most doubles the work.
    let room = Math.min(shapes.length, MAX_SET_SIZE - shapes.length);
    const joined = this.sets.filter(({ handlers }) => handlers.length <= room && (room -= handlers.length) >= 0);
    this.add(
      shapes.map((shape) => writeHandler(shape, this.tracing)),
      joined,
    );
  }

  private add(fresh: readonly Handler[], joined: readonly HandlerSet[]): void {
    const { dispatcher } = this;
    const handlers = [...joined.flatMap((set) => set.handlers), ...fresh];
    for (const { slot } of joined) dispatcher.remove(slot);
    const slot = dispatcher.add(() => compileHandlers(handlers));
    this.sets = [...this.sets.filter((set) => !joined.includes(set)), { slot, handlers }];
    for (const { entry } of handlers) dispatcher.setEntry(entry, slot, entry, 0, entry);
  }
}
