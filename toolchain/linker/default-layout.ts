import { RAM_START } from '../../chip/memory-map';
import { FULL_WIDTH, SECTION_TYPES, type InputSection } from '../object/sections';
import { alignmentOf, groupedByName, sizeFrom, type Layout } from './layout';

/** Where the boot ROM puts a downloaded program. */
export const PROGRAM_START = 0x3000;

/** With no script, all goes into internal RAM: code first, so that it starts at its first instruction. */
export function placeByDefault(sections: readonly InputSection[], layout: Layout): void {
  const groups = groupedByName(sections).sort(
    ([a], [b]) => SECTION_TYPES.indexOf(a.type) - SECTION_TYPES.indexOf(b.type),
  );
  let next = PROGRAM_START;
  for (const inputs of groups) {
    const [{ name, range, type, width }] = inputs;
    // Variables with 16-bit addresses go below the program, which may be longer than 64 KB.
    const isLow = type === 'data' && width < FULL_WIDTH;
    const start = layout.firstFit(isLow ? RAM_START : next, sizeFrom(0, inputs), alignmentOf(inputs));
    const { size } = layout.place({ name, range, inputs, start });
    if (!isLow) next = start + size;
  }
}
