import { getOrAdd } from '../../../base/collections';
import { addressH, hexH } from '../../../base/hex';
import { counted } from '../../../base/numbers';
import { formatSeconds } from '../../../base/units';
import { withBasis } from '../../../chip/basis';
import type { Instruction } from '../../../chip/isa/instruction';
import { ADDRESS_SPACE, RAM_END, SFR_END } from '../../../chip/memory-map';
import { sharesOf } from '../../../chip/sfr/access-checks';
import { fieldMask } from '../../../chip/sfr/table';
import { NON_MASKABLE } from '../../../chip/vectors';
import type { BusAccess } from '../../../emulator/bus/watches';
import { STEP } from '../../../emulator/time/trace';
import type { Session } from '../session/session';
import { replayLast } from './recent';
import { fieldsText } from './sfr-text';
import { Tracer, type TracedCode, type TracedStep } from './tracer';

const OBSERVED_STATES = 200_000;
/** A wait is what the CPU did in at least this many of its last instructions. */
const LAST_INSTRUCTIONS = 2000;
const MIN_ROUNDS = 4;
const MAX_READS_SHOWN = 8;
/** Accesses this near to XSP are the loop's own calls and pushes. */
const STACK_REACH = 64;
const BIT_TESTS = new Set(['bit', 'tset', 'ldcf', 'andcf', 'orcf', 'xorcf']);

/** A read that one instruction makes again and again. */
interface Poll {
  readonly access: BusAccess;
  readonly code: TracedCode;
  readonly mask: number | undefined;
  count: number;
  isSteady: boolean;
}

/** The bits that an instruction picks out of the value that it works on. */
function maskOf({ mnemonic, first, second }: Instruction): number | undefined {
  if (BIT_TESTS.has(mnemonic) && first.kind === 'immediate') return 2 ** first.value;
  return mnemonic === 'and' && second.kind === 'immediate' ? second.value : undefined;
}

/** By the reading instruction itself, or by the next ones on the register that it loaded. */
function testedBits(steps: readonly TracedStep[], index: number): number | undefined {
  const [reader, ...after] = steps.slice(index, index + 3).map(({ code }) => code?.instruction);
  if (reader?.mnemonic !== 'ld') return reader && maskOf(reader);
  const isLoaded = ({ kind, register }: Instruction['first']) =>
    kind === 'register' && register === reader.first.register;
  const user = after.find((each) => each && (isLoaded(each.first) || isLoaded(each.second)));
  return user && maskOf(user);
}

/** The last instructions, without the handlers that interrupted them; and the vectors of those. */
function observe(session: Session): { steps: TracedStep[]; vectors: Set<number> } {
  const steps: TracedStep[] = [];
  const vectors = new Set<number>();
  const handlerStarts: number[] = [];
  replayLast(session, OBSERVED_STATES, () => {
    const tracer = new Tracer(session, [{ start: 0, end: ADDRESS_SPACE }], (step) => {
      if (step.vector !== undefined) {
        vectors.add(step.vector);
        handlerStarts.push(steps.length);
      } else if (step.kind <= STEP.repeated) {
        steps.push(step);
        if (step.code?.instruction?.mnemonic === 'reti') steps.length = handlerStarts.pop() ?? 0;
      }
    });
    return () => tracer.stop();
  });
  // A handler that has only just begun is not what the CPU has been doing.
  const end = handlerStarts.find((start) => steps.length - start < LAST_INSTRUCTIONS) ?? steps.length;
  return { steps: steps.slice(Math.max(0, end - LAST_INSTRUCTIONS), end), vectors };
}

function pollsIn(steps: readonly TracedStep[]): Poll[] {
  const polls = new Map<string, Poll>();
  steps.forEach(({ accesses, code, stackPointer }, index) => {
    for (const access of accesses) {
      if (access.write || Math.abs(access.address - stackPointer) < STACK_REACH) continue;
      const make = () => ({ access, code: code!, mask: testedBits(steps, index), count: 0, isSteady: true });
      const poll = getOrAdd(polls, `${code!.place} ${access.address}`, make);
      poll.count++;
      poll.isSteady &&= ((poll.access.value ^ access.value) & (poll.mask ?? -1)) === 0;
    }
  });
  return [...polls.values()]
    .filter(({ count, isSteady }) => count >= MIN_ROUNDS && isSteady)
    .sort((a, b) => Number(b.access.address < SFR_END) - Number(a.access.address < SFR_END) || b.count - a.count);
}

