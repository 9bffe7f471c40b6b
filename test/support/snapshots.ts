import { isDeepStrictEqual } from 'node:util';
import type { Snapshot } from '../../emulator/state/registry';

/** The names of the parts that differ. Comparing pages byte by byte is slow in `expect`. */
export function differences(a: Snapshot, b: Snapshot): string[] {
  return Object.keys({ ...a, ...b }).filter((name) => !isDeepStrictEqual(a[name], b[name]));
}
