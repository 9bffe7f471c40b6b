import { PNG } from 'pngjs';
import type { Picture } from '../emulator/peripherals/lcd/render';

const MAX_PIXELS = 2 ** 24;
/** Offsets in the header that every file starts with. */
const WIDTH_AT = 16;
const HEIGHT_AT = 20;

export function encodePng({ width, height, rgba }: Picture): Uint8Array {
  const png = new PNG({ width, height });
  png.data.set(rgba);
  return PNG.sync.write(png);
}

/** Undefined for anything but a PNG file of a sensible size. */
export function decodePng(bytes: Uint8Array): Picture | undefined {
  const buffer = Buffer.from(bytes);
  try {
    // A few bytes may claim any size.
    if (buffer.readUInt32BE(WIDTH_AT) * buffer.readUInt32BE(HEIGHT_AT) > MAX_PIXELS) return undefined;
    const { width, height, data } = PNG.sync.read(buffer);
    return { width, height, rgba: data };
  } catch {
    return undefined;
  }
}
