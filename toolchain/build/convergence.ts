import type { Value } from '../expressions/values';

const MAX_PERIOD = 8;
/** Odd, with its bits well spread. */
const MIXER = 0x9e3779b1;

/** Notices passes that go round in a circle, so that a large source need not run up to the limit to be refused. */
export class ConvergenceCheck {
  /** For each pass, a hash of the values that it gave its symbols. */
  private readonly hashes: number[] = [];
  private hash = 0;

  noteValue(value: Value): void {
    if (typeof value !== 'number') return;
    const mixed = Math.imul(this.hash ^ value, MIXER);
    this.hash = mixed ^ (mixed >>> 15);
  }

  /** A pass does not count while its result also depends on its number. */
  endPass(counts: boolean): void {
    if (counts) this.hashes.push(this.hash);
    this.hash = 0;
  }

  /** The last passes differ from one another, and repeat those before them. */
  get isOscillating(): boolean {
    for (let period = 2; period <= MAX_PERIOD && 2 * period <= this.hashes.length; period++) {
      const last = this.hashes.slice(-period);
      const before = this.hashes.slice(-2 * period, -period);
      if (new Set(last).size > 1 && last.every((hash, index) => hash === before[index])) return true;
    }
    return false;
  }
}
