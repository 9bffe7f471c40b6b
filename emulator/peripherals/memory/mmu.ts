import { addressH } from '../../../base/hex';
import { ACCESS_TYPES, type AccessType } from '../../bus/route';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import { RejectedInput } from '../../core/io';
import type { SelectLine } from './select-lines';

export interface LocalWindow {
  readonly name: 'X' | 'Y' | 'Z';
  /** The window with its COMMON area. */
  readonly areaEnd: number;
  readonly start: number;
  readonly size: number;
  /** The banks are shared out evenly among these. */
  readonly selects: readonly SelectLine[];
  /** The chip-select block that the address must be in for one of `selects` to go low. Unverified. */
  readonly block: number;
}

/** p.205-207. */
export const LOCAL_WINDOWS: readonly LocalWindow[] = [
  { name: 'X', areaEnd: 0x400000, start: 0x200000, size: 0x200000, selects: ['CSXA', 'CSXB'], block: 3 },
  { name: 'Y', areaEnd: 0x800000, start: 0x400000, size: 0x200000, selects: [], block: 1 },
  { name: 'Z', areaEnd: 1 << 24, start: 0x800000, size: 0x400000, selects: ['CSZA', 'CSZB', 'CSZC', 'CSZD'], block: 2 },
];

/** The letters in the names of the bank registers (p.208). That vector reads use the read registers is unverified. */
const REGISTER_LETTERS: Record<AccessType, string> = {
  fetch: 'P',
  read: 'R',
  write: 'W',
  vector: 'R',
  lcd: 'L',
  'even DMA source': 'ES',
  'even DMA destination': 'ED',
  'odd DMA source': 'OS',
  'odd DMA destination': 'OD',
};

export interface Translation {
  readonly window: LocalWindow;
  /** Undefined in a COMMON area, and while banking is off. */
  readonly bank: number | undefined;
  /** On EA28-EA24 and A23-A0. */
  readonly physical: number;
  readonly select: SelectLine | undefined;
}

const BANKING_OFF = -1;
const BANK_BITS = 10;

const packed = (bank: number, window: number) => (bank - BANKING_OFF) << (BANK_BITS * window);

/** One window's part of what `Mmu.banksFor` gives; -1 while its banking is off. */
export function bankIn(banks: number, window: number): number {
  return ((banks >> (BANK_BITS * window)) & (2 ** BANK_BITS - 1)) + BANKING_OFF;
}

/** An index into `LOCAL_WINDOWS`, or -1. */
export function windowAt(address: number): number {
  return LOCAL_WINDOWS.findIndex(({ start, size }) => address >= start && address < start + size);
}

class BankRegister {
  constructor(
    private readonly enable: Field,
    readonly number: Field,
  ) {}

  get bank(): number {
    return this.bankIn(this.number.register.value);
  }

  bankIn(value: number): number {
    return this.enable.of(value) ? this.number.of(value) : BANKING_OFF;
  }
}

/** Bank switching through three windows (3.9). */
export class Mmu {
  /** By purpose, then in the order of the windows. */
  private readonly registers = new Map<AccessType, BankRegister[]>();

  constructor(chip: Chip) {
    for (const letters of new Set(Object.values(REGISTER_LETTERS))) {
      const accessTypes = ACCESS_TYPES.filter((accessType) => REGISTER_LETTERS[accessType] === letters);
      const registers = LOCAL_WINDOWS.map(({ name, start, size }) => {
        const sfr = chip.sfrs.register(`LOCAL${letters}${name}`);
        const register = new BankRegister(sfr.field(`L${name}E`), sfr.field(name));
        sfr.onWrite((_, previous) => {
          if (register.bank !== register.bankIn(previous)) chip.bus.switchBank(accessTypes, start, size);
        });
        return register;
      });
      for (const accessType of accessTypes) this.registers.set(accessType, registers);
    }
    chip.describe('MMU', () => this.describe());
  }

  /** 0 where no bank shows, else the bank's number plus 1. */
  viewAt(address: number, accessType: AccessType): number {
    for (let index = 0; index < LOCAL_WINDOWS.length; index++) {
      const { start, size } = LOCAL_WINDOWS[index];
      if (address >= start && address < start + size) return this.registers.get(accessType)![index].bank - BANKING_OFF;
    }
    return 0;
  }

  /** `banks` stands in for the registers. */
  translate(address: number, accessType: AccessType, banks = this.banksFor(accessType)): Translation {
    let index = 0;
    while (address >= LOCAL_WINDOWS[index].areaEnd) index++;
    const window = LOCAL_WINDOWS[index];
    const { start, size, selects } = window;
    const { number } = this.registers.get(accessType)![index];
    const bank = bankIn(banks, index);
    if (bank === BANKING_OFF || address < start || address >= start + size) {
      return { window, bank: undefined, physical: address, select: selects.at(0) };
    }
    const banksPerSelect = (1 << number.facts.width) / Math.max(selects.length, 1);
    const physical = (bank % banksPerSelect) * size + address - start;
    return { window, bank, physical, select: selects.at(Math.floor(bank / banksPerSelect)) };
  }

  /** The banks of all three windows as one number, which is 0 while banking is off. */
  banksFor(accessType: AccessType): number {
    const [x, y, z] = this.registers.get(accessType)!;
    return packed(x.bank, 0) | packed(y.bank, 1) | packed(z.bank, 2);
  }

  /** As `banksFor`, with one bank in the window of an address. Throws `RejectedInput` if there is no such bank. */
  banksWith(address: number, bank: number): number {
    const index = windowAt(address);
    if (index < 0) throw new RejectedInput(`${addressH(address)} is in no LOCAL window, so it has no banks`);
    const count = 1 << this.registers.get('read')![index].number.facts.width;
    if (bank >= count) throw new RejectedInput(`LOCAL-${LOCAL_WINDOWS[index].name} has the banks 0 to ${count - 1}`);
    return packed(bank, index);
  }

  private describe(): string[] {
    const lines = LOCAL_WINDOWS.flatMap(({ name, start }) =>
      ACCESS_TYPES.flatMap((accessType) => {
        const { bank, physical, select } = this.translate(start, accessType);
        if (bank === undefined || accessType === 'vector') return [];
        const target = `${addressH(physical)}${select ? ` on ${select}` : ''}`;
        return [`LOCAL-${name} at ${addressH(start)}, ${accessType}: bank ${bank} (${target})`];
      }),
    );
    return lines.length > 0 ? lines : ['No banking'];
  }
}
