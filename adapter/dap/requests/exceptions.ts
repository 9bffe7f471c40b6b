import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { INTERRUPT_SOURCES } from '../../../chip/vectors';
import { stopAtFaults } from '../../simulation/reverse/fault-origin';
import type { Adapter, Launch } from '../core/adapter';
import { NameList } from '../core/exception-filters';

const SOURCES = new NameList(
  'interrupt source',
  INTERRUPT_SOURCES.map(({ name }) => name),
  (text) => text.toUpperCase(),
);

/** Without debugging the program goes on as the chip would, most likely from fault to fault: only the first is told. */
function watchFaults(adapter: Adapter, { session, args }: Launch): void {
  stopAtFaults(session, ({ exceptionId, description }) => {
    if (!args.noDebug) return adapter.filters.isOn(exceptionId);
    adapter.print(`${description}\n`, 'stderr');
    session.stops.onFault = () => undefined;
    return false;
  });
}

function watchInterrupts({ filters }: Adapter, { session, machine }: Launch): void {
  machine.chip.interrupts.accepted.on(({ source }) => {
    if (!SOURCES.selects(filters.conditionOf('interrupt'), source.name)) return;
    const description = `Entered ${source.name}: ${source.cause}`;
    session.stops.raise({ reason: 'exception', exceptionId: 'interrupt', description });
  });
}

export function serveExceptions(adapter: Adapter): void {
  const { capabilities, filters } = adapter;
  capabilities.supportsExceptionFilterOptions = true;
  capabilities.supportsExceptionInfoRequest = true;

  filters.add({
    filter: 'illegal',
    label: 'Illegal opcode',
    description: 'Stop before the CPU takes the trap for an opcode that does not exist.',
    default: true,
  });
  filters.add({
    filter: 'unmapped',
    label: 'Jump into unmapped or erased memory',
    description: 'Stop when the PC comes to an address with no memory, to erased flash, or into the SFR area.',
    default: true,
  });
  filters.add({
    filter: 'interrupt',
    label: 'Interrupt',
    description: 'Stop at the first instruction of an interrupt handler.',
    supportsCondition: true,
    conditionDescription: 'The sources to stop for, such as INTTA0, INTRX0. Leave it empty for all.',
    check: SOURCES.check,
  });

  adapter.launched.on((launch) => {
    watchFaults(adapter, launch);
    if (!launch.args.noDebug) watchInterrupts(adapter, launch);
  });

  const choiceSchema = z.object({
    filters: z.array(z.string()).default([]),
    filterOptions: z.array(z.object({ filterId: z.string(), condition: z.string().optional() })).default([]),
  });
  adapter.handle('setExceptionBreakpoints', choiceSchema, (choice) => ({
    breakpoints: filters.choose([...choice.filters.map((filterId) => ({ filterId })), ...choice.filterOptions]),
  }));

  adapter.handle('exceptionInfo', z.object({}), (): DebugProtocol.ExceptionInfoResponse['body'] => {
    const { cause, isRunning } = adapter.session;
    if (isRunning || (cause?.reason !== 'exception' && cause?.reason !== 'error')) {
      throw new Error('the program has not stopped for an exception');
    }
    const label = filters.all.find(({ filter }) => filter === cause.exceptionId)?.label;
    return {
      exceptionId: label ?? cause.exceptionId ?? 'Emulator error',
      description: cause.description,
      breakMode: 'always',
    };
  });
}
