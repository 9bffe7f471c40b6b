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

const MAX_HITS_KEPT = 100_000;

/** Numbers a breakpoint's hits by when they came, so that a hit has the same number each time that it is passed. */
export class HitCount {
  private readonly test: (hit: number) => boolean;
  /** State counts. */
  private hits: number[] = [];
  private forgotten = 0;
  private knownFrom: number;

  constructor(
    private readonly session: DebugSession,
    condition: string,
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
    if (states <= (this.hits.at(-1) ?? -1)) return this.test(this.forgotten + this.countUpTo(states));
    if (this.hits.length === MAX_HITS_KEPT) {
      this.forgotten += this.hits.splice(0, MAX_HITS_KEPT / 2).length;
      this.knownFrom = this.hits[0];
    }
    return this.test(this.forgotten + this.hits.push(states));
  }

  forgetAfter(states: number): void {
    this.hits = this.hits.slice(0, this.countUpTo(states));
    this.knownFrom = Math.min(this.knownFrom, states);
  }

  private countUpTo(states: number): number {
    return lastAtOrBefore(this.hits, states, (hit) => hit) + 1;
  }
}
