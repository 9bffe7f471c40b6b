import { addressH } from '../../../base/hex';
import { ADDRESS_SPACE, BOOT_ROM_END, BOOT_ROM_START, RAM_END } from '../../../chip/memory-map';
import { PAGE_SIZE } from '../../state/linear-memory';
import type { Destination, MemoryController } from './memory-controller';

/** Nothing but the smallest chip-select areas has an edge between multiples of this. */
const COARSE_STEP = BOOT_ROM_END - BOOT_ROM_START;
/** A mask with gaps makes a block repeat many times. */
const MAX_LINES = 24;

function describeDestination(controller: MemoryController, { area, bank, select, part }: Destination): string {
  const hasPin = select && controller.selects.hasPin(select);
  const path = [
    select ? `${select}${hasPin ? '' : ' (no pin)'}` : 'no block',
    ...(part && part === controller.selects.heldSelected ? ['P82 held low'] : []),
    ...(bank === undefined ? [] : [`bank ${bank}`]),
    `${8 * area.width}-bit`,
    `${area.read.first} states to read`,
    `${area.write.first} to write`,
    ...(area.read.usesWaitPin || area.write.usesWaitPin ? ['WAIT pin'] : []),
    ...(area.page ? [`${area.page.bytes}-byte pages`] : []),
  ];
  return `${part?.name ?? 'nothing'}: ${path.join(', ')}`;
}

function isAlike(a: Destination | undefined, b: Destination | undefined): boolean {
  return a?.area === b?.area && a?.bank === b?.bank && a?.select === b?.select && a?.part === b?.part;
}

/** The external address space as the CPU reads it, a line for each range. */
export function describeMap(controller: MemoryController): string[] {
  const fine = controller.areas.filter(({ enabled, compared }) => enabled && compared % COARSE_STEP !== 0);
  const stepAt = (address: number) =>
    fine.some(({ start, compared }) => ((address ^ start) & compared & -COARSE_STEP) === 0) ? PAGE_SIZE : COARSE_STEP;
  const ranges: { start: number; end: number; to: Destination | undefined }[] = [];
  for (let start = RAM_END; start < ADDRESS_SPACE && ranges.length <= MAX_LINES; start += stepAt(start)) {
    const to = controller.isInBootRom(start) ? undefined : controller.destinationOf(start, 'read');
    const end = start + stepAt(start);
    const last = ranges.at(-1);
    if (last && isAlike(last.to, to)) last.end = end;
    else ranges.push({ start, end, to });
  }
  return ranges.map(({ start, end, to }, index) => {
    if (index === MAX_LINES) return `and more from ${addressH(start)}`;
    return `${addressH(start)}-${addressH(end - 1)} ${to ? describeDestination(controller, to) : 'boot ROM'}`;
  });
}
