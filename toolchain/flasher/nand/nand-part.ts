import { hexBytes } from '../../../base/hex';
import { DownloadError } from '../common/failure';

export const SMALL_PAGE = 512;
const MB = 0x100000;

/** The layout, in the words of the emulator's `nand-flash`. */
export interface NandGeometry {
  readonly dataBits: 8 | 16;
  readonly pageBytes: number;
  readonly spareBytes: number;
  readonly pagesPerBlock: number;
  readonly blocks: number;
}

export interface NandPart extends NandGeometry {
  readonly chipEnable: 0 | 1;
  readonly id: readonly number[];
}

/** The device codes that makers share for 3.3 V parts: with 8 data lines, with 16, and the megabytes. */
type Codes = readonly [narrow: number, wide: number, megabytes: number];
const SMALL_PAGE_PARTS: readonly Codes[] = [
  [0x73, 0x53, 16],
  [0x75, 0x55, 32],
  [0x76, 0x56, 64],
  [0x79, 0x74, 128],
];
const LARGE_PAGE_PARTS: readonly Codes[] = [
  [0xf2, 0xc2, 64],
  [0xf1, 0xc1, 128],
  [0xda, 0xca, 256],
  [0xdc, 0xcc, 512],
  [0xd3, 0xc3, 1024],
  [0xd5, 0xc5, 2048],
];

/** From what command 90H reads. A large-page part tells its layout in the fourth byte. Throws `DownloadError`. */
export function geometryOf(id: readonly number[], ifUnknown?: NandGeometry): NandGeometry {
  const [, device, , layout] = id;
  const find = (parts: readonly Codes[]) => parts.find(([narrow, wide]) => device === narrow || device === wide);
  const [small, large] = [find(SMALL_PAGE_PARTS), find(LARGE_PAGE_PARTS)];
  const codes = small ?? large;
  if (!codes) {
    if (ifUnknown) return ifUnknown;
    throw new DownloadError('unsupported-flash', `the NAND flash with the ID ${hexBytes(id)} is not known`, [
      'Describe it as a "nand-flash" on the board in tlcs900.json, with its "pageBytes" and "blocks".',
    ]);
  }
  const pageBytes = small ? SMALL_PAGE : 1024 << (layout & 3);
  const spareBytes = small ? 16 : (8 << ((layout >> 2) & 1)) * (pageBytes / SMALL_PAGE);
  const blockBytes = small ? 32 * SMALL_PAGE : 0x10000 << ((layout >> 4) & 3);
  const dataBits = device === codes[1] ? 16 : 8;
  return {
    dataBits,
    pageBytes,
    spareBytes,
    pagesPerBlock: blockBytes / pageBytes,
    blocks: (codes[2] * MB) / blockBytes,
  };
}
