import { lastAtOrBefore } from '../../../base/collections';
import { parseInteger } from '../../../base/numbers';
import type { DebugSession } from '../core/debug-session';
import { ExpressionError } from '../expressions/parse';

const TESTS: Record<string, (hit: number, limit: number) => boolean> = {
  '': (hit, limit) => hit === limit,
  '=': (hit, limit) => hit === limit,
  '==': (hit, limit) => hit === limit,
  '>': (hit, limit) => hit > limit,
  '>=': (hit, limit) => hit >= limit,
  '<': (hit, limit) => hit < limit,
  '<=': (hit, limit) => hit <= limit,
  '%': (hit, limit) => hit % limit === 0,
};

const MAX_HITS_KEPT = 1_000_000;

/** Numbers a breakpoint's hits by when they came, so that a hit has the same number each time that it is passed. */
export class HitCount {
  private readonly test: (hit: number) => boolean;
  /** The state counts of the latest hits. */
  private hits: number[] = [];
  private forgotten = 0;
  /** Of the forgotten hits, the state counts of those where the test turns true, false, true and so on. */
  private turns: number[] = [];
  private knownFrom: number;

  constructor(
    private readonly session: DebugSession,
    condition: string,
    private readonly log: (text: string) => void,
  ) {
    const [, operator, number] = /^([=<>%]*)(.*)$/s.exec(condition.trim())!;
    const limit = parseInteger(number);
    if (!(operator in TESTS) || limit === undefined || (operator === '%' && limit === 0)) {
      throw new ExpressionError('write a hit count as 5, >= 5, < 5 or % 5');
    }
    this.test = (hit) => TESTS[operator](hit, limit);
    this.knownFrom = session.target.states;
  }

  /** Counts a hit now. One from before the counting began always passes. */
  passes(): boolean {
    const { states } = this.session.target;
    if (states < this.knownFrom) return true;
    if (this.isForgotten(states)) return lastAtOrBefore(this.turns, states, (turn) => turn) % 2 === 0;
    if (states <= (this.hits.at(-1) ?? -1)) return this.test(this.forgotten + this.countUpTo(states));
    if (this.hits.length === MAX_HITS_KEPT) this.forgetOlderHalf();
    return this.test(this.forgotten + this.hits.push(states));
  }

  forgetAfter(states: number): void {
    if (this.isForgotten(states)) {
      this.log('The number of hits so far back is not kept, so a hit count starts again from here.');
      [this.forgotten, this.turns, this.knownFrom] = [0, [], states];
    }
    this.hits = this.hits.slice(0, this.countUpTo(states));
    this.knownFrom = Math.min(this.knownFrom, states);
  }

  private isForgotten(states: number): boolean {
    return this.forgotten > 0 && states < this.hits[0];
  }

  private forgetOlderHalf(): void {
    const { turns } = this;
    for (const states of this.hits.splice(0, MAX_HITS_KEPT / 2)) {
      if (this.test(++this.forgotten) !== (turns.length % 2 === 1)) turns.push(states);
    }
    // Only `%` turns so often. Its oldest hits become like those from before the counting began.
    if (turns.length <= MAX_HITS_KEPT) return;
    turns.splice(0, MAX_HITS_KEPT / 2);
    this.knownFrom = turns[0];
  }

  private countUpTo(states: number): number {
    return lastAtOrBefore(this.hits, states, (hit) => hit) + 1;
  }
}
