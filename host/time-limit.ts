import { runInNewContext } from 'node:vm';

/** Throws if the work takes longer. Only `vm` can end a loop that never yields. */
export function withinTimeLimit<T>(ms: number, work: () => T): T {
  return runInNewContext('work()', { work }, { timeout: ms }) as T;
}