function subjectOf({ access, mask }: Poll, { machine, view, target }: Session): string {
  const { address, size, value } = access;
  const whole = hexH(value, 2 * size);
  if (address >= SFR_END) {
    const part = address < RAM_END ? 'internal RAM' : (target.locate(address, 'read')?.memory ?? 'no memory part');
    const bits = mask === undefined ? '' : `, the bits ${hexH(mask)} of it`;
    return `${view.describe(address)} in ${part}, which stays ${whole}${bits}`;
  }
  const { sfrAt } = machine.chip.facts;
  const tested = sharesOf({ address, size, use: 'read', value: mask ?? -1 }, sfrAt);
  const texts = sharesOf({ address, size, use: 'read', value }, sfrAt).flatMap(({ sfr, value: bits = 0 }, index) => {
    const picked = tested[index].value ?? 0;
    const fields = sfr.fields.filter((field) => fieldMask(field) & picked);
    const covered = fields.reduce((all, field) => all | fieldMask(field), 0);
    const isPort = sfr.block === 'PORTS' && /^P\w$/.test(sfr.name);
    const what = isPort ? `the pin${fields.length > 1 ? 's' : ''} of ${sfr.name}` : `${sfr.name} (${sfr.title})`;
    return picked === 0 ? [] : `${what}: ${fieldsText(sfr, bits, covered, 'read') || whole}`;
  });
  return texts.join(' and ') || `${addressH(address)}, where no SFR is known, which reads ${whole}`;
}

function interruptLines({ machine: { chip } }: Session, vectors: ReadonlySet<number>): string[] {
  const { iff } = chip.cpu;
  const namesOf = (lines: typeof chip.interrupts.lines) =>
    lines.map(({ source }) => withBasis(source.name, source.basis)).join(', ');
  const set = chip.interrupts.lines.filter(({ level, source }) => level > 0 && source.name !== NON_MASKABLE);
  const groups = {
    'Interrupts that came meanwhile': set.filter(({ source }) => vectors.has(source.vector)),
    'Interrupts that are enabled but have not come': set.filter(
      ({ level, source }) => level >= iff && !vectors.has(source.vector),
    ),
    [`Interrupts that IFF = ${iff} holds back`]: set.filter(
      ({ level, source }) => level < iff && !vectors.has(source.vector),
    ),
  };
  if (set.length === 0) return ['No interrupt source has a level.'];
  return Object.entries(groups).flatMap(([title, lines]) => (lines.length > 0 ? `${title}: ${namesOf(lines)}.` : []));
}

/** Says what a stopped session's program has been waiting for, from its history. */
export function explainWait(session: Session): string {
  const { machine, view } = session;
  const { clocks, cpu } = machine.chip;
  const { steps, vectors } = observe(session);
  const interrupts = interruptLines(session, vectors);
  if (clocks.mode !== 'RUN') {
    const where = view.describe(cpu.instructionAddress);
    return [`The CPU is halted in ${clocks.mode} at ${where}, and waits for an interrupt.`, ...interrupts].join('\n');
  }
  const runs = new Map<number, number>();
  for (const { code } of steps) runs.set(code!.place, (runs.get(code!.place) ?? 0) + 1);
  const looping = steps.filter(({ code }) => runs.get(code!.place)! >= MIN_ROUNDS);
  if (looping.length === 0 || looping.at(-1) !== steps.at(-1)) {
    return `The CPU is in no loop: it has been at ${counted(runs.size, 'place')} in its last ${counted(steps.length, 'instruction')}.`;
  }
  // Whatever led into the loop is left out.
  const loop = steps.slice(steps.findLastIndex(({ code }) => runs.get(code!.place)! < MIN_ROUNDS) + 1);
  const nameOf = ({ address, place }: TracedCode) => view.describe(address, place);
  const outermost = loop.reduce((a, b) => ((b.depth - a.depth || b.code!.place - a.code!.place) < 0 ? b : a));
  const size = counted(new Set(loop.map(({ code }) => code!.place)).size, 'instruction');
  const time = formatSeconds(machine.chip.scheduler.seconds - loop[0].seconds);
  const polls = pollsIn(loop);
  const reads = polls
    .slice(0, MAX_READS_SHOWN)
    .map((poll) => `At ${nameOf(poll.code)} it keeps reading ${subjectOf(poll, session)}.`);
  return [
    `For the last ${time} at least, the CPU has run a loop of ${size} at ${nameOf(outermost.code!)}.`,
    ...(reads.length > 0 ? reads : ['It reads nothing that stays the same, so it waits on no flag or pin.']),
    ...(polls.length > reads.length ? [`It keeps reading ${polls.length - reads.length} more.`] : []),
    ...(polls.length > 0 && polls[0].access.address < SFR_END ? [] : interrupts),
  ].join('\n');
}
