import type { Basis } from '../basis';
import { RAW_BLOCKS, type RawCode, type RawField, type RawRegister } from './blocks';
import { SETTING_TYPES, type Setting, type SettingType } from './settings';

export type Access = 'R' | 'W' | 'RW';

export interface SfrCode {
  readonly value: number;
  /** For people. Behaviour comes from `setting`. */
  readonly meaning: string;
  /** Earlier wordings, which project files may still name. */
  readonly formerly?: readonly string[];
  /** What the code selects. Read it with `settingOf`. */
  readonly setting?: unknown;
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
  readonly settingType?: SettingType;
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

const NONE: readonly never[] = [];

function checkSetting({ name, settingType, reserved }: RawField, value: number, setting: unknown): void {
  const isValid =
    settingType === undefined || reserved?.includes(value)
      ? setting === undefined
      : Object.hasOwn(SETTING_TYPES, settingType) &&
        (setting === null || SETTING_TYPES[settingType as SettingType](setting));
  if (!isValid) throw new Error(`the SFR table: the setting of code ${value} of ${name} does not fit its settingType`);
}

function codesFrom(field: RawField, fieldBasis: Basis): SfrCode[] {
  const codes: SfrCode[] = [];
  for (const key in field.codes) {
    const raw = field.codes[key]!;
    const {
      meaning,
      setting,
      formerly,
      basis = fieldBasis,
    }: RawCode = typeof raw === 'string' ? { meaning: raw } : raw;
    checkSetting(field, Number(key), setting);
    codes.push({ value: Number(key), meaning, formerly, setting: setting ?? undefined, basis: basis as Basis });
  }
  return codes;
}

/** Every start of the program runs this for each field, so it makes no list that it can do without. */
function fieldFrom(raw: RawField, registerBasis: Basis): SfrField {
  const { bits } = raw;
  const high = parseInt(bits);
  const low = parseInt(bits.slice(bits.indexOf(':') + 1));
  const basis = (raw.basis as Basis | undefined) ?? registerBasis;
  return {
    name: raw.name,
    shift: low,
    width: high - low + 1,
    access: raw.access as Access,
    doc: raw.doc,
    basis,
    settingType: raw.settingType as SettingType | undefined,
    codes: raw.codes ? codesFrom(raw, basis) : NONE,
    reserved: raw.reserved ?? NONE,
    usedWhen: raw.usedWhen,
  };
}

/** Throws if a code's setting is missing or of the wrong type. */
export function registerFrom(raw: RawRegister, block: string): Sfr {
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
function addressMap(sfrs: readonly Sfr[], opposite: Access): Map<number, Sfr> {
  const map = new Map<number, Sfr>();
  for (const sfr of sfrs) {
    for (let address = sfr.address; address < sfr.address + sfr.size; address++) {
      if (!map.has(address) || accessMask(sfr, opposite) === 0) map.set(address, sfr);
    }
  }
  return map;
}

/** As `sfrAt`, for a table with corrections. */
export function sfrFinderFor(sfrs: readonly Sfr[]): (address: number, direction?: 'read' | 'write') => Sfr | undefined {
  const byAddress = { read: addressMap(sfrs, 'W'), write: addressMap(sfrs, 'R') };
  return (address, direction = 'read') => byAddress[direction].get(address);
}

/** By name or alias, in any case. */
export function sfrNamed(name: string): Sfr | undefined {
  return byName.get(name.toUpperCase());
}

/** The register that holds the byte at an address. 1243H is SBISR when read and SBICR2 when written. */
export const sfrAt = sfrFinderFor(SFRS);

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

/** What a code selects; undefined for a reserved or unknown one. */
export function settingOf<Type extends SettingType>(
  field: SfrField,
  type: Type,
  value: number,
): Setting<Type> | undefined {
  if (field.settingType !== type) throw new Error(`the codes of ${field.name} do not select ${type}`);
  return codeOf(field, value)?.setting as Setting<Type> | undefined;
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
