import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Chip } from '../../core/chip';
import { locateInArea, type FrameLayout, type PictureArea } from './layout';

/** What LCDCTL0.ALL0 and LCDMODE1.LDINV make of the data. */
export type LineEffect = 'none' | 'blank' | 'invert';

/** Copies what line `y` of the panel shows from display RAM into a frame's bytes. Columns stay in RAM's order. */
export function fetchLine(chip: Chip, layout: FrameLayout, y: number, frame: Uint8Array, effect: LineEffect): void {
  for (const area of layout.areas) {
    const row = y - area.top;
    if (row < 0 || row >= area.height) continue;
    const start = area.offset + row * area.lineBytes;
    const line = frame.subarray(start, start + area.lineBytes);
    if (effect === 'blank') line.fill(0);
    else if (layout.orientation.transposed) fetchColumn(chip, layout, area, row, line);
    else {
      const imageRow = layout.orientation.reverseRows ? area.height - 1 - row : row;
      chip.bus.peekInto(line, area.address + imageRow * area.stride, 'lcd');
    }
    if (effect === 'invert') for (let i = 0; i < line.length; i++) line[i] = ~line[i];
  }
}

function fetchColumn({ bus }: Chip, layout: FrameLayout, area: PictureArea, row: number, line: Uint8Array): void {
  const { address, length } = locateInArea(layout, area, 0, row);
  const step = layout.orientation.reverseRows ? -area.stride : area.stride;
  for (let x = 0; x < area.width; x++) {
    for (let i = 0; i < length; i++) line[x * length + i] = bus.peek((address + x * step + i) & ADDRESS_MASK, 'lcd');
  }
}
