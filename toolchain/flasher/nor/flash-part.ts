import { hexDigits, hexH } from '../../../base/hex';
import { ADDRESS_SPACE, HIDDEN_FLASH } from '../../../chip/memory-map';
import type { AddressRange } from '../common/events';
import { DownloadError } from '../common/failure';
import { ATMEL, BOOT_SECTORS_KB, KNOWN_PARTS, miscountsSectors, SECTOR_KB, SST, type KnownPart } from './known-parts';

/** Word offsets in the CFI query structure. */
const CFI = {
  commandSet: 0x13,
  extended: 0x15,
  times: 0x1f,
  timeFactors: 0x23,
  size: 0x27,
  buffer: 0x2a,
  regions: 0x2c,
};
/** In AMD's extended table. */
const AMD = { version: 3, bootFlag: 0x0f, top: 3 };
const COMMAND_SETS: Record<number, 'intel' | 'amd' | undefined> = {
  1: 'intel',
  2: 'amd',
  3: 'intel',
  0x200: 'intel',
  0x701: 'amd',
};
/** The order of the typical times, and of the factors that give the longest. All are powers of two. */
const TIME = { wordMicros: 0, bufferMicros: 1, eraseMs: 2 };
const KB = 1024;
const SST_SECTOR_BYTES = 4 * KB;
const MAX_BUFFER_UNITS = 256;
const MAX_REGIONS = 8;
const MAX_MS = 120_000;
const SIZES = { least: 64 * KB, most: HIDDEN_FLASH };
const WITHOUT_CFI = { maxEraseMs: 15_000, maxUnitMs: 0.5 };

/** How a part is wired, and how it takes commands. */
export interface Dialect {
  /** Of the bus, in bytes. */
  readonly width: 1 | 2;
  /** Bytes from one command address to the next: 1 only on a part with no word mode. */
  readonly stride: 1 | 2;
  /** The two addresses of AMD's unlock cycles, in bytes. */
  readonly unlock: readonly [number, number];
}

/** What a part has said of itself. */
export interface Answers extends Dialect {
  /** The maker, then the device. Empty if it gave none. */
  readonly ids: readonly number[];
  /** By word address. */
  readonly cfi?: readonly number[];
}

/** What is erased as one. */
export interface EraseSector extends AddressRange {
  /** Where erase commands go: more than one place only where the part leaves its layout in doubt. */
  readonly eraseAt: readonly number[];
}

/** Enough to read a part. */
export interface FlashPart extends Dialect {
  /** Maker, device and size: fit for a file's name. */
  readonly id: string;
  readonly description: string;
  /** Of its highest copy in the address space: 0 from 16 MB on. Its bytes are named by this plus their offset. */
  readonly base: number;
  readonly size: number;
  /** How to change it, or why that is not known. */
  readonly writing: Writing | string;
}

export interface Writing {
  readonly commandSet: 'amd' | 'sst' | 'intel';
  readonly sectors: readonly EraseSector[];
  /** In units of the bus; 0 without a write buffer. */
  readonly bufferUnits: number;
  readonly maxEraseMs: number;
  readonly maxUnitMs: number;
}

interface Region {
  readonly count: number;
  readonly length: number;
}

const baseOf = (size: number) => Math.max(ADDRESS_SPACE - size, 0);
const bytesOf = (regions: readonly Region[]) => regions.reduce((sum, { count, length }) => sum + count * length, 0);
const sizesOf = (regions: readonly Region[]) =>
  regions.flatMap(({ count, length }) => new Array<number>(count).fill(length));

function laidOut(sizes: readonly number[], base: number): EraseSector[] {
  let next = base;
  return sizes.map((length) => {
    const address = next;
    next += length;
    return { address, length, eraseAt: [address] };
  });
}

