import { addressH, hex0x } from '../../../base/hex';
import { formatHz, formatSeconds } from '../../../base/units';
import { CONTROL_REGISTERS, FLAG, MICRO_DMA_CHANNELS } from '../../../chip/isa/registers';
import { ADDRESS_SPACE, BACKUP_RAM_START, RAM_END, RAM_START, SFR_END } from '../../../chip/memory-map';
import { SFRS } from '../../../chip/sfr/table';
import type { ProgramSymbol } from '../../../toolchain/object/program';
import { endOf } from '../../../toolchain/object/segments';
import type { TargetTask } from '../../debug/core/target';
import { namedValue, scopeOf, STATUS_FIELDS, statusFieldPath } from '../../debug/expressions/values';
import type { Session } from '../../simulation/session/session';
import type { CView } from './c-items';
import { globalItems, localItems, savedRegisterItems } from './c-scopes';
import { dataItem, groupItem, registerItem, sfrItem, textItem, type Item, type ViewScope } from './items';

const BANKED = ['XWA', 'XBC', 'XDE', 'XHL'];
const BLOCKS = [...new Set(SFRS.map(({ block }) => block))];
const MAX_SEGMENTS_LISTED = 32;
const MAX_LABELS_LISTED = 1000;
const LABELS_IN_A_GROUP = 100;

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

function duration(seconds: number): string {
  if (seconds === 0) return '0 s';
  return seconds < 0 ? `-${formatSeconds(-seconds)}` : formatSeconds(seconds);
}

/** Where the machine was when it last stood still. */
export class Stopwatch {
  from: { states: number; seconds: number };

  constructor(session: Session) {
    const { scheduler } = session.machine.chip;
    const now = () => ({ states: scheduler.states, seconds: scheduler.seconds });
    this.from = now();
    session.started.on(() => (this.from = now()));
  }
}

function registers(scope: ViewScope): Item[] {
  const { cpu } = scope.machine.chip;
  const letters = (flags: number) =>
    Object.entries(FLAG)
      .map(([name, mask]) => (flags & mask ? name : '-'))
      .join('');
  const withFlags = (name: string, flags: () => number): Item => {
    const item = registerItem(scope, name);
    return { ...item, text: (radix) => `${item.text(radix)} (${letters(flags())})` };
  };
  return [
    ...[...BANKED, 'XIX', 'XIY', 'XIZ', 'XSP', 'PC', 'SR'].map((name) => registerItem(scope, name)),
    withFlags('F', () => cpu.flags),
    withFlags("F'", () => cpu.alternateFlags),
  ];
}

function flags(scope: ViewScope): Item[] {
  return [...STATUS_FIELDS.keys()].map((name) => {
    const expression = statusFieldPath(name);
    const value = namedValue(scope, expression)!;
    return { name, value, expression, text: () => String(value.get()) };
  });
}

function banks(scope: ViewScope): Item[] {
  return upTo(4).map((bank) =>
    groupItem(
      `Bank ${bank}`,
      () => BANKED.map((name) => registerItem(scope, `${name}${bank}`)),
      () => (scope.machine.chip.cpu.bank === bank ? 'current' : ''),
    ),
  );
}

function control(scope: ViewScope): Item[] {
  const named = (ending: string) =>
    CONTROL_REGISTERS.filter(({ name }) => name.endsWith(ending)).map(({ name }) => registerItem(scope, name));
  const channels = upTo(MICRO_DMA_CHANNELS).map((channel) =>
    groupItem(`Micro DMA ${channel}`, () => named(`${channel}`)),
  );
  return [...channels, ...named('INTNEST')];
}

function sfrs(scope: ViewScope): Item[] {
  return BLOCKS.map((block) =>
    groupItem(
      block,
      () => scope.target.facts.sfrs.filter((sfr) => sfr.block === block).map((sfr) => sfrItem(scope, sfr)),
      () => scope.machine.chip.descriptionOf(block).join('; '),
    ),
  );
}

