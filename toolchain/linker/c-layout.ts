import { BACKUP_RAM_START, RAM_END, RAM_START, VECTOR_TABLE } from '../../chip/memory-map';
import { grouped } from '../../base/numbers';
import { SECTION_TYPES, type InputSection } from '../object/sections';
import { alignmentOf, alignUp, groupedByName, sizeFrom, type Layout } from './layout';

export interface FlashLayout {
  /** Start-up code copies initial values from flash. Otherwise the image has them in RAM. */
  readonly copiesData: boolean;
  /** Where internal RAM ends, or has a gap. */
  readonly ramEnd: number | undefined;
}

const FLASH_STEP = 0x10000;
/** Variables must leave this much for the stack. */
const MIN_STACK = (RAM_END - BACKUP_RAM_START) / 16;

const roomFor = (inputs: readonly InputSection[]) => sizeFrom(0, inputs) + alignmentOf(inputs) - 1;

/** As near the vectors as it fits, so that the smallest flash that could hold the program does. */
function flashStart(size: number, layout: Layout): number {
  for (let from = alignUp(VECTOR_TABLE, FLASH_STEP) - FLASH_STEP; from > RAM_END; from -= FLASH_STEP) {
    const start = layout.firstFit(from, size, 1);
    if (start + size <= VECTOR_TABLE) return start;
  }
  return RAM_END;
}

/** A C program with no script: code and constants at the top of the flash, and variables from the start of RAM. */
export function placeInFlash(sections: readonly InputSection[], layout: Layout, options: FlashLayout): void {
  const { copiesData, ramEnd = RAM_END - MIN_STACK } = options;
  const groups = groupedByName(sections).sort(
    ([a], [b]) => SECTION_TYPES.indexOf(a.type) - SECTION_TYPES.indexOf(b.type) || a.width - b.width,
  );
  const isStored = (inputs: InputSection[]) =>
    inputs[0].type !== 'data' || (copiesData && inputs.some(({ hasBytes }) => hasBytes));
  const stored = groups.filter(isStored);
  const storedSize = stored.reduce((sum, inputs) => sum + roomFor(inputs), 0);
  let next = flashStart(storedSize, layout);
  let isFull = false;
  for (const inputs of groups) {
    const [{ name, range, type }] = inputs;
    const [size, alignment] = [sizeFrom(0, inputs), alignmentOf(inputs)];
    const storedAt = stored.includes(inputs) ? alignUp(next, alignment) : undefined;
    const start = type === 'data' ? layout.firstFit(RAM_START, size, alignment) : storedAt!;
    layout.place({ name, range, inputs, start, storedAt });
    if (storedAt !== undefined) next = storedAt + size;
    if (type === 'data' && start + size > ramEnd && !isFull) {
      isFull = true;
      const largest = inputs.reduce((most, input) => (input.size > most.size ? input : most));
      const advice = 'make tables const, or place variables in external RAM with a linker script';
      layout.fail(
        `the variables need ${grouped(start + size - ramEnd)} bytes more than internal RAM has: ${advice}`,
        largest.range,
      );
    }
  }
}
