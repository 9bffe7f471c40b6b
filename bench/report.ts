export interface Goal {
  readonly atLeast?: number;
  readonly atMost?: number;
  /** The goal has not been reached yet. A miss is still shown and counted, but told apart from a regression. */
  readonly isKnownMiss?: boolean;
}

/** Prints figures as they are measured, each beside its goal. */
export class Report {
  missed = 0;

  figure(name: string, value: number, unit: string, { atLeast, atMost, isKnownMiss }: Goal = {}): void {
    const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
    if (!met) this.missed++;
    const bound = atLeast !== undefined ? `at least ${atLeast}` : atMost !== undefined ? `at most ${atMost}` : '';
    const goal = bound && `goal: ${bound}${met ? '' : isKnownMiss ? '  MISSED (known)' : '  MISSED'}`;
    console.log(`  ${name.padEnd(62)} ${String(Number(value.toPrecision(3))).padStart(8)} ${unit.padEnd(12)} ${goal}`);
  }

  note(text: string): void {
    console.log(`  ${text}`);
  }
}

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

export async function millisecondsOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
