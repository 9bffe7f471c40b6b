import { COLOUR_BITS, type FrameLayout } from './layout';

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Four bytes a pixel, line by line from the top left. */
  readonly rgba: Uint8Array;
}

const OPAQUE = 255;

/** From the value of a component of so many bits to 0-255. */
function intensities(bits: number): Uint8Array {
  const top = 2 ** bits - 1;
  return Uint8Array.from({ length: top + 1 }, (_, value) => Math.round((value * 255) / top));
}

/** Turns a frame's bytes into colours. A line is one little-endian stream of bits (p.542-550). */
export function render(layout: FrameLayout, frame: Uint8Array, invertGreys: boolean): Picture {
  const { width, height, bitsPerPixel, orientation } = layout;
  const isGrey = !(bitsPerPixel in COLOUR_BITS);
  const bits = isGrey ? [bitsPerPixel, bitsPerPixel, bitsPerPixel] : COLOUR_BITS[bitsPerPixel];
  const [greenShift, blueShift] = isGrey ? [0, 0] : [bits[0], bits[0] + bits[1]];
  const [red, green, blue] = bits.map(intensities).map((table) => (isGrey && invertGreys ? table.reverse() : table));
  const mirrored = orientation.reverseColumns && !orientation.transposed;
  const rgba = new Uint8Array(4 * width * height);

  for (const area of layout.areas) {
    const columns = Math.min(area.width, width - area.left);
    for (let row = 0; row < Math.min(area.height, height - area.top); row++) {
      const line = area.offset + row * area.lineBytes;
      let to = 4 * ((area.top + row) * width + area.left);
      for (let x = 0; x < columns; x++) {
        const bit = (mirrored ? area.width - 1 - x : x) * bitsPerPixel;
        const at = line + (bit >> 3);
        const value = (frame[at] | (frame[at + 1] << 8) | (frame[at + 2] << 16)) >> (bit & 7);
        rgba[to++] = red[value & (red.length - 1)];
        rgba[to++] = green[(value >> greenShift) & (green.length - 1)];
        rgba[to++] = blue[(value >> blueShift) & (blue.length - 1)];
        rgba[to++] = OPAQUE;
      }
    }
  }
  return { width, height, rgba };
}
