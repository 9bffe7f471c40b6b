import { KB } from '../../common/memory-settings';
import { commandAddressOf, eraseRegions, sectorsOf } from './geometry';
import { SST_BLOCK_KB, type NorFlashSettings } from './settings';

const ascii = (text: string) => Array.from(text, (letter) => letter.charCodeAt(0));
const word = (value: number) => [value & 0xff, value >> 8];
const exponent = (value: number) => (value === 0 ? 0 : Math.max(Math.ceil(Math.log2(value)), 1));

const QUERY_START = 0x10;
const EXTENDED_TABLE_START = 0x40;
const COMMAND_SET_IDS = { intel: 0x0001, amd: 0x0002, sst: 0x0701, 'sst-b': 0x0002 };
const INTERFACE = { x8: 0, x8OrX16: 2 };
/** The address bits that count in autoselect and the query. */
const IDENTITY_MASK = 0xff;
const LOCK_WORD = 2;
const INTEL_FEATURE = { suspend: 0x06, persistentLocks: 0x08, volatileLocks: 0x20 };
/** The longest times are given as 2^3 times the typical ones. */
const MAX_TIME_LENGTH = 3;
const BOOT_FLAG = { bottom: 2, top: 3 };

/** By word address. */
type IdentityTable = readonly (number | undefined)[];

function autoselectTable({ manufacturerId, deviceId }: NorFlashSettings): IdentityTable {
  const table = [manufacturerId, deviceId[0]];
  [table[0x0e], table[0x0f]] = deviceId.slice(1);
  return table;
}

/** Version 1.3 of AMD's primary extended table, or the start of Intel's. SST parts have none. */
function extendedTable({ commandSet, bootSectors, locks }: NorFlashSettings): number[] {
  if (commandSet === 'intel') {
    const features = INTEL_FEATURE.suspend | INTEL_FEATURE[`${locks}Locks`];
    return [...ascii('PRI11'), features, 0, 0, 0, 1, locks === 'volatile' ? 3 : 1, 0];
  }
  if (commandSet !== 'amd') return [];
  return [
    ...ascii('PRI13'),
    0, // The unlock cycles need their addresses.
    2, // A suspended erase allows reading and programming.
    ...[0, 0, 0], // No commands for sector protection.
    ...[0, 0, 0], // No simultaneous operation, burst mode or page mode.
    ...[0, 0], // No ACC supply.
    bootSectors ? BOOT_FLAG[bootSectors.at] : 0,
    1, // Programming can be suspended.
  ];
}

/** Intel lists the regions in address order. SST lists the whole part twice: as sectors, and as blocks. */
function listedRegions(settings: NorFlashSettings): { count: number; size: number }[] {
  const { commandSet, bootSectors, sizeKB } = settings;
  const regions = eraseRegions(settings);
  if (commandSet === 'intel') return bootSectors?.at === 'top' ? regions.reverse() : regions;
  return commandSet === 'amd' ? regions : [...regions, { count: sizeKB / SST_BLOCK_KB, size: SST_BLOCK_KB * KB }];
}

function queryTable(settings: NorFlashSettings): IdentityTable {
  const { sizeKB, programUs, bufferProgramUs, sectorEraseMs, commandSet } = settings;
  const writeBufferBytes = commandSet === 'sst' ? 0 : settings.writeBufferBytes;
  const regions = listedRegions(settings);
  const extended = extendedTable(settings);
  const times = [
    programUs,
    writeBufferBytes && bufferProgramUs,
    sectorEraseMs,
    sectorEraseMs * sectorsOf(settings).length,
  ];
  const query = [
    ...ascii('QRY'),
    ...word(COMMAND_SET_IDS[commandSet]),
    ...word(extended.length > 0 ? EXTENDED_TABLE_START : 0),
    ...[0, 0, 0, 0], // No alternate command set.
    ...[0x27, 0x36, 0, 0], // VCC from 2.7 V to 3.6 V, and no VPP.
    ...times.map(exponent),
    ...times.map((time) => time && MAX_TIME_LENGTH),
    exponent(sizeKB * KB),
    ...word(settings.byteWide ? INTERFACE.x8 : INTERFACE.x8OrX16),
    ...word(exponent(writeBufferBytes)),
    regions.length,
    ...regions.flatMap(({ count, size }) => [...word(count - 1), ...word(size / 256)]),
  ];
  const table = [...new Array<undefined>(EXTENDED_TABLE_START), ...extended];
  table.splice(QUERY_START, query.length, ...query);
  for (const [address, value] of Object.entries(settings.cfi ?? {})) table[parseInt(address, 16)] = value;
  return table;
}

/** What a part says of itself. */
export class Identity {
  private readonly ids: IdentityTable;
  private query: IdentityTable | undefined;

  constructor(private readonly settings: NorFlashSettings) {
    this.ids = autoselectTable(settings);
  }

  /** `lock` is that of the sector at the offset. */
  idWordAt(offset: number, lock: number): number {
    const index = commandAddressOf(offset, this.settings) & IDENTITY_MASK;
    return index === LOCK_WORD ? lock : (this.ids[index] ?? 0);
  }

  queryWordAt(offset: number): number {
    return (this.query ??= queryTable(this.settings))[commandAddressOf(offset, this.settings) & IDENTITY_MASK] ?? 0;
  }
}
