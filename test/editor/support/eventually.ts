import { setTimeout } from 'node:timers/promises';

export const TIMEOUT_MS = 30_000;

/** Repeats `attempt` until it stops throwing, and returns its result. */
export async function eventually<T>(attempt: () => T | PromiseLike<T>, timeoutMs = TIMEOUT_MS): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(100);
    }
  }
}
