import { canReachNext, fixedTargetOf } from '../../../chip/isa/instruction';
import { flashOffsetOf } from '../../../chip/memory-map';
import { STEP } from '../../../emulator/time/trace';
import { indexOfBytes } from '../../../host/bytes';
import type { Hint } from '../../../toolchain/images/formats/debug-info';
import type { Segment } from '../../../toolchain/object/program';
import { segmentAt } from '../../../toolchain/object/segments';
import type { Session } from '../session/session';
import { Tracer, type TracedCode } from '../trace/tracer';

/** So many bytes of code in RAM are looked for in the image. A routine may be shorter, so fewer are tried next. */
const SAMPLE_SIZES = [64, 32, 16, 8];

/** Notes where a run enters code that no instruction's text leads to: through pointers, banks and copies. */
export class ExecutedCode {
  private readonly tracer: Tracer;
  private readonly entries = new Map<string, Hint>();
  private readonly seen = new WeakSet<TracedCode>();
  /** Places that the disassembler finds by itself, once it has the entries so far. */
  private readonly reached = new Set<number>();
  /** How far the copy that was found last is from its original. */
  private loadOffset: number | undefined;

  constructor(private readonly session: Session) {
    let previous: TracedCode | undefined;
    this.tracer = new Tracer(session, [], ({ kind, code }) => {
      if (kind > STEP.repeated || !code) return;
      if (!this.seen.has(code)) this.note(code, previous);
      previous = code;
    });
  }

  stop(): Hint[] {
    this.tracer.stop();
    return [...this.entries.values()].sort((a, b) => (a.storedAt ?? a.address) - (b.storedAt ?? b.address));
  }

  private note(code: TracedCode, previous: TracedCode | undefined): void {
    this.seen.add(code);
    const { address, place } = code;
    const { instruction } = code;
    if (instruction && canReachNext(instruction)) this.reached.add(place + instruction.length);
    if (this.reached.has(place)) return;
    const isStored = segmentAt(this.session.firmware.program, place) !== undefined;
    if (isStored) this.reached.add(place);
    const isSameBank = previous?.instruction && previous.place - previous.address === place - address;
    if (isStored && isSameBank && fixedTargetOf(previous.instruction) === address) return;
    const storedAt = isStored ? place : this.originalOf(address);
    if (storedAt === undefined) return;
    this.entries.set(`${address} ${storedAt}`, { kind: 'code', address, storedAt: flashOffsetOf(storedAt) });
  }

  /** Where the image has the code that is now in RAM at an address, if it has it just once. */
  private originalOf(address: number): number | undefined {
    const { machine, firmware } = this.session;
    for (const size of SAMPLE_SIZES) {
      const sample = machine.chip.bus.peekInto(new Uint8Array(size), address, 'fetch');
      const isAt = (place: number) => {
        const segment = segmentAt(firmware.program, place);
        return segment && sample.every((byte, index) => byte === segment.bytes[place - segment.address + index]);
      };
      if (this.loadOffset !== undefined && isAt(address + this.loadOffset)) return address + this.loadOffset;
      const places = firmware.program.segments.flatMap((segment) => firstPlacesOf(sample, segment));
      if (places.length > 1) return undefined;
      if (places.length === 0) continue;
      this.loadOffset = places[0] - address;
      return places[0];
    }
    return undefined;
  }
}

/** Two at the most. */
function firstPlacesOf(sample: Uint8Array, { address, bytes }: Segment): number[] {
  const first = indexOfBytes(bytes, sample);
  const offsets = first < 0 ? [] : [first, indexOfBytes(bytes, sample, first + 1)];
  return offsets.filter((offset) => offset >= 0).map((offset) => address + offset);
}
