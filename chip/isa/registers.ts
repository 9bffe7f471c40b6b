import type { Basis } from '../basis';

/** Operand size in bytes. */
export type Size = 1 | 2 | 4;

export const FLAG = { S: 0x80, Z: 0x40, H: 0x10, V: 0x04, N: 0x02, C: 0x01 } as const;
export const FLAG_BITS = FLAG.S | FLAG.Z | FLAG.H | FLAG.V | FLAG.N | FLAG.C;

// A register code is a byte address in the register file. These are the starts of its 16-byte rows.
export const BANKED_END = 0x40;
export const PREVIOUS_BANK = 0xd0;
export const CURRENT_BANK = 0xe0;
export const INDEX_REGISTERS = 0xf0;

export const REG = {
  A: 0xe0,
  XWA: 0xe0,
  XBC: 0xe4,
  XDE: 0xe8,
  XHL: 0xec,
  XIX: 0xf0,
  XIY: 0xf4,
  XIZ: 0xf8,
  XSP: 0xfc,
} as const;

export interface CpuRegister {
  /** Upper case. The previous bank is marked with `'`. */
  readonly name: string;
  readonly code: number;
  readonly size: Size;
}

function listRegisters(): CpuRegister[] {
  const list: CpuRegister[] = [];
  const add = (name: string, code: number, size: Size) => list.push({ name, code, size });
  const addRow = (row: number, prefix: string, suffix: string) =>
    ['WA', 'BC', 'DE', 'HL'].forEach((pair, index) => {
      const code = row + 4 * index;
      add(`X${pair}${suffix}`, code, 4);
      [prefix, 'Q'].forEach((half, upper) => {
        add(`${half}${pair}${suffix}`, code + 2 * upper, 2);
        add(`${half}${pair[1]}${suffix}`, code + 2 * upper, 1);
        add(`${half}${pair[0]}${suffix}`, code + 2 * upper + 1, 1);
      });
    });
  addRow(CURRENT_BANK, '', '');
  ['IX', 'IY', 'IZ', 'SP'].forEach((name, index) => {
    const code = INDEX_REGISTERS + 4 * index;
    add(`X${name}`, code, 4);
    ['', 'Q'].forEach((half, upper) => {
      add(`${half}${name}`, code + 2 * upper, 2);
      add(`${half}${name}L`, code + 2 * upper, 1);
      add(`${half}${name}H`, code + 2 * upper + 1, 1);
    });
  });
  addRow(PREVIOUS_BANK, '', "'");
  for (let bank = 0; bank < 4; bank++) addRow(16 * bank, 'R', String(bank));
  return list;
}

export const CPU_REGISTERS: readonly CpuRegister[] = listRegisters();
const spellingsOf = (name: string) => [name, name.toLowerCase(), name.replace("'", '`')];
const byName = new Map(CPU_REGISTERS.flatMap((register) => spellingsOf(register.name).map((name) => [name, register])));
const MAX_NAME_LENGTH = 'XWA0'.length;
const byCode = new Map(CPU_REGISTERS.map((register) => [register.code * 8 + register.size, register]));

/** In any case. A backquote also marks the previous bank. */
export function registerNamed(name: string): CpuRegister | undefined {
  return name.length > MAX_NAME_LENGTH ? undefined : (byName.get(name) ?? byName.get(name.toUpperCase()));
}

/** Undefined for the codes 40H-CFH and for a code that is not a multiple of the size. */
export function registerAt(code: number, size: number): CpuRegister | undefined {
  return byCode.get(code * 8 + size);
}

/** The register code that a 3-bit register field stands for. */
export function codeOfField(field: number, size: number): number {
  return CURRENT_BANK + (size === 1 ? (field >> 1) * 4 + (~field & 1) : field * 4);
}

/** The 3-bit field for a register, if it has one. */
export function fieldOfCode(code: number, size: number): number | undefined {
  for (let field = 0; field < 8; field++) if (codeOfField(field, size) === code) return field;
  return undefined;
}

/** Condition names by code; the first is the usual spelling. */
export const CONDITIONS: readonly (readonly string[])[] = [
  ['F'],
  ['LT'],
  ['LE'],
  ['ULE'],
  ['OV', 'PE'],
  ['MI', 'M'],
  ['Z', 'EQ'],
  ['C', 'ULT'],
  ['T'],
  ['GE'],
  ['GT'],
  ['UGT'],
  ['NOV', 'PO'],
  ['PL', 'P'],
  ['NZ', 'NE'],
  ['NC', 'UGE'],
];
export const ALWAYS = 8;

export const MICRO_DMA_CHANNELS = 8;

/** The codes of LDC follow the eight-channel TMP94C241: no page of this chip's data book gives them. */
export const CONTROL_REGISTER_BASIS: Basis = 'inferred';
export const CONTROL = { DMAS: 0x00, DMAD: 0x20, DMAC: 0x40, DMAM: 0x42, INTNEST: 0x7c } as const;

export const CONTROL_REGISTERS: readonly CpuRegister[] = [
  ...Array.from({ length: MICRO_DMA_CHANNELS }, (_, channel): CpuRegister[] => [
    { name: `DMAS${channel}`, code: CONTROL.DMAS + 4 * channel, size: 4 },
    { name: `DMAD${channel}`, code: CONTROL.DMAD + 4 * channel, size: 4 },
    { name: `DMAC${channel}`, code: CONTROL.DMAC + 4 * channel, size: 2 },
    { name: `DMAM${channel}`, code: CONTROL.DMAM + 4 * channel, size: 1 },
  ]).flat(),
  { name: 'INTNEST', code: CONTROL.INTNEST, size: 2 },
];

export const SR_FIXED_BITS = 0x8800;
export const SR_IFF_SHIFT = 12;
export const SR_BANK_SHIFT = 8;
