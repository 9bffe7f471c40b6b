import type { Dialect } from './dialect';
import { Line } from './line';

const MOST_SHARED = 30_000;
const LONGEST_SHARED = 200;

/** Makes lines, and gives a recent one again for the same text. */
export class LinePool {
  private readonly recent = new Map<string, Line>();

  constructor(private readonly dialect: Dialect) {}

  known(text: string): Line | undefined {
    return text.length < LONGEST_SHARED ? this.recent.get(text) : undefined;
  }

  add(text: string, keepsParse: boolean): Line {
    const line = new Line(text, this.dialect, keepsParse);
    if (this.recent.size === MOST_SHARED) this.recent.clear();
    if (text.length < LONGEST_SHARED) this.recent.set(text, line);
    return line;
  }
}