/** Sectors that are right whichever end the boot sectors are at. */
function safeEitherWay(sizes: readonly number[], base: number): EraseSector[] {
  const [up, down] = [sizes, sizes.toReversed()].map(
    (order) => new Set(laidOut(order, base).map(({ address }) => address)),
  );
  const starts = [...new Set([...up, ...down])].sort((a, b) => a - b);
  const shared = starts.filter((address) => up.has(address) && down.has(address));
  const end = sizes.reduce((sum, size) => sum + size, base);
  return shared.map((address, index) => {
    const next = shared.at(index + 1) ?? end;
    return { address, length: next - address, eraseAt: starts.filter((at) => at >= address && at < next) };
  });
}

/**
 * Command 30H erases 4 KB, 8 KB or 64 KB, depending on the SST part and its revision. Keeping whole blocks, and erasing
 * at every 4 KB that is not yet blank, is right for all of them.
 */
function sstBlocks(size: number): EraseSector[] {
  const length = SECTOR_KB * KB;
  return laidOut(new Array<number>(size / length).fill(length), baseOf(size)).map((block) => ({
    ...block,
    eraseAt: Array.from({ length: length / SST_SECTOR_BYTES }, (_, index) => block.address + index * SST_SECTOR_BYTES),
  }));
}

export function idsText([maker, ...device]: readonly number[]): string {
  return `maker ${hexDigits(maker, 4)}, device ${device.map((id) => hexDigits(id, 4)).join(' ')}`;
}

function partOf(answers: Answers, size: number, layout: string, writing: Writing | string): FlashPart {
  const { ids, width, stride, unlock } = answers;
  const named = ids.length > 0 ? ids : [0, 0];
  return {
    width,
    stride,
    unlock,
    id: [...named.map((id) => hexDigits(id, 4)), `${size / KB}KB`].join('-'),
    description: `NOR flash of ${size / KB} KB (${idsText(named)})${width === 1 ? ' on an 8-bit bus' : ''}, ${layout}`,
    base: baseOf(size),
    size,
    writing,
  };
}

class QueryTable {
  constructor(readonly words: readonly number[]) {}

  get size(): number {
    return 2 ** this.words[CFI.size];
  }

  get regions(): Region[] {
    return Array.from({ length: Math.min(this.words[CFI.regions], MAX_REGIONS) }, (_, index) => {
      const at = CFI.regions + 1 + 4 * index;
      return { count: this.pair(at) + 1, length: 256 * this.pair(at + 2) };
    });
  }

  /** AMD's tables list the boot sectors first at whichever end they are, and say which only from version 1.1 on. */
  get bootEnd(): 'top' | 'as listed' | undefined {
    const extended = this.pair(CFI.extended);
    if (this.text(extended, 3) !== 'PRI' || !/^1[1-9]$/.test(this.text(extended + AMD.version, 2))) return undefined;
    return this.words[extended + AMD.bootFlag] === AMD.top ? 'top' : 'as listed';
  }

  pair(offset: number): number {
    return this.words[offset] | (this.words[offset + 1] << 8);
  }

  longest(time: number): number {
    return 2 ** (this.words[CFI.times + time] + this.words[CFI.timeFactors + time]);
  }

  private text(offset: number, length: number): string {
    return String.fromCharCode(...this.words.slice(offset, offset + length));
  }
}

/** The largest sectors are counted anew, to fill what the others leave. */
function recounted(regions: readonly Region[], size: number): Region[] {
  const largest = regions.reduce((a, b) => (b.length > a.length ? b : a));
  const count = Math.floor((size - bytesOf(regions)) / largest.length) + largest.count;
  return regions.map((region) => (region === largest && count > 0 ? { ...region, count } : region));
}

function sectorsOf(table: QueryTable, regions: readonly Region[], commandSet: string, maker: number): EraseSector[] {
  const [sizes, base] = [sizesOf(regions), baseOf(table.size)];
  if (commandSet === 'intel') return laidOut(sizes, base);
  // Atmel's extended table has a layout of its own, and some of its parts name the wrong end.
  const bootEnd = maker === ATMEL ? undefined : table.bootEnd;
  if (!bootEnd) return safeEitherWay(sizes, base);
  return laidOut(bootEnd === 'top' && sizes[0] < sizes[sizes.length - 1] ? sizes.reverse() : sizes, base);
}

