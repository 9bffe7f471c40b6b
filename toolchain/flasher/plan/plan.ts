import { fromLittleEndian } from '../../../base/bytes';
import { addressH } from '../../../base/hex';
import { DOWNLOAD_END, DOWNLOAD_START, SAFE_END } from '../../../chip/boot';
import { RAM_END, VECTOR_TABLE } from '../../../chip/memory-map';
import { ERASED } from '../../images/formats/binary';
import type { Image, Segment } from '../../object/program';
import { byteAt, endOf } from '../../object/segments';
import type { DownloadPlan, Link, Step, WrittenRange } from '../common/events';
import { DownloadError } from '../common/failure';
import { spanOf } from '../common/spans';
import { ramBlockOf, type RamBlock } from './ram-block';
import { lengthOf, usbRecordsOf } from './records';

/** wIndex announces it (p.60). */
const MAX_USB_BYTES = 0xffff;

/** With more, the loader is quicker: it takes the pieces one by one. */
const MAX_PADDING = 0x2000;
const MIN_DUMP_BYTES = 0x10000;

const ROM_STEPS: Record<Link, Step[]> = {
  uart: ['connect', 'baud', 'records', 'sum'],
  usb: ['connect', 'records', 'result'],
};

const DOUBT: Record<Link, string> = {
  uart: 'one page of the data book allows only paragraph 0000H',
  usb: 'one page of the data book limits a USB download to 10 KB',
};

export interface PlanOptions {
  /** Also for a program that the boot ROM could take by itself. */
  readonly loader?: boolean;
  /** False leaves the loader running once all is written. */
  readonly start?: boolean;
  /** Every address is an offset in the flash, those of the internal memory too. A whole dump is known without this. */
  readonly offsets?: boolean;
}

export interface Job {
  readonly plan: DownloadPlan;
  /** What the boot ROM gets, if it needs no loader. */
  readonly block?: RamBlock;
  readonly ram: readonly Segment[];
  readonly flash: readonly Segment[];
  /** The entry point is the reset vector's. */
  readonly fromReset: boolean;
}

export function loaderSteps(link: Link): Step[] {
  return [...ROM_STEPS[link], 'loader', ...(link === 'uart' ? (['speed'] as const) : [])];
}

export function resetVectorOf(image: Image, table = VECTOR_TABLE): number | undefined {
  const bytes = [0, 1, 2].map((offset) => byteAt(image, table + offset));
  if (!bytes.every((byte) => byte !== undefined) || bytes.every((byte) => byte === ERASED)) return undefined;
  return fromLittleEndian(bytes);
}

/** The whole of a flash, from offset 0. No program starts at 0, where the SFRs are. */
export function isWholeFlash({ address, bytes: { length } }: Segment): boolean {
  return address === 0 && length >= MIN_DUMP_BYTES && (length > RAM_END || (length & (length - 1)) === 0);
}

const paddingIn = ({ ranges }: RamBlock) =>
  ranges.reduce((sum, { holds, length }) => sum + (holds === 'padding' ? length : 0), 0);

function refuseOutside(ram: readonly Segment[]): void {
  const outside = ram.find((segment) => segment.address < DOWNLOAD_START || endOf(segment) > DOWNLOAD_END);
  if (!outside) return;
  const area = spanOf(DOWNLOAD_START, DOWNLOAD_END - DOWNLOAD_START);
  const message = `the program has bytes at ${spanOf(outside.address, outside.bytes.length)}, outside the download area ${area}`;
  throw new DownloadError('bad-image', message, [
    'Move them into that area, or into external flash.',
    'If its addresses are offsets in the flash, add --offsets.',
  ]);
}

const rangesOf = (segments: readonly Segment[], memory: WrittenRange['memory']) =>
  segments.map(({ address, bytes }): WrittenRange => ({ address, length: bytes.length, memory, holds: 'program' }));

function directPlan(block: RamBlock, link: Link, entry: number): DownloadPlan {
  const warning =
    `the program goes past ${addressH(SAFE_END[link] - 1)}, which a real chip may refuse: ${DOUBT[link]}. ` +
    'The loader avoids that limit';
  const warnings = endOf(block) > SAFE_END[link] ? [warning] : [];
  return { ranges: block.ranges, steps: [...ROM_STEPS[link], 'start'], usesLoader: false, entry, warnings };
}

/** Throws `DownloadError` for an image that cannot be downloaded. */
export function prepareJob(image: Image, link: Link, options: PlanOptions = {}): Job {
  const { loader = false, start = true } = options;
  const segments = image.segments.filter(({ bytes }) => bytes.length > 0);
  if (segments.length === 0) throw new DownloadError('bad-image', 'the program has no bytes to download');
  const offsets = options.offsets === true || isWholeFlash(segments[0]);
  const ram = offsets ? [] : segments.filter(({ address }) => address < RAM_END);
  const flash = segments.slice(ram.length);
  refuseOutside(ram);
  const resetVector = resetVectorOf(
    image,
    isWholeFlash(segments[0]) ? VECTOR_TABLE % segments[0].bytes.length : VECTOR_TABLE,
  );
  const entry = start ? (resetVector ?? image.entry ?? ram.at(0)?.address) : undefined;
  const job = { ram, flash, fromReset: resetVector !== undefined };

  const block = !loader && flash.length === 0 && entry !== undefined && ramBlockOf(ram, entry);
  if (block && paddingIn(block) <= MAX_PADDING && (link === 'uart' || lengthOf(usbRecordsOf(block)) <= MAX_USB_BYTES)) {
    return { ...job, block, plan: directPlan(block, link, entry) };
  }
  const steps = loaderSteps(link);
  if (flash.length > 0) steps.push('identify', 'compare');
  steps.push('write', 'verify');
  if (entry !== undefined) steps.push('start');
  const isMixed = ram.length > 0 && flash.length > 0;
  const warnings = isMixed ? ['part of the program lies in RAM, and will be gone once the power is off'] : [];
  const ranges = [...rangesOf(ram, 'RAM'), ...rangesOf(flash, 'flash')];
  return { ...job, plan: { ranges, steps, usesLoader: true, entry, warnings } };
}

/** What a download would do. Throws `DownloadError` for an image that cannot be downloaded. */
export function planDownload(image: Image, link: Link, options?: PlanOptions): DownloadPlan {
  return prepareJob(image, link, options).plan;
}
