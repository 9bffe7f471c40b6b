import { InputError } from '../../../base/diagnostics';
import { addressH } from '../../../base/hex';
import { formatSeconds } from '../../../base/units';
import type { CodePlace, PartReport } from '../../../emulator/board/common/part-reports';
import type { StopCause } from '../../debug/core/stops';
import type { Session } from '../session/session';
import { watchUnanswered, type UnansweredAccess } from './unanswered';

export interface BoardMessage {
  /** A log line has none. */
  readonly severity?: 'warning' | 'error';
  readonly text: string;
  readonly place?: CodePlace;
}

/** A stop for an exception in a part. */
export interface PartFailure extends StopCause {
  readonly description: string;
  readonly part: string;
  readonly place: CodePlace;
}

export const PART_EXCEPTION = 'part';

/** A scan of the I2C bus would otherwise name every address. */
const MAX_UNANSWERED_PER_BUS = 4;
const ADVICE = 'To add a part, see "Parts of your own" in the manual (docs/parts.md)';

export const isPartFailure = (cause: StopCause | undefined): cause is PartFailure =>
  cause?.exceptionId === PART_EXCEPTION;

export function formatBoardMessage(
  { severity, text, place }: BoardMessage,
  shownPath = (file: string) => file,
): string {
  if (!severity) return text;
  const where = place ? `${shownPath(place.file)}:${place.line ?? 1}:${place.column ?? 1}: ` : '';
  return `${where}${severity}: ${text}`;
}

function unansweredMessages(session: Session, tell: (message: BoardMessage) => void): void {
  const { machine, firmware } = session;
  const told = new Map<string, UnansweredAccess['bus']>();
  watchUnanswered(machine, (access) => {
    const { key, bus, pc } = access;
    if (told.has(key) || session.replaying || machine.peripherals.memoryController.isInBootRom(pc)) return;
    told.set(key, bus);
    const count = [...told.values()].filter((other) => other === bus).length;
    if (bus === 'I2C' && count > MAX_UNANSWERED_PER_BUS) return;
    const line = firmware.lines.macroStackAt(session.view.placeOf(pc)).at(0);
    const last = bus === 'I2C' && count === MAX_UNANSWERED_PER_BUS ? '. No more addresses will be named' : '';
    const text = `${access.describe()}${line ? '' : ` (PC ${addressH(pc)})`}. ${ADVICE}${last}`;
    tell({ severity: 'warning', text, place: line && { file: line.file, line: line.line } });
  });
}

/**
 * Passes on what the board has to say, and stops the session when a part fails. Call it before the first run.
 * Throws `InputError` if a part has failed already, during the reset or a download.
 */
export function watchBoard(
  session: Session,
  tell: (message: BoardMessage) => void,
  stop: (failure: PartFailure) => void = (failure) => session.stops.raise(failure),
): void {
  const { board, chip } = session.machine;
  const told = new Set<string>();
  const take = ({ kind, part, message, place }: PartReport) => {
    if (kind === 'log') {
      if (!session.replaying) tell({ text: `[${part} at ${formatSeconds(chip.scheduler.seconds)}] ${message}` });
    } else if (kind === 'failure') {
      stop({ reason: 'exception', exceptionId: PART_EXCEPTION, description: message, part, place: place! });
    } else {
      const key = kind === 'divergence' ? part : `${place?.file}:${place?.line}`;
      if (told.has(key)) return;
      told.add(key);
      tell({ severity: kind === 'divergence' ? 'warning' : 'error', text: message, place });
    }
  };
  for (const report of board.reports.takeWaiting()) {
    if (report.kind === 'failure') throw new InputError(report.message, report.place);
    take(report);
  }
  board.reports.on(take);
  unansweredMessages(session, tell);
}