function fromCfi(answers: Answers, table: QueryTable): FlashPart {
  const { ids, width } = answers;
  const { size } = table;
  const maker = ids[0] & 0xff;
  if (size < SIZES.least || size > SIZES.most) {
    throw unknownPart(answers, `its CFI table gives a size of ${size} bytes`);
  }
  const readOnly = (reason: string) => partOf(answers, size, 'which can only be read', reason);
  const commandSet = COMMAND_SETS[table.pair(CFI.commandSet)];
  if (!commandSet)
    return readOnly(`its command set, ${hexH(table.pair(CFI.commandSet), 4)}, is neither AMD's nor Intel's`);

  const hasBuffer = table.words[CFI.times + TIME.bufferMicros] > 0 && table.pair(CFI.buffer) > 1 && maker !== ATMEL;
  const bufferUnits = hasBuffer ? Math.min(2 ** table.pair(CFI.buffer) / width, MAX_BUFFER_UNITS) : 0;
  const unitMicros = Math.max(
    table.longest(TIME.wordMicros),
    hasBuffer ? table.longest(TIME.bufferMicros) / bufferUnits : 0,
  );
  const times = {
    bufferUnits,
    maxEraseMs: Math.min(table.longest(TIME.eraseMs), MAX_MS),
    maxUnitMs: Math.min(unitMicros, MAX_MS) / 1000,
  };
  const isSound = (all: readonly Region[]) => bytesOf(all) === size && all.every(({ length }) => length > 0);
  let { regions } = table;
  if (!isSound(regions) && maker === SST && commandSet === 'amd') {
    return partOf(answers, size, `blocks of ${SECTOR_KB} KB`, {
      ...times,
      commandSet: 'sst',
      sectors: sstBlocks(size),
    });
  }
  if (!isSound(regions) && regions.length > 0 && miscountsSectors(ids)) regions = recounted(regions, size);
  if (!isSound(regions)) return readOnly('the sectors in its CFI table do not add up to its size');
  const layout = `sectors ${regions.map(({ count, length }) => `${count} x ${length / KB} KB`).join(', ')}`;
  const sectors = sectorsOf(table, regions, commandSet, maker);
  const writing = {
    ...times,
    commandSet: maker === SST && commandSet === 'amd' ? 'sst' : commandSet,
    sectors,
  } as const;
  return partOf(answers, size, layout + (commandSet === 'intel' ? ", Intel's commands" : ''), writing);
}

function fromList(answers: Answers, { name, makers, sizeKB, boot }: KnownPart): FlashPart {
  const size = sizeKB * KB;
  const sizesKB = [
    ...(boot ? BOOT_SECTORS_KB : [SECTOR_KB]),
    ...new Array<number>(sizeKB / SECTOR_KB - 1).fill(SECTOR_KB),
  ];
  if (boot === 'top') sizesKB.reverse();
  const isSst = makers.includes(SST);
  const sectors = isSst
    ? sstBlocks(size)
    : laidOut(
        sizesKB.map((one) => one * KB),
        baseOf(size),
      );
  const writing = { ...WITHOUT_CFI, commandSet: isSst ? 'sst' : 'amd', sectors, bufferUnits: 0 } as const;
  return partOf(answers, size, `known by its ID as a ${name}`, writing);
}

export function unknownPart({ ids }: Answers, reason: string): DownloadError {
  const name = ids.length > 0 ? `the flash (${idsText(ids)})` : 'the flash';
  return new DownloadError('unsupported-flash', `${name} is not known, and was not changed: ${reason}`);
}

/** Undefined for a part that has no CFI table and is not in our list. Throws `DownloadError`. */
export function partFrom(answers: Answers): FlashPart | undefined {
  const { ids, cfi, width, stride } = answers;
  if (cfi) return fromCfi(answers, new QueryTable(cfi));
  const known = KNOWN_PARTS.find(
    ({ makers, device, byteWide = false }) =>
      makers.includes(ids[0] & 0xff) &&
      ids[1] === (width === 1 ? device & 0xff : device) &&
      byteWide === (stride === 1),
  );
  return known && fromList(answers, known);
}
