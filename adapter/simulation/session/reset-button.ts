import { ADDRESS_MASK, RAM_END, RAM_START, VECTOR_TABLE } from '../../../chip/memory-map';
import type { Input } from '../../../emulator/core/io';
import { segmentAt } from '../../../toolchain/object/segments';
import type { Session } from './session';

/**
 * What the reset button does. With no reset vector the chip would only crash, so such a program is loaded into RAM and
 * started again, as by a new download.
 */
export function resetInputs({ machine, firmware: { program } }: Session): Input[] {
  const { bus, startMode } = machine.chip;
  const isInFlash = bus.isMapped(VECTOR_TABLE) && bus.peekValue(VECTOR_TABLE, 3) !== ADDRESS_MASK;
  const hasVector = isInFlash || segmentAt(program, VECTOR_TABLE) !== undefined;
  const entry = program.entry ?? program.segments.at(0)?.address;
  if (hasVector || startMode === 'BOOT' || entry === undefined) return [{ kind: 'reset' }];
  const inRam = program.segments.filter(
    ({ address, bytes }) => address >= RAM_START && address + bytes.length <= RAM_END,
  );
  return [
    { kind: 'reset', entry },
    ...inRam.map(({ address, bytes }) => ({ kind: 'memory', address, bytes: [...bytes] })),
  ];
}
