import { SFRS, type Sfr } from '../../chip/sfr/table';
import type { Update } from '../../protocol/channel';
import type { PeripheralsFrame } from '../../protocol/peripherals';

/** While the program runs, a change stays marked for this long. */
const MARK_MS = 800;

/** Leaves names such as fSYS alone. */
const asSentence = (line: string) => line.replace(/^[a-z](?=[a-z]*\b)/, (letter) => letter.toUpperCase());

/** What the chip's registers hold, and what they held before. */
export class Readings {
  /** With the project's corrections. */
  sfrs: readonly Sfr[] = SFRS;
  readonly values = new Map<string, number>();
  readonly descriptions = new Map<string, readonly string[]>();
  private readonly recent = new Map<string, { value: number; until: number }>();
  private lastStop: { states: number; values: ReadonlyMap<string, number> } | undefined;
  private stopBefore: ReadonlyMap<string, number> | undefined;
  private isRunning = false;

  take({ frame: { states, values, descriptions, corrected = [] }, first, running }: Update<PeripheralsFrame>): void {
    if (first) {
      this.sfrs = SFRS.map((sfr) => corrected.find(({ name }) => name === sfr.name) ?? sfr);
      this.values.clear();
      this.recent.clear();
      this.lastStop = undefined;
    }
    const now = performance.now();
    for (const [name, { until }] of this.recent) if (until < now) this.recent.delete(name);
    for (const [name, value] of Object.entries(values)) {
      const old = this.values.get(name);
      if (old !== undefined) this.recent.set(name, { value: old, until: now + MARK_MS });
      this.values.set(name, value);
    }
    for (const [block, lines] of Object.entries(descriptions)) {
      // A line that comes and goes while the program runs keeps its room, or the rows below would jump.
      const length = Math.max(lines.length, running && !first ? (this.descriptions.get(block)?.length ?? 0) : 0);
      this.descriptions.set(
        block,
        Array.from({ length }, (_, index) => asSentence(lines[index] ?? '')),
      );
    }
    this.isRunning = running;
    if (running) return;
    if (states !== this.lastStop?.states) this.stopBefore = this.lastStop?.values ?? new Map(this.values);
    this.lastStop = { states, values: new Map(this.values) };
  }

  /** A moment ago while the program runs; at the stop before while it is paused. */
  before(name: string): number | undefined {
    return (this.isRunning ? this.recent.get(name)?.value : this.stopBefore?.get(name)) ?? this.values.get(name);
  }
}
