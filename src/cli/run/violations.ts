import { hasHandlerFor } from '../../../adapter/debug/core/faults';
import {
  formatBoardMessage,
  isPartFailure,
  PART_EXCEPTION,
  watchBoard,
} from '../../../adapter/simulation/parts/board-messages';
import { stopAtFaults } from '../../../adapter/simulation/reverse/fault-origin';
import { RuleChecker, violationText } from '../../../adapter/simulation/rules/checker';
import { targetOf } from '../../../adapter/simulation/session/emulator-target';
import type { Session } from '../../../adapter/simulation/session/session';
import type { Basis } from '../../../chip/basis';
import type { SourceLine } from '../../../toolchain/object/program';
import { shownPath, warn } from '../common/report';

/** A broken rule, or the fault that ended the run. */
export interface Violation extends Partial<SourceLine> {
  readonly rule: string;
  readonly pc: number;
  readonly message: string;
  readonly instruction?: string;
  readonly page?: number;
  readonly basis?: Basis;
}

type RecordViolation = (severity: 'error' | 'warning', violation: Violation, line: SourceLine | undefined) => void;

/** A fault ends the run, unless the firmware is ready for it. */
function watchFaults(session: Session, record: RecordViolation): void {
  const { machine } = session;
  let hasTold = false;
  stopAtFaults(session, ({ fault, description }) => {
    if (!hasHandlerFor(targetOf(machine), fault)) return true;
    if (!hasTold) warn(`${description}; the program's own handler takes it`);
    hasTold = true;
    return false;
  });
  session.stopped.on(({ fault, exceptionId, description }) => {
    if (!fault) return;
    record(
      'error',
      { rule: exceptionId!, pc: fault.address, message: description! },
      session.view.lineAt(fault.address),
    );
  });
}

/** So does an exception in a part of the board. */
function watchParts(session: Session, record: RecordViolation): void {
  watchBoard(session, (message) => console.error('%s', formatBoardMessage(message, shownPath)));
  session.stopped.on((cause) => {
    if (!isPartFailure(cause)) return;
    const violation = { rule: PART_EXCEPTION, pc: session.target.pc, message: cause.description };
    record('error', violation, { line: 1, ...cause.place });
  });
}

/** Prints violations as they come. The list that it gives grows meanwhile. */
export function watchViolations(session: Session, isStrict: boolean): readonly Violation[] {
  const violations: Violation[] = [];
  const record: RecordViolation = (severity, violation, line) => {
    violations.push({ ...violation, file: line?.file, line: line?.line });
    console.error('%s', `${line ? `${shownPath(line.file)}:${line.line}:1: ` : ''}${severity}: ${violation.message}`);
  };
  watchFaults(session, record);
  watchParts(session, record);
  const checker = new RuleChecker(session);
  checker.stopsFor = () => isStrict;
  checker.found.on((broken) => {
    const { rule, pc, instruction, page, basis, lines } = broken;
    const violation = { rule, pc, message: violationText(broken), instruction, page, basis };
    record(isStrict ? 'error' : 'warning', violation, lines.at(0));
  });
  return violations;
}