function time({ machine, timeline }: Session, stopwatch: Stopwatch): Item[] {
  const { scheduler, cpu, clocks } = machine.chip;
  const since = () =>
    `${machine.states - stopwatch.from.states} states, ${duration(scheduler.seconds - stopwatch.from.seconds)}`;
  const history = () => {
    if (!timeline.recording) return 'off';
    const used = `${(timeline.recording.bytes / 2 ** 20).toFixed(1)} MB`;
    const behind = timeline.isInPast ? `${timeline.present - machine.states} states before the present; ` : '';
    return `${behind}${machine.states - timeline.recording.oldest} states back, ${used}`;
  };
  return [
    textItem('Since last stop', () => `${since()} (estimated)`),
    { ...textItem('States', () => `${machine.states} (estimated)`), expression: '$states' },
    textItem('Time', () => `${duration(scheduler.seconds)} (estimated)`),
    { ...textItem('Instructions', () => String(cpu.instructions)), expression: '$instructions' },
    textItem('fSYS', () => formatHz(clocks.systemHz)),
    textItem('Mode', () => clocks.mode),
    textItem('History', history),
  ];
}

function waitingTask({ stackPointer, stackTop }: TargetTask): Item[] {
  return [
    { ...textItem('XSP', () => hex0x(stackPointer, 8)), address: () => stackPointer },
    textItem('On its stack', () => `${stackTop - stackPointer} bytes`),
  ];
}

/** The memory view ends at a gap, so each region has a row to open it from. */
function regions({ firmware, target }: Session): Item[] {
  const region = (name: string, start: number, end: number): Item => ({
    ...textItem(name, () => `${addressH(start)} to ${addressH(end - 1)}`),
    address: () => start,
  });
  return [
    region('SFRs', 0, SFR_END),
    region('Internal RAM', RAM_START, RAM_END),
    region('Backup RAM', BACKUP_RAM_START, RAM_END),
    ...target.memories.map(({ name, size }) => ({
      ...textItem(name, () => `offsets 0 to ${addressH(size - 1)}, mapped or not`),
      address: () => 0,
      stored: () => ({ memory: name, offset: 0 }),
    })),
    ...firmware.program.segments
      .filter(({ address }) => address < ADDRESS_SPACE)
      .slice(0, MAX_SEGMENTS_LISTED)
      .map((segment, index) => region(`Image ${index + 1}`, segment.address, endOf(segment))),
  ];
}

/** A long list is cut into groups of neighbours, which are read only when they are opened. */
function labelItems(scope: ViewScope, symbols: readonly ProgramSymbol[]): Item[] {
  if (symbols.length <= MAX_LABELS_LISTED) return symbols.map((symbol) => dataItem(scope, symbol));
  const size = Math.max(LABELS_IN_A_GROUP, Math.ceil(symbols.length / MAX_LABELS_LISTED));
  return upTo(Math.ceil(symbols.length / size)).map((index) => {
    const group = symbols.slice(index * size, (index + 1) * size);
    const name = `${group[0].name} … ${group.at(-1)!.name}`;
    return groupItem(
      name,
      () => labelItems(scope, group),
      () => `from ${addressH(group[0].value)}`,
    );
  });
}

export function scopesOf(session: Session, stopwatch: Stopwatch, task?: TargetTask, view?: CView) {
  const scope = { machine: session.machine, ...scopeOf(session) };
  const labels = () => labelItems(scope, scope.symbols.data);
  const ofCpu = [
    { item: groupItem('Registers', () => registers(scope)), expensive: false, presentationHint: 'registers' },
    { item: groupItem('Flags', () => flags(scope)), expensive: false },
  ];
  // A waiting task's registers are wherever its scheduler has put them.
  const own = task?.resumeAt ? [{ item: groupItem('Waiting task', () => waitingTask(task)), expensive: false }] : ofCpu;
  const activation = view?.activation;
  const saved =
    activation && !activation.isRunning && groupItem('Registers', () => savedRegisterItems(scope, activation));
  return [
    ...(view && activation?.code
      ? [{ item: groupItem('Locals', () => localItems(view)), expensive: false, presentationHint: 'locals' }]
      : []),
    ...(view ? [{ item: groupItem('Globals', () => globalItems(view)), expensive: false }] : []),
    ...(saved ? [{ item: saved, expensive: false, presentationHint: 'registers' }] : []),
    ...(saved && !task?.resumeAt ? [] : own),
    { item: groupItem('Data', labels), expensive: false },
    { item: groupItem('Time', () => time(session, stopwatch)), expensive: false },
    { item: groupItem('SFRs', () => sfrs(scope)), expensive: true },
    { item: groupItem('Banks', () => banks(scope)), expensive: true },
    { item: groupItem('Control registers', () => control(scope)), expensive: true },
    { item: groupItem('Memory', () => regions(session)), expensive: true },
  ];
}
