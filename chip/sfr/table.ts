import type { Basis } from '../basis';
import { RAW_BLOCKS, type RawField, type RawRegister } from './blocks';

export type Access = 'R' | 'W' | 'RW';

export interface SfrCode {
  readonly value: number;
  readonly meaning: string;
  readonly basis: Basis;
}

export interface SfrField {
  readonly name: string;
  /** The lowest bit. */
  readonly shift: number;
  readonly width: number;
  readonly access: Access;
  readonly doc: string;
  readonly basis: Basis;
  readonly codes: readonly SfrCode[];
  /** Values that must not be written. */
  readonly reserved: readonly number[];
  /** The field has no effect unless another field of the register holds this value. */
  readonly usedWhen?: { readonly field: string; readonly value: number };
}

export interface Sfr {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly block: string;
  readonly title: string;
  readonly address: number;
  /** In bytes: 1 to 4, but for the USB descriptor RAM. */
  readonly size: number;
  readonly reset: number | undefined;
  /** False where the data book prohibits read-modify-write instructions. */
  readonly rmw: boolean;
  readonly page: number | undefined;
  /** Of the address and the layout as a whole; a field or a code may be stronger or weaker. */
  readonly basis: Basis;
  readonly resetBasis: Basis;
  /** Which facts about the register are documented and which are not. */
  readonly note?: string;
  /** The only access sizes allowed, in bytes, where the register has a rule of its own. */
  readonly accessSizes?: readonly number[];
  /** Bits that must be written with a set value. */
  readonly fixedBits?: { readonly mask: number; readonly value: number };
  readonly fields: readonly SfrField[];
}

const RESERVED_MEANING = /^(reserved|not allowed)/;

const NONE: readonly never[] = [];

function codesFrom(raw: NonNullable<RawField['codes']>, fieldBasis: Basis): SfrCode[] {
  const codes: SfrCode[] = [];
  for (const key in raw) {
    const code = raw[key];
    if (typeof code === 'string') codes.push({ value: Number(key), meaning: code, basis: fieldBasis });
    else if (code) codes.push({ value: Number(key), meaning: code.meaning, basis: code.basis as Basis });
  }
  return codes;
}

/** Every start of the program runs this for each field, so it makes no list that it can do without. */
function fieldFrom(raw: RawField, registerBasis: Basis): SfrField {
  const { bits } = raw;
  const high = parseInt(bits);
  const low = parseInt(bits.slice(bits.indexOf(':') + 1));
  const basis = (raw.basis as Basis | undefined) ?? registerBasis;
  const codes = raw.codes ? codesFrom(raw.codes, basis) : NONE;
  const reserved = raw.codes
    ? codes.filter(({ meaning }) => RESERVED_MEANING.test(meaning)).map(({ value }) => value)
    : NONE;
  return {
    name: raw.name,
    shift: low,
    width: high - low + 1,
    access: raw.access as Access,
    doc: raw.doc,
    basis,
    codes,
    reserved: raw.reserved ? [...reserved, ...raw.reserved] : reserved,
    usedWhen: raw.usedWhen,
  };
}

function registerFrom(raw: RawRegister, block: string): Sfr {
  const basis = raw.basis as Basis;
  return {
    name: raw.name,
    aliases: raw.aliases ?? NONE,
    block,
    title: raw.title,
    address: Number(raw.address),
    size: raw.size,
    reset: raw.reset === undefined ? undefined : Number(raw.reset),
    rmw: raw.rmw,
    page: raw.page,
    basis,
    resetBasis: (raw.resetBasis as Basis | undefined) ?? basis,
    note: raw.note,
    accessSizes: raw.accessSizes,
    fixedBits: raw.fixedBits && { mask: Number(raw.fixedBits.mask), value: Number(raw.fixedBits.value) },
    fields: raw.fields.map((field) => fieldFrom(field, basis)),
  };
}

export const SFRS: readonly Sfr[] = RAW_BLOCKS.flatMap(({ block, registers }) =>
  registers.map((register) => registerFrom(register, block)),
);

const byName = new Map<string, Sfr>();
for (const sfr of SFRS) {
  byName.set(sfr.name.toUpperCase(), sfr);
  for (const alias of sfr.aliases) byName.set(alias.toUpperCase(), sfr);
}

/** Where two registers share an address, the one with no bits of the `opposite` access wins. */
function addressMap(opposite: Access): Map<number, Sfr> {
  const map = new Map<number, Sfr>();
  for (const sfr of SFRS) {
    for (let address = sfr.address; address < sfr.address + sfr.size; address++) {
      if (!map.has(address) || accessMask(sfr, opposite) === 0) map.set(address, sfr);
    }
  }
  return map;
}

const byAddress = { read: addressMap('W'), write: addressMap('R') };

/** By name or alias, in any case. */
export function sfrNamed(name: string): Sfr | undefined {
  return byName.get(name.toUpperCase());
}

/** The register that holds the byte at an address. 1243H is SBISR when read and SBICR2 when written. */
export function sfrAt(address: number, direction: 'read' | 'write' = 'read'): Sfr | undefined {
  return byAddress[direction].get(address);
}

export function fieldNamed(sfr: Sfr, name: string): SfrField | undefined {
  return sfr.fields.find((field) => field.name.toUpperCase() === name.toUpperCase());
}

export function fieldMask(field: SfrField): number {
  return ((2 ** field.width - 1) << field.shift) >>> 0;
}

export function fieldValue(field: SfrField, registerValue: number): number {
  return (registerValue & fieldMask(field)) >>> field.shift;
}

export function withFieldValue(field: SfrField, registerValue: number, value: number): number {
  const mask = fieldMask(field);
  return ((registerValue & ~mask) | ((value << field.shift) & mask)) >>> 0;
}

export function codeOf(field: SfrField, value: number): SfrCode | undefined {
  return field.codes.find((code) => code.value === value);
}

/** False when the rest of the register's value switches the field off, as timer mode does to the PWM period. */
export function fieldInUse(sfr: Sfr, { usedWhen }: SfrField, registerValue: number): boolean {
  if (usedWhen === undefined) return true;
  const selector = fieldNamed(sfr, usedWhen.field);
  return selector === undefined || fieldValue(selector, registerValue) === usedWhen.value;
}

/** `7` or `7:4`. */
export function fieldBits({ shift, width }: SfrField): string {
  return width === 1 ? `${shift}` : `${shift + width - 1}:${shift}`;
}

/** The bits of a register whose access is one of those given. */
export function accessMask(sfr: Sfr, ...accesses: Access[]): number {
  return (
    sfr.fields.reduce((mask, field) => (accesses.includes(field.access) ? mask | fieldMask(field) : mask), 0) >>> 0
  );
}
