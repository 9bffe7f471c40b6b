const MAKER = { amd: 0x01, fujitsu: 0x04, st: 0x20, amic: 0x37, toshiba: 0x98, sst: 0xbf, macronix: 0xc2 };

export const SST = MAKER.sst;
export const ATMEL = 0x1f;

/** A part with AMD's commands that may have no CFI table, and is known by its ID. */
export interface KnownPart {
  readonly name: string;
  readonly makers: readonly number[];
  /** In word mode. Byte mode shows its low byte. */
  readonly device: number;
  readonly sizeKB: number;
  /** The sectors at one end, from that end inwards. All others have 64 KB. */
  readonly boot?: 'top' | 'bottom';
  /** It has only 8 data lines. */
  readonly byteWide?: boolean;
}

export const BOOT_SECTORS_KB = [16, 8, 8, 32];
export const SECTOR_KB = 64;

const SECOND_SOURCES = [MAKER.amd, MAKER.fujitsu, MAKER.macronix];

function bootPair(name: string, makers: number[], top: number, bottom: number, sizeKB: number): KnownPart[] {
  return [
    { name: `${name}T`, makers, device: top, sizeKB, boot: 'top' },
    { name: `${name}B`, makers, device: bottom, sizeKB, boot: 'bottom' },
  ];
}

const byteWide = (name: string, makers: number[], device: number, sizeKB: number): KnownPart => ({
  name,
  makers,
  device,
  sizeKB,
  byteWide: true,
});

/** The IDs and sizes agree with the lists of U-Boot's flash drivers. */
export const KNOWN_PARTS: readonly KnownPart[] = [
  ...bootPair('29LV400', SECOND_SOURCES, 0x22b9, 0x22ba, 512),
  ...bootPair('29LV800', SECOND_SOURCES, 0x22da, 0x225b, 1024),
  ...bootPair('29LV160', SECOND_SOURCES, 0x22c4, 0x2249, 2048),
  ...bootPair('29F800', SECOND_SOURCES, 0x22d6, 0x2258, 1024),
  ...bootPair('TC58FV160', [MAKER.toshiba], 0x00c2, 0x0043, 2048),
  { name: 'SST39VF200A', makers: [SST], device: 0x2789, sizeKB: 256 },
  { name: 'SST39VF400A', makers: [SST], device: 0x2780, sizeKB: 512 },
  { name: 'SST39VF800A', makers: [SST], device: 0x2781, sizeKB: 1024 },
  { name: 'SST39VF160', makers: [SST], device: 0x2782, sizeKB: 2048 },
  byteWide('SST39VF512', [SST], 0xd4, 64),
  byteWide('SST39VF010', [SST], 0xd5, 128),
  byteWide('SST39VF020', [SST], 0xd6, 256),
  byteWide('SST39VF040', [SST], 0xd7, 512),
  byteWide('SST39SF010A', [SST], 0xb5, 128),
  byteWide('SST39SF020A', [SST], 0xb6, 256),
  byteWide('29LV040', [MAKER.amd, MAKER.macronix], 0x4f, 512),
  byteWide('29F040', [MAKER.amd], 0xa4, 512),
  byteWide('M29W040B', [MAKER.st], 0xe3, 512),
  byteWide('A29L040', [MAKER.amic], 0x92, 512),
];

/** The S29GL032N and S29GL064N, by the low bytes of their last two ID words. Some miscount their large sectors. */
export function miscountsSectors([maker, , second = 0, third = 0]: readonly number[]): boolean {
  return maker === MAKER.amd && [0x0c01, 0x1301, 0x1a00, 0x1a01].includes(((second & 0xff) << 8) | (third & 0xff));
}
