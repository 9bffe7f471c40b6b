import adc from './adc.json';
import clock from './clock.json';
import dmac from './dmac.json';
import i2s from './i2s.json';
import intc from './intc.json';
import lcdc from './lcdc.json';
import mac from './mac.json';
import memc from './memc.json';
import mld from './mld.json';
import mmu from './mmu.json';
import ndfc from './ndfc.json';
import pmc from './pmc.json';
import ports from './ports.json';
import rtc from './rtc.json';
import sbi from './sbi.json';
import sdramc from './sdramc.json';
import sio from './sio.json';
import spic from './spic.json';
import tmra from './tmra.json';
import tmrb from './tmrb.json';
import tsi from './tsi.json';
import usb from './usb.json';
import wdt from './wdt.json';

export interface RawCode {
  meaning: string;
  /** Of the field's `settingType`; null where the data book gives the code no function. */
  setting?: unknown;
  basis?: string;
  formerly?: string[];
}

export interface RawField {
  name: string;
  /** `7` or `7:4`. */
  bits: string;
  access: string;
  doc: string;
  /** Only where it differs from the register's; likewise for a code and its field. */
  basis?: string;
  settingType?: string;
  codes?: Record<string, string | RawCode | undefined>;
  /** Values that must not be written. */
  reserved?: number[];
  usedWhen?: { field: string; value: number };
}

export interface RawRegister {
  name: string;
  aliases?: string[];
  title: string;
  address: string;
  size: number;
  /** Absent where the value after reset is undefined or unknown. */
  reset?: string;
  rmw: boolean;
  page?: number;
  basis: string;
  /** Only where it differs from the register's. */
  resetBasis?: string;
  note?: string;
  accessSizes?: number[];
  fixedBits?: { mask: string; value: string };
  fields: RawField[];
}

/** In the order of the data book's chapters. */
// prettier-ignore
export const RAW_BLOCKS: readonly { block: string; registers: RawRegister[] }[] = [
  clock, intc, dmac, ports, memc, mmu, sdramc, ndfc, tmra, tmrb, sio, sbi,
  usb, spic, i2s, lcdc, tsi, rtc, mld, adc, wdt, pmc, mac,
];
