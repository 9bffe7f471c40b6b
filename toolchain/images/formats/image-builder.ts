import { getOrAdd } from '../../../base/collections';
import { addressH, hexH } from '../../../base/hex';
import { ADDRESS_SPACE, IMAGE_SPACE } from '../../../chip/memory-map';
import type { Image, Segment } from '../../object/program';

/** Throws an `InputError` at the place that a reader has reached. */
export type Fail = (message: string) => never;

const PAGE_SIZE = 0x1000;
const EMPTY = -1;
const MAX_SEGMENTS = 200_000;
const MAX_BYTES_GIVEN = IMAGE_SPACE;

const emptyPage = () => new Int16Array(PAGE_SIZE).fill(EMPTY);

/** Bytes at consecutive addresses, with a part from each page. */
interface Run {
  readonly address: number;
  length: number;
  readonly parts: Int16Array[];
}

function joined({ address, length, parts }: Run): Segment {
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return { address, bytes };
}

/** Gathers a file's records, in any order, into sorted segments. */
export class ImageBuilder {
  private readonly pages = new Map<number, Int16Array>();
  private bytesGiven = 0;
  entry?: number;

  /** AS lets a later `org` write over earlier bytes; in other formats that is damage. */
  constructor(
    private readonly fail: Fail,
    private readonly laterBytesWin = false,
  ) {}

  add(start: number, bytes: ArrayLike<number>): void {
    if (start + bytes.length > IMAGE_SPACE) {
      this.fail(`data at ${addressH(start)} goes past the end of the largest flash, of 256 MB`);
    }
    this.bytesGiven += bytes.length;
    if (this.bytesGiven > MAX_BYTES_GIVEN) this.fail('the data is over the limit of 256 MB');
    let page!: Int16Array;
    for (let i = 0; i < bytes.length; i++) {
      const offset = (start + i) % PAGE_SIZE;
      if (i === 0 || offset === 0) page = getOrAdd(this.pages, start + i - offset, emptyPage);
      if (page[offset] !== EMPTY && page[offset] !== bytes[i] && !this.laterBytesWin) {
        this.fail(`address ${addressH(start + i)} is given twice, as ${hexH(page[offset])} and ${hexH(bytes[i])}`);
      }
      page[offset] = bytes[i];
    }
  }

  /** Tools write an entry of 0 to mean none; the SFRs are there. */
  setEntry(address: number): void {
    if (address >= ADDRESS_SPACE) this.fail(`the entry point ${addressH(address)} is past FFFFFFH, the last address`);
    if (address !== 0) this.entry = address;
  }

  finish(): Image {
    const runs: Run[] = [];
    for (const [base, page] of [...this.pages].sort(([a], [b]) => a - b)) {
      for (let start = 0, end; start < PAGE_SIZE; start = end + 1) {
        end = page.indexOf(EMPTY, start);
        if (end < 0) end = PAGE_SIZE;
        if (end === start) continue;
        let run = runs.at(-1);
        if (!run || run.address + run.length !== base + start) {
          if (runs.length === MAX_SEGMENTS) this.fail(`the data is in more than ${MAX_SEGMENTS} separate pieces`);
          runs.push((run = { address: base + start, length: 0, parts: [] }));
        }
        run.parts.push(page.subarray(start, end));
        run.length += end - start;
      }
    }
    const segments = runs.map(joined);
    return this.entry === undefined ? { segments } : { segments, entry: this.entry };
  }
}
