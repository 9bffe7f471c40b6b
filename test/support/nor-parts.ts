const QUICK = { type: 'nor-flash', sectorEraseMs: 2, programUs: 10, bufferProgramUs: 60 };
const SST = { ...QUICK, manufacturerId: 0xbf, sectorKB: 4, writeBufferBytes: 0 };
const INTEL = { ...QUICK, commandSet: 'intel', manufacturerId: 0x89 };
const NO_CFI = { ...QUICK, query: 'none', sectorKB: 64, writeBufferBytes: 0 };
const EIGHT_SMALL = new Array(8).fill(8);

/** As `nor-flash` settings, with short times. The faults of the CFI tables are those that Linux's drivers work around. */
export const NOR_PARTS = {
  'an AT49BV163, which claims a buffer': {
    ...QUICK,
    sizeKB: 2048,
    sectorKB: 64,
    manufacturerId: 0x1f,
    deviceId: [0x01c2],
    bootSectors: { at: 'top', sizesKB: EIGHT_SMALL },
    writeBufferBytes: 0,
    cfi: { '20h': 2, '2Ah': 2, '4Fh': 0 },
  },
  SST39VF1601: { ...SST, commandSet: 'sst', sizeKB: 2048, deviceId: [0x234b] },
  SST39VF3201B: { ...SST, commandSet: 'sst-b', sizeKB: 4096, deviceId: [0x235d] },
  SST38VF6401: {
    ...SST,
    commandSet: 'sst-b',
    query: 'at-55',
    sizeKB: 8192,
    sectorKB: 8,
    writeBufferBytes: 32,
    deviceId: [0x536b],
    cfi: { '2Fh': 0, '30h': 1 },
  },
  'SST39VF040, byte-wide and with no CFI': {
    ...SST,
    commandSet: 'sst',
    query: 'none',
    sizeKB: 512,
    dataBits: 8,
    byteWide: true,
    deviceId: [0xd7],
  },
  M29DW: { ...QUICK, query: 'at-555', sizeKB: 4096, sectorKB: 64, manufacturerId: 0x20, deviceId: [0x225e] },
  S29GL064N: { ...QUICK, sizeKB: 8192, sectorKB: 64, deviceId: [0x227e, 0x220c, 0x2201], cfi: { '2Dh': 0x3f } },
  S29GL032N: {
    ...QUICK,
    sizeKB: 4096,
    sectorKB: 64,
    deviceId: [0x227e, 0x221a, 0x2201],
    bootSectors: { at: 'top', sizesKB: EIGHT_SMALL },
    cfi: { '31h': 0x7e },
  },
  'Am29LV800BT, with no CFI': {
    ...NO_CFI,
    sizeKB: 1024,
    deviceId: [0x22da],
    bootSectors: { at: 'top', sizesKB: [16, 8, 8, 32] },
  },
  'Am29LV400BB in byte mode': {
    ...NO_CFI,
    sizeKB: 512,
    dataBits: 8,
    deviceId: [0x22ba],
    bootSectors: { at: 'bottom', sizesKB: [16, 8, 8, 32] },
  },
  'S29GL128 in byte mode': { ...QUICK, dataBits: 8 },
  '28F320J3': { ...INTEL, sizeKB: 4096, writeBufferBytes: 32, deviceId: [0x16], lockedSectors: [0, 5, 31] },
  '28F320J3 in byte mode': { ...INTEL, sizeKB: 4096, dataBits: 8, writeBufferBytes: 32, deviceId: [0x16] },
  '28F160C3T': {
    ...INTEL,
    sizeKB: 2048,
    sectorKB: 64,
    writeBufferBytes: 0,
    locks: 'volatile',
    deviceId: [0x88c2],
    bootSectors: { at: 'top', sizesKB: EIGHT_SMALL },
  },
};
