import type { Dialect } from './dialect';
import { Line } from './line';

const MOST_SHARED = 30_000;
const LONGEST_SHARED = 200;
/** Lines keep their parse from pass to pass until there are this many characters of them. */
const KEPT_CHARACTERS = 500_000;

/** Makes lines, and gives a recent one again for the same text. */
export class LinePool {
  private readonly recent = new Map<string, Line>();
  private characters = 0;

  constructor(private readonly dialect: Dialect) {}

  known(text: string): Line | undefined {
    return text.length < LONGEST_SHARED ? this.recent.get(text) : undefined;
  }

  add(text: string): Line {
    const line = new Line(text, this.dialect, this.characters < KEPT_CHARACTERS);
    this.characters += line.restEnd;
    if (this.recent.size === MOST_SHARED) this.recent.clear();
    if (text.length < LONGEST_SHARED) this.recent.set(text, line);
    return line;
  }
}
