import { addressH, hexDigits, hexH } from '../../../base/hex';
import { withBasis } from '../../../chip/basis';
import { SFR_END } from '../../../chip/memory-map';
import { sharesOf } from '../../../chip/sfr/access-checks';
import type { BusAccess } from '../../../emulator/bus/watches';
import { STEP } from '../../../emulator/time/trace';
import { formatInstruction } from '../../../toolchain/disassembler/format';
import type { Session } from '../session/session';
import type { TraceFilter } from './filter';
import { fieldsText } from './sfr-text';
import { Tracer, type TracedCode, type TracedStep } from './tracer';

export const TRACE_HEADER = '; tlcs900 trace 1: seconds (estimated), address, place, event';

const NAME_WIDTH = 24;
const KIND_WIDTH = 10;

/** The columns that are the same each time that an instruction runs. */
interface Columns {
  readonly where: string;
  readonly name: string;
  readonly text: string;
  readonly isIncluded: boolean;
}

/** Writes what a machine does from now on, a line for each event. */
export class TraceLines {
  private readonly tracer: Tracer;
  private readonly columns = new WeakMap<TracedCode, Columns>();

  constructor(
    private readonly session: Session,
    private readonly filter: TraceFilter,
    private readonly onLine: (line: string) => void,
  ) {
    const watched = filter.kinds.has('sfr') ? [{ start: 0, end: SFR_END }] : [];
    this.tracer = new Tracer(session, watched, (step) => this.write(step));
  }

  stop(): void {
    this.tracer.stop();
  }

  private columnsOf(code: TracedCode): Columns {
    let columns = this.columns.get(code);
    if (columns) return columns;
    const { view, firmware, machine } = this.session;
    const { address, place, instruction } = code;
    const name = view.describe(address, place);
    const isNamed = name !== addressH(address);
    const stored = isNamed || place === address ? '' : `stored ${addressH(place)}`;
    // A label is taken from the bank that the instruction is in, if that has one at the address.
    const labelAt = (target: number) =>
      firmware.symbols.labelAt(target, ({ value, storedAt = value }) => storedAt - value === place - address) ??
      firmware.symbols.labelAt(target, ({ storedAt }) => storedAt === undefined);
    columns = {
      where: `${hexDigits(address, 6)}  ${(isNamed ? name : stored).padEnd(NAME_WIDTH)}`,
      name,
      text: instruction
        ? formatInstruction(instruction, (target) => labelAt(target)?.name, machine.chip.facts.sfrAt)
        : '(an undefined opcode)',
      isIncluded: this.filter.includes?.(code) ?? true,
    };
    this.columns.set(code, columns);
    return columns;
  }

  private write(step: TracedStep): void {
    const { kind, code, vector } = step;
    const { kinds, includes } = this.filter;
    const columns = code && this.columnsOf(code);
    const target = step.target && this.columnsOf(step.target);
    const isIncluded = columns?.isIncluded ?? !includes;
    const add = (event: string, text: string) =>
      this.onLine(`${step.seconds.toFixed(9)}  ${columns?.where ?? ''}  ${event.padEnd(KIND_WIDTH)}${text}`.trimEnd());
    if (isIncluded && kind <= STEP.repeated && kinds.has('instructions')) add('run', columns!.text);
    for (const access of isIncluded ? step.accesses : []) {
      for (const text of this.accessTexts(access)) add(access.write ? 'write' : 'read', text);
    }
    if (!isIncluded && !target?.isIncluded) return;
    const toTarget = target ? `to ${target.name}` : '';
    if (vector !== undefined && kinds.has('interrupts')) add('interrupt', `${this.sourceText(vector)} ${toTarget}`);
    else if (kind === STEP.called && kinds.has('calls')) add('call', target?.name ?? '');
    else if (kind === STEP.returned && kinds.has(code?.instruction?.mnemonic === 'reti' ? 'interrupts' : 'calls')) {
      add('return', toTarget);
    }
  }

  private sourceText(vector: number): string {
    const source = this.session.machine.chip.facts.sources.find((each) => each.vector === vector);
    return source ? withBasis(source.name, source.basis) : `vector ${hexH(vector)}`;
  }

  private accessTexts({ address, size, write, value, master }: BusAccess): string[] {
    const use = write ? 'write' : 'read';
    const { sfrs } = this.filter;
    const by = master === 'CPU' ? '' : ` by ${master}`;
    const shares = sharesOf({ address, size, use, value }, this.session.machine.chip.facts.sfrAt);
    if (shares.length === 0) return sfrs ? [] : [`${hexH(address, 4)} = ${hexH(value, 2 * size)}${by}  (no known SFR)`];
    return shares
      .filter(({ sfr }) => sfrs?.has(sfr) ?? true)
      .map(({ sfr, mask, value: bits = 0 }) => {
        const offset = Math.max(0, address - sfr.address);
        const bytes = Math.min(address + size, sfr.address + sfr.size) - sfr.address - offset;
        const shown = hexH((bits >>> (8 * (offset & 3))) % 2 ** (8 * bytes), 2 * bytes);
        return `${sfr.name}${offset ? `+${offset}` : ''} = ${shown}${by}  ${fieldsText(sfr, bits, mask, use)}`;
      });
  }
}
