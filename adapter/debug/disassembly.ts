import { decode } from '../../chip/isa/decode';
import { MAX_INSTRUCTION_LENGTH } from '../../chip/isa/instruction';
import { ADDRESS_SPACE } from '../../chip/memory-map';
import { placeOf } from '../../toolchain/debug-info/place';
import { formatInstruction, formatNumber } from '../../toolchain/disassembler/format';
import { segmentAt } from '../../toolchain/object/segments';
import type { DebugSession } from './core/debug-session';

export interface DisassemblyRow {
  /** Rows that pad the ends of the address space go on past them, a byte apart. */
  readonly address: number;
  /** Empty where there is no memory. */
  readonly bytes: readonly number[];
  readonly text: string;
}

const DATA_PER_ROW = 4;
/** Decoding from a wrong start nearly always falls into step within this many bytes. */
const LOOK_BEHIND = 32;

/** Memory as rows of instructions. A row's neighbours depend only on its address, so overlapping requests agree. */
export class Disassembly {
  constructor(private readonly session: DebugSession) {}

  /** `first` counts rows from the one at `anchor`, and may be negative. */
  rows(anchor: number, first: number, count: number): DisassemblyRow[] {
    const before: DisassemblyRow[] = [];
    for (let end = anchor; before.length < -first; end = before[before.length - 1].address) {
      before.push(this.rowEndingAt(end));
    }
    const rows = before.reverse();
    const skipped = Math.max(first, 0);
    for (let address = anchor; rows.length < skipped + count;) {
      const row = this.rowAt(address);
      rows.push(row);
      address += row.bytes.length || 1;
    }
    return rows.slice(skipped, skipped + count);
  }

  private peek = (address: number) => this.session.target.peek(address, 1, 'fetch');

  private exists(address: number): boolean {
    return address >= 0 && address < ADDRESS_SPACE && this.session.target.isMapped(address, 'fetch');
  }

  private isKnownStart(address: number): boolean {
    const { firmware, target, view } = this.session;
    const place = view.placeOf(address);
    const record = firmware.lines.at(place);
    return (
      address === target.pc ||
      (record !== undefined && placeOf(record) === place) ||
      view.labelAt(address) !== undefined ||
      segmentAt(firmware.program, place)?.address === place
    );
  }

  /** How many bytes a row takes, and whether they are an instruction. */
  private measure(address: number, end: number): { length: number; isCode: boolean } {
    const place = this.session.view.placeOf(address);
    const record = this.session.firmware.lines.at(place);
    const isData = record?.kind === 'data' && address !== this.session.target.pc;
    const decoded = isData ? undefined : decode(this.peek, address);
    let wanted = decoded?.mnemonic ? decoded.length : 1;
    if (isData) {
      const offset = place - placeOf(record);
      wanted = Math.min(DATA_PER_ROW - (offset % DATA_PER_ROW), record.length - offset);
    }
    let length = 1;
    while (length < wanted && address + length < end && !this.isKnownStart(address + length)) length++;
    return { length, isCode: decoded?.mnemonic !== undefined && length === wanted };
  }

  private rowAt(address: number, end = ADDRESS_SPACE): DisassemblyRow {
    if (!this.exists(address)) return { address, bytes: [], text: '(no memory)' };
    const { length, isCode } = this.measure(address, end);
    const bytes = Array.from({ length }, (_, i) => this.peek(address + i));
    const decoded = isCode ? decode(this.peek, address) : undefined;
    const text = decoded?.mnemonic
      ? formatInstruction(decoded, (at) => this.session.view.labelAt(at)?.name, this.session.target.facts.sfrAt)
      : `db ${bytes.map((byte) => formatNumber(byte)).join(',')}`;
    return { address, bytes, text };
  }

  private rowEndingAt(end: number): DisassemblyRow {
    if (!this.exists(end - 1)) return this.rowAt(end - 1);
    let from = end - 1;
    while (from > end - LOOK_BEHIND && !this.isKnownStart(from) && this.exists(from - 1)) from--;
    const lastTry = this.isKnownStart(from) ? from : Math.min(from + MAX_INSTRUCTION_LENGTH, end - 1);
    for (let start = from; ; start++) {
      let last = start;
      let next = start;
      while (next < end) {
        last = next;
        next += this.measure(last, ADDRESS_SPACE).length;
      }
      if (next === end || start === lastTry) return this.rowAt(last, end);
    }
  }
}
