import { KB } from '../../common/memory-settings';
import { eraseRegions, sectorsOf } from './geometry';
import type { NorFlashSettings } from './settings';

const ascii = (text: string) => Array.from(text, (letter) => letter.charCodeAt(0));
const word = (value: number) => [value & 0xff, value >> 8];
const exponent = (value: number) => (value === 0 ? 0 : Math.max(Math.ceil(Math.log2(value)), 1));

const QUERY_START = 0x10;
const AMD_TABLE_START = 0x40;
const AMD_COMMAND_SET = 2;
const X8_OR_X16 = 2;
/** The longest times are given as 2^3 times the typical ones. */
const MAX_TIME_LENGTH = 3;
const BOOT_FLAG = { bottom: 2, top: 3 };

/** By word address. */
export type IdentityTable = readonly (number | undefined)[];

/** No sector is protected, so word 02H reads 0 like all others. */
export function autoselectTable({ manufacturerId, deviceId }: NorFlashSettings): IdentityTable {
  const table = [manufacturerId, deviceId[0]];
  [table[0x0e], table[0x0f]] = deviceId.slice(1);
  return table;
}

/** The CFI query structure, and version 1.3 of AMD's primary extended table. */
export function queryTable(settings: NorFlashSettings): IdentityTable {
  const { sizeKB, writeBufferBytes, programUs, bufferProgramUs, sectorEraseMs, bootSectors } = settings;
  const regions = eraseRegions(settings);
  const times = [
    programUs,
    writeBufferBytes && bufferProgramUs,
    sectorEraseMs,
    sectorEraseMs * sectorsOf(settings).length,
  ];
  const query = [
    ...ascii('QRY'),
    ...word(AMD_COMMAND_SET),
    ...word(AMD_TABLE_START),
    ...[0, 0, 0, 0], // No alternate command set.
    ...[0x27, 0x36, 0, 0], // VCC from 2.7 V to 3.6 V, and no VPP.
    ...times.map(exponent),
    ...times.map((time) => time && MAX_TIME_LENGTH),
    exponent(sizeKB * KB),
    ...word(X8_OR_X16),
    ...word(exponent(writeBufferBytes)),
    regions.length,
    ...regions.flatMap(({ count, size }) => [...word(count - 1), ...word(size / 256)]),
  ];
  const amd = [
    ...ascii('PRI13'),
    0, // The unlock cycles need their addresses.
    2, // A suspended erase allows reading and programming.
    ...[0, 0, 0], // No sector protection.
    ...[0, 0, 0], // No simultaneous operation, burst mode or page mode.
    ...[0, 0], // No ACC supply.
    bootSectors ? BOOT_FLAG[bootSectors.at] : 0,
    1, // Programming can be suspended.
  ];
  const table = new Array<number | undefined>(AMD_TABLE_START);
  table.splice(QUERY_START, query.length, ...query);
  return [...table, ...amd];
}
