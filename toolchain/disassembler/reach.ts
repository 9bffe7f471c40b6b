import { InputError } from '../../base/diagnostics';
import { decode } from '../../chip/isa/decode';
import type { Instruction } from '../../chip/isa/instruction';
import { ADDRESS_MASK, RAM_END } from '../../chip/memory-map';
import type { Dump } from '../images/dump';
import type { Image } from '../object/program';
import { endOf, segmentAt } from '../object/segments';

/** LOCAL-Z, the window through which the boot flash's banks are seen (p.207). */
export const Z_WINDOW = { start: 0x800000, size: 0x400000, banks: 128 } as const;
/** Code that is copied takes with it what a short jump reaches. */
const NEAR = 0x100;

/** A byte of the image, and the address that the CPU has it at. */
export interface Spot {
  readonly place: number;
  readonly address: number;
}

/** What is known on the way along a run of instructions. */
export interface Path extends Spot {
  /** The bank that LOCAL-Z fetches from, if this code has set it. */
  readonly bank?: number;
}

export const isInZWindow = (address: number) => address >= Z_WINDOW.start && address < Z_WINDOW.start + Z_WINDOW.size;

const placeOfOffset = (offset: number, dump?: Dump) => (dump ? dump.base + (offset % dump.size) : offset);

/** The places of one of the boot flash's banks in LOCAL-Z. */
export function rangeOfBank(bank: number, dump: Dump | undefined): { start: number; end: number } {
  const offset = bank * Z_WINDOW.size;
  if (dump && offset >= dump.size) {
    throw new InputError(`the flash has no bank ${bank}: its last is ${Math.ceil(dump.size / Z_WINDOW.size) - 1}`);
  }
  const start = placeOfOffset(offset, dump);
  return { start, end: start + Z_WINDOW.size };
}

/** An image as the CPU reaches it: through repeats of the flash, banks, and copies in RAM. */
export class Reach {
  /** Where the code at an address is stored, for code that does not run in place. Undefined if there are several. */
  private readonly copies = new Map<number, number | undefined>();

  constructor(
    readonly image: Image,
    private readonly dump: Dump | undefined,
  ) {}

  addCopy({ address, place }: Spot): void {
    if (address === place) return;
    this.copies.set(address, this.copies.has(address) && this.copies.get(address) !== place ? undefined : place);
  }

  /** The place of an address with no banking. Internal RAM hides the start of a dump. */
  plainPlaceOf(address: number): number | undefined {
    const isHidden = this.dump !== undefined && address < RAM_END;
    return address <= ADDRESS_MASK && !isHidden && segmentAt(this.image, address) ? address : undefined;
  }

  /** The place that code gets to by a jump or call. */
  placeOfTarget(target: number, from: Path): number | undefined {
    const within = (place: number | undefined) =>
      place !== undefined && segmentAt(this.image, place) ? place : undefined;
    const isMoved = from.place !== from.address;
    if (isInZWindow(target)) {
      if (isMoved && isInZWindow(from.address)) return within(from.place + target - from.address);
      if (from.bank !== undefined) {
        const isOfBootFlash = from.bank < Z_WINDOW.banks;
        return isOfBootFlash
          ? within(placeOfOffset(from.bank * Z_WINDOW.size + target - Z_WINDOW.start, this.dump))
          : undefined;
      }
    }
    if (isMoved && Math.abs(target - from.address) < NEAR) return within(from.place + target - from.address);
    return this.copies.has(target) ? this.copies.get(target) : this.plainPlaceOf(target);
  }

  /** Undefined where the bytes are no instruction, or run out. */
  instructionAt({ place, address }: Spot): Instruction | undefined {
    const segment = segmentAt(this.image, place);
    if (!segment || address > ADDRESS_MASK) return undefined;
    const decoded = decode((at) => segment.bytes[at - address + place - segment.address] ?? 0, address);
    return decoded.mnemonic && place + decoded.length <= endOf(segment) ? decoded : undefined;
  }

  /** Unsigned and little-endian. */
  valueAt(place: number, size: number): number | undefined {
    const segment = segmentAt(this.image, place);
    if (!segment || place + size > endOf(segment)) return undefined;
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 0x100 + segment.bytes[place - segment.address + i];
    return value;
  }
}
