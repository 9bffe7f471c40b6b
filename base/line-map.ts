import { diffArrays } from 'diff';
import { splitLines } from './text';

/** The search takes time in proportion to the square of this. Past it, only the common start and end are matched. */
const MAX_EDITS = 2000;

/** Neither formatting nor reading a file in another encoding makes a line another. */
const comparableLines = (text: string) => splitLines(text).map((line) => line.replace(/[^!-~]+/g, ''));

/** Which line of a text has become which line of its edited version. Lines count from 1. */
export class LineMap {
  /** No line has been added, removed or changed. */
  readonly isUnchanged: boolean;
  private readonly forward = new Map<number, number>();
  private readonly backward = new Map<number, number>();

  constructor(before: string, after: string) {
    const [old, edited] = before === after ? [[], []] : [comparableLines(before), comparableLines(after)];
    const shorter = Math.min(old.length, edited.length);
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === edited[head]) head++;
    while (head + tail < shorter && old.at(-1 - tail) === edited.at(-1 - tail)) tail++;
    this.isUnchanged = head === old.length && head === edited.length;
    this.pair(0, 0, head);
    this.pair(old.length - tail, edited.length - tail, tail);
    this.pairMiddle(old.slice(head, old.length - tail), edited.slice(head, edited.length - tail), head);
  }

  /** Undefined for a line that is gone. */
  after(line: number): number | undefined {
    return this.isUnchanged ? line : this.forward.get(line);
  }

  /** Undefined for a line that is new. */
  before(line: number): number | undefined {
    return this.isUnchanged ? line : this.backward.get(line);
  }

  private pairMiddle(old: string[], edited: string[], offset: number): void {
    const changes = diffArrays(old, edited, { maxEditLength: MAX_EDITS }) ?? [];
    let [from, to] = [offset, offset];
    changes.forEach(({ added, removed, count }, index) => {
      // Lines that are replaced by as many others have been edited in place.
      const next = changes.at(index + 1);
      if (removed ? next?.added && next.count === count : !added) this.pair(from, to, count);
      if (!added) from += count;
      if (!removed) to += count;
    });
  }

  private pair(from: number, to: number, count: number): void {
    for (let i = 1; i <= count; i++) {
      this.forward.set(from + i, to + i);
      this.backward.set(to + i, from + i);
    }
  }
}
