import { ADDRESS_MASK } from '../../../chip/memory-map';

/** Bits of red, green and blue, red lowest, by bits per pixel (p.545-550). */
export const COLOUR_BITS: Readonly<Record<number, readonly [number, number, number]>> = {
  8: [3, 3, 2],
  12: [4, 4, 4],
  16: [5, 6, 5],
  24: [8, 8, 8],
};

export interface Orientation {
  /** A line of the panel is a column of the image. */
  readonly transposed: boolean;
  /** The image's columns, and its rows, are taken from last to first. */
  readonly reverseColumns: boolean;
  readonly reverseRows: boolean;
}

/** The main picture or the sub picture. Its corner and size are in the panel's pixels. */
export interface PictureArea {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  /** Of the image's first pixel, and the bytes from one of its rows to the next. */
  readonly address: number;
  readonly stride: number;
  /** Where its lines are kept among a frame's bytes, and the size of each. */
  readonly offset: number;
  readonly lineBytes: number;
}

export interface LcdTiming {
  /** The LCP0 period, and the line period, in fSYS cycles. */
  readonly clockCycles: number;
  readonly lineCycles: number;
  readonly frameLines: number;
  /** Between LVSYNC and the picture. */
  readonly blankLines: number;
  /** States that the fetch of one line takes from the CPU. */
  readonly fetchStates: number;
}

/** All that is latched for one frame. */
export interface FrameLayout extends LcdTiming {
  /** The SFR table's text, for display only. */
  readonly mode: string;
  readonly bitsPerPixel: number;
  readonly width: number;
  readonly height: number;
  readonly orientation: Orientation;
  /** The main picture, then the sub picture if there is one. */
  readonly areas: readonly PictureArea[];
  readonly frameBytes: number;
}

/** Where a pixel is in display RAM: `bits` bits from bit `bit` of the `length` bytes at `address`. */
export interface PixelLocation {
  readonly address: number;
  readonly length: number;
  readonly bit: number;
  readonly bits: number;
}

/** `x` and `y` count from the area's corner. */
export function locateInArea(
  { orientation, bitsPerPixel }: FrameLayout,
  area: PictureArea,
  x: number,
  y: number,
): PixelLocation {
  const across = orientation.transposed ? [y, area.height] : [x, area.width];
  const down = orientation.transposed ? [x, area.width] : [y, area.height];
  const column = orientation.reverseColumns ? across[1] - 1 - across[0] : across[0];
  const row = orientation.reverseRows ? down[1] - 1 - down[0] : down[0];
  const bit = (column * bitsPerPixel) % 8;
  return {
    address: (area.address + row * area.stride + ((column * bitsPerPixel) >> 3)) & ADDRESS_MASK,
    length: Math.ceil((bit + bitsPerPixel) / 8),
    bit,
    bits: bitsPerPixel,
  };
}

export function locatePixel(layout: FrameLayout, x: number, y: number): PixelLocation | undefined {
  const covers = ({ left, top, width, height }: PictureArea) =>
    x >= left && x < left + width && y >= top && y < top + height;
  if (!Number.isInteger(x) || !Number.isInteger(y) || !covers(layout.areas[0])) return undefined;
  const area = layout.areas.filter(covers).at(-1)!;
  return locateInArea(layout, area, x - area.left, y - area.top);
}
