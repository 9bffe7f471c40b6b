import { hexDigits, hexH } from '../../../base/hex';
import { ADDRESS_SPACE } from '../../../chip/memory-map';
import type { AddressRange } from '../common/events';
import { DownloadError } from '../common/failure';

const AUTOSELECT_WORDS = 16;
/** Word offsets in the CFI query structure, and in AMD's extended table. */
const CFI = {
  mark: 0x10,
  commandSet: 0x13,
  extended: 0x15,
  times: 0x1f,
  timeFactors: 0x23,
  size: 0x27,
  buffer: 0x2a,
  regions: 0x2c,
};
const AMD = { commandSet: 2, version: 3, bootFlag: 0x0f, top: 3, longId: 0x7e };
/** The order of the typical times, and of the factors that give the longest. All are powers of two. */
const TIME = { wordMicros: 0, bufferMicros: 1, eraseMs: 2 };
const MAX_BUFFER_WORDS = 256;
const MAX_REGIONS = 8;
const MAX_MS = 120_000;

/** What is erased as one. */
export interface EraseSector extends AddressRange {
  /** Where erase commands go: more than one place only where the part leaves its layout in doubt. */
  readonly eraseAt: readonly number[];
}

export interface FlashPart {
  /** Maker, device and size: fit for a file's name. */
  readonly id: string;
  readonly description: string;
  /** Of its highest copy in the address space. */
  readonly base: number;
  /** As much of it as the address space holds. */
  readonly size: number;
  readonly sectors: readonly EraseSector[];
  /** 0 without a write buffer. */
  readonly bufferWords: number;
  readonly maxEraseMs: number;
  readonly maxWordMs: number;
}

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

/** From the loader's reply to `query`. Throws `DownloadError`. */
export function identifyFlash(reply: Uint8Array): FlashPart {
  const words = Array.from({ length: reply.length / 2 }, (_, index) => reply[2 * index] | (reply[2 * index + 1] << 8));
  const cfi = words.slice(AUTOSELECT_WORDS);
  const text = (offset: number, length: number) => String.fromCharCode(...cfi.slice(offset, offset + length));
  const pair = (offset: number) => cfi[offset] | (cfi[offset + 1] << 8);
  if (text(CFI.mark, 3) !== 'QRY') throw new DownloadError('no-flash', 'no flash answers the CFI query');
  if (pair(CFI.commandSet) !== AMD.commandSet) {
    const message = `the flash has command set ${hexH(pair(CFI.commandSet), 4)}, and the loader knows only AMD's (0002H)`;
    throw new DownloadError('unsupported-flash', message);
  }

  const fullSize = 2 ** cfi[CFI.size];
  const regions = Array.from({ length: Math.min(cfi[CFI.regions], MAX_REGIONS) }, (_, index) => {
    const at = CFI.regions + 1 + 4 * index;
    return { count: pair(at) + 1, length: 256 * pair(at + 2) };
  });
  const isWhole = regions.reduce((sum, { count, length }) => sum + count * length, 0) === fullSize;
  if (!isWhole || regions.some(({ length }) => length === 0)) {
    throw new DownloadError('unsupported-flash', "the sectors in the flash's CFI table do not add up to its size");
  }
  const size = Math.min(fullSize, ADDRESS_SPACE);
  const base = ADDRESS_SPACE - size;
  const sizes = regions.flatMap(({ count, length }) => new Array<number>(count).fill(length));
  // AMD's tables list the boot sectors first at whichever end they are, and say which only from version 1.1 on.
  const extended = pair(CFI.extended);
  const tellsEnd = text(extended, 3) === 'PRI' && text(extended + AMD.version, 2) >= '11';
  if (tellsEnd && cfi[extended + AMD.bootFlag] === AMD.top && sizes[0] < sizes[sizes.length - 1]) sizes.reverse();
  const sectors = (tellsEnd ? laidOut(sizes, base) : safeEitherWay(sizes, base)).filter(
    ({ address }) => address < ADDRESS_SPACE,
  );

  const longest = (time: number) => 2 ** (cfi[CFI.times + time] + cfi[CFI.timeFactors + time]);
  const hasBuffer = cfi[CFI.times + TIME.bufferMicros] > 0 && pair(CFI.buffer) > 1;
  const bufferWords = hasBuffer ? Math.min(2 ** (pair(CFI.buffer) - 1), MAX_BUFFER_WORDS) : 0;
  const ids = words.slice(0, 2).concat((words[1] & 0xff) === AMD.longId ? words.slice(0x0e, 0x10) : []);
  const [maker, ...device] = ids.map((id) => hexDigits(id, 4));
  const layout = regions.map(({ count, length }) => `${count} x ${length / 1024} KB`).join(', ');
  return {
    id: [maker, ...device, `${fullSize / 1024}KB`].join('-'),
    description: `NOR flash of ${fullSize / 1024} KB (maker ${maker}, device ${device.join(' ')}), sectors ${layout}`,
    base,
    size,
    sectors,
    bufferWords,
    maxEraseMs: Math.min(longest(TIME.eraseMs), MAX_MS),
    maxWordMs: Math.min(hasBuffer ? longest(TIME.bufferMicros) / bufferWords : longest(TIME.wordMicros), MAX_MS) / 1000,
  };
}
