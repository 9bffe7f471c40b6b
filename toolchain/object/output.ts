import type { SourceRange } from '../../base/diagnostics';
import { LIMITS, overLimit } from '../errors/limits';
import { ByteBuffer, copyBytes } from './byte-buffer';
import type { Annotation, LineRecord, Segment, SourceLine } from './program';
import { ReusedList } from './reused-list';

type WritableRecord = { -readonly [Key in keyof LineRecord]: LineRecord[Key] };

export function blankRecord(): WritableRecord {
  return { file: '', line: 0, address: 0, length: 0, kind: 'code', expandedFrom: undefined, storedAt: undefined };
}

/** Bytes that were given one after another. */
interface Run {
  address: number;
  offset: number;
  length: number;
  /** The index of its first line record. */
  firstLine: number;
}

export interface Overlap {
  readonly address: number;
  readonly earlier: SourceLine;
  readonly later: SourceLine;
}

/** The labels and annotations between one record and the next. */
interface Gap {
  readonly address: number;
  readonly records: number;
  hasLabel: boolean;
  /** The `labelsAfter` of each. */
  readonly annotations: string[][];
}

/** Each label is noted in each annotation before it, which a `rept` of both must not make quadratic. */
const MAX_IN_A_GAP = 100;

const noGap = (): Gap => ({ address: -1, records: 0, hasLabel: false, annotations: [] });

/** What the current pass gives. */
export class BuildOutput {
  annotations: Annotation[] = [];
  entry: number | undefined;
  private readonly buffer = new ByteBuffer();
  private readonly records = new ReusedList(blankRecord);
  private readonly runs = new ReusedList<Run>(() => ({ address: 0, offset: 0, length: 0, firstLine: 0 }));
  private gap = noGap();

  startPass(): void {
    this.annotations = [];
    this.entry = undefined;
    this.buffer.length = 0;
    this.records.restart();
    this.runs.restart();
    this.gap = noGap();
  }

  get lines(): readonly LineRecord[] {
    return this.records.all();
  }

  /** `address` is where the bytes are stored; the record says where they run. */
  write(address: number, bytes: Uint8Array, length: number, record?: LineRecord): void {
    if (record) this.record(record);
    const { last } = this.runs;
    if (last && last.address + last.length === address) last.length += length;
    else this.startRun(address, length);
    this.buffer.append(bytes, length);
  }

  private startRun(address: number, length: number): void {
    const run = this.runs.add();
    run.address = address;
    run.offset = this.buffer.length;
    run.length = length;
    run.firstLine = this.records.length - 1;
  }

  /** Copies the record. Data that one line gives again and again, as in `rept`, has one. */
  record({ file, line, address, length, kind, expandedFrom, storedAt }: LineRecord): void {
    const { last } = this.records;
    const isSameLine = last?.line === line && last.file === file && last.expandedFrom === expandedFrom;
    if (
      isSameLine &&
      kind !== 'code' &&
      last.kind === kind &&
      last.address + last.length === address &&
      (last.storedAt ?? last.address) + last.length === (storedAt ?? address)
    ) {
      last.length += length;
      return;
    }
    const copy = this.records.add();
    copy.file = file;
    copy.line = line;
    copy.address = address;
    copy.length = length;
    copy.kind = kind;
    copy.expandedFrom = expandedFrom;
    copy.storedAt = storedAt;
    this.checkCount();
  }

  annotate(
    { file, line, column }: SourceRange,
    text: string,
    address: number,
    storedAt: number,
    expandedFrom: Annotation['expandedFrom'],
  ): void {
    const gap = this.gapAt(address);
    const labelsAfter: string[] = [];
    if (gap.annotations.length < MAX_IN_A_GAP) gap.annotations.push(labelsAfter);
    const { records: recordsBefore, hasLabel: followsLabel } = gap;
    this.annotations.push({
      file,
      line,
      column,
      text,
      address,
      ...(storedAt === address ? {} : { storedAt }),
      expandedFrom,
      recordsBefore,
      followsLabel,
      labelsAfter,
    });
    this.checkCount();
  }

  label(name: string, address: number): void {
    const gap = this.gapAt(address);
    gap.hasLabel = true;
    for (const labelsAfter of gap.annotations) if (labelsAfter.length < MAX_IN_A_GAP) labelsAfter.push(name);
  }

  private gapAt(address: number): Gap {
    const records = this.records.length;
    if (this.gap.address !== address || this.gap.records !== records) {
      this.gap = { address, records, hasLabel: false, annotations: [] };
    }
    return this.gap;
  }

  private checkCount(): void {
    if (this.records.length + this.annotations.length > LIMITS.lineRecords)
      throw overLimit('too many lines give output', LIMITS.lineRecords);
  }

  /** Ask only when the pass has ended. */
  private get sortedRuns(): Run[] {
    return this.runs.all().sort((a, b) => a.address - b.address);
  }

  /** Where two runs overlap, the later one's bytes stand. */
  segments(): Segment[] {
    const segments: Segment[] = [];
    const runs = this.sortedRuns;
    for (let first = 0, next; first < runs.length; first = next) {
      const { address } = runs[first];
      let end = address;
      for (next = first; next < runs.length && runs[next].address <= end; next++)
        end = Math.max(end, runs[next].address + runs[next].length);
      const bytes = new Uint8Array(end - address);
      for (const run of runs.slice(first, next).sort((a, b) => a.offset - b.offset))
        copyBytes(this.buffer.bytes, run.offset, run.length, bytes, run.address - address);
      segments.push({ address, bytes });
    }
    return segments;
  }

  overlaps(most: number): Overlap[] {
    const overlaps: Overlap[] = [];
    let furthest: Run | undefined;
    for (const run of this.sortedRuns) {
      const end = furthest ? furthest.address + furthest.length : 0;
      if (furthest && run.address < end && overlaps.length < most) {
        const [earlier, later] = [furthest, run]
          .sort((a, b) => a.offset - b.offset)
          .map((one) => this.lineAt(one, run.address));
        if (earlier && later) overlaps.push({ address: run.address, earlier, later });
      }
      if (run.address + run.length > end) furthest = run;
    }
    return overlaps;
  }

  private lineAt(run: Run, address: number): LineRecord | undefined {
    const { lines } = this;
    let reached = run.address;
    for (let index = Math.max(run.firstLine, 0); index < lines.length; index++) {
      if (lines[index].kind !== 'reserved') reached += lines[index].length;
      if (reached > address) return lines[index];
    }
    return lines.at(-1);
  }
}
