import type { Dialect } from '../../expressions/dialect';
import { Line } from './line';

const MAX_SHARED = 30_000;
const MAX_SHARED_LENGTH = 200;

/** Makes lines, and gives a recent one again for the same text. */
export class LinePool {
  private readonly recent = new Map<string, Line>();

  constructor(private readonly dialect: Dialect) {}

  known(text: string): Line | undefined {
    return text.length < MAX_SHARED_LENGTH ? this.recent.get(text) : undefined;
  }

  add(text: string, keepsParse: boolean): Line {
    const line = new Line(text, this.dialect, keepsParse);
    if (this.recent.size === MAX_SHARED) this.recent.clear();
    if (text.length < MAX_SHARED_LENGTH) this.recent.set(text, line);
    return line;
  }
}
