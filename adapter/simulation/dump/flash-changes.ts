import { InputError } from '../../../base/diagnostics';
import { ADDRESS_SPACE, flashOffsetOf, RAM_END } from '../../../chip/memory-map';
import { ERASED } from '../../../toolchain/images/formats/binary';
import type { Segment } from '../../../toolchain/object/program';
import type { Session } from '../session/session';
import { withDebuggersPlace } from './places';

/** The whole of the boot flash as it is now. */
export function flashContents({ machine }: Session): Uint8Array {
  const { memories } = machine.peripherals;
  const { boot } = memories;
  if (!boot) throw new InputError('the board has no flash to start from');
  if (!boot.direct(false)) throw new InputError('the flash is in the middle of a command: let the program run on');
  return memories.read({ memory: boot.name, offset: 0 }, new Uint8Array(boot.size));
}

/** The bytes of the boot flash that differ from the program as it was loaded, at their addresses in an image. */
export function flashChanges(session: Session): Segment[] {
  const { program, dump } = session.firmware;
  const after = flashContents(session);
  const size = after.length;
  const before = new Uint8Array(size).fill(ERASED);
  for (const { address, bytes } of program.segments) {
    const offset = flashOffsetOf(address) % size;
    if (address >= RAM_END) before.set(bytes.subarray(0, size - offset), offset);
  }
  const base = dump?.base ?? Math.max(0, ADDRESS_SPACE - size);
  const changes: Segment[] = [];
  for (let start = 0; start < size; start++) {
    if (after[start] === before[start]) continue;
    let end = start + 1;
    while (end < size && after[end] !== before[end] && base + end !== RAM_END) end++;
    changes.push({
      address: withDebuggersPlace({ storedAt: base + start }).storedAt,
      bytes: after.subarray(start, end),
    });
    start = end - 1;
  }
  return changes.sort((a, b) => a.address - b.address);
}
