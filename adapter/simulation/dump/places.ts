import { HIDDEN_FLASH, RAM_END } from '../../../chip/memory-map';
import type { Located } from '../../../toolchain/debug-info/place';

// A listing and a symbol file know a dump's first bytes by their offset. To the debugger, those addresses are RAM.

export function withDebuggersPlace<T extends Pick<Located, 'storedAt'>>(listed: T): T {
  const { storedAt } = listed;
  return storedAt !== undefined && storedAt < RAM_END ? { ...listed, storedAt: HIDDEN_FLASH + storedAt } : listed;
}
