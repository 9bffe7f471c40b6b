import { setImmediate as immediately } from 'node:timers/promises';

/** Runs an action after a delay; with 0, as soon as waiting I/O has been served. Returns the way to cancel it. */
export function runAfter(ms: number, action: () => void): () => void {
  if (ms === 0) {
    const immediate = setImmediate(action);
    return () => clearImmediate(immediate);
  }
  const timeout = setTimeout(action, ms);
  return () => clearTimeout(timeout);
}

/** Resolves once waiting I/O has been served. */
export const nextTurn = (): Promise<void> => immediately();
