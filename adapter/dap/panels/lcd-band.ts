import { deflateRawSync } from 'node:zlib';
import type { Picture } from '../../../emulator/peripherals/lcd/render';
import type { Band } from '../../../webviews/lcd/messages';

/** The lines that differ from those shown. Under SSH or WSL a frame crosses a network, so it is kept small. */
export function changedBand({ width, height, rgba }: Picture, shown: Picture | undefined): Band | undefined {
  const lines = (pixels: Uint8Array, from: number, to: number) => pixels.subarray(4 * width * from, 4 * width * to);
  let [top, bottom] = [0, height];
  if (shown?.width === width && shown.height === height) {
    const isSame = (y: number) => Buffer.compare(lines(rgba, y, y + 1), lines(shown.rgba, y, y + 1)) === 0;
    while (top < bottom && isSame(top)) top++;
    while (top < bottom && isSame(bottom - 1)) bottom--;
  }
  if (top === bottom) return undefined;
  return { top, deflated: deflateRawSync(lines(rgba, top, bottom), { level: 4 }).toString('base64') };
}
