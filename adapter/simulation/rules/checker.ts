import type { Diagnostic } from '../../../base/diagnostics';
import { Emitter } from '../../../base/emitter';
import type { Basis } from '../../../chip/basis';
import { describeViolation } from '../../../chip/sfr/access-checks';
import type { BusMaster } from '../../../emulator/bus/watches';
import { formatInstruction } from '../../../toolchain/disassembler/format';
import type { SourceLine } from '../../../toolchain/object/program';
import { shownAddress } from '../../debug/core/frames';
import { targetOf } from '../session/emulator-target';
import { callerInUsersCode } from '../session/library-calls';
import type { Session } from '../session/session';
import { ALL_RULES, C_RULES, isOn } from '.';
import { DeferredChecks } from './deferred-checks';
import type { Rule, RuleContext, ViolationDetails } from './rule';

export interface RuleViolation {
  readonly rule: string;
  /** The instruction at fault, or the one at which the CPU stood. */
  readonly pc: number;
  readonly instruction: string;
  /** The outermost macro call first, the instruction's own line last; empty without debug information. */
  readonly lines: readonly SourceLine[];
  /** What is wrong, with the page and the basis. */
  readonly message: string;
  /** `at draw+4: set 0,(WDCR)`. */
  readonly place: string;
  readonly page: number | undefined;
  readonly basis: Basis | undefined;
}

interface Located extends ViolationDetails {
  readonly pc: number;
  /** The channel whose transfer is at fault. */
  readonly dma: BusMaster | undefined;
}

/** The `exceptionId` of a stop for a violation. */
export const RULE_EXCEPTION = 'rule';
export const C_RULE_EXCEPTION = 'memory';
/** A runaway program can break rules at every address. */
const MAX_VIOLATIONS = 500;
const WHOLE_LINE = { column: 1, endColumn: 1000 };

export function violationText({ message, rule, place }: RuleViolation): string {
  return `${message} [${rule}] ${place}`;
}

/** The arguments of a macro decide what its lines do, so it goes to the outermost call. */
export function violationDiagnostic({ lines, message, rule, place }: RuleViolation): Diagnostic | undefined {
  if (lines.length === 0) return undefined;
  const [outer, own] = [lines[0], lines.at(-1)!].map(({ file, line }) => ({ file, line, ...WHOLE_LINE }));
  return { ...outer, severity: 'warning', code: rule, message, related: [{ ...own, message: `Found ${place}` }] };
}

/** Checks the data book's rules while a session runs. Create it before the first run. */
export class RuleChecker {
  /** Once for each place, and never again when the past is replayed. */
  readonly found = new Emitter<RuleViolation>();
  /** Asked each time that a rule is broken. */
  stopsFor: (rule: string) => boolean = () => false;
  private readonly told = new Set<string>();
  private readonly deferredChecks: DeferredChecks;

  constructor(private readonly session: Session) {
    const { chip } = session.machine;
    this.deferredChecks = new DeferredChecks(chip);
    for (const rule of ALL_RULES) if (isOn(rule, session.firmware.rules)) rule.watch(this.contextOf(rule));
  }

  private contextOf(rule: Rule): RuleContext {
    const { machine, firmware, view } = this.session;
    const { chip, peripherals } = machine;
    const isFirmware = () => chip.bus.lastAccess.states === machine.states;
    const located = (details: ViolationDetails = {}): Located => {
      const { master } = chip.bus.lastAccess;
      const dma = !details.subject && master !== 'CPU' && isFirmware() ? master : undefined;
      const subject = details.subject ?? dma;
      return { ...details, subject, dma, pc: subject ? shownAddress(targetOf(machine)) : chip.cpu.instructionAddress };
    };
    return {
      machine,
      chip,
      peripherals,
      firmware,
      view,
      report: (message, details) => this.report(rule, message, located(details)),
      reportIfStill: (holds, message, details) => {
        if (!holds()) return;
        const where = located(details);
        this.deferredChecks.add(message, () => holds() && this.report(rule, message, where));
      },
      beforeWrite: (name, listener) =>
        chip.sfrs.register(name).beforeWrite((value) => void (isFirmware() && listener(value))),
      afterWrite: (name, listener) =>
        chip.sfrs.register(name).onWrite((_, previous) => isFirmware() && listener(previous)),
    };
  }

  private report(rule: Rule, problem: string, details: Located): void {
    const { session, told } = this;
    const { machine, firmware, view } = session;
    const { page = rule.page, basis = rule.basis, subject, dma, pc } = details;
    if (!isOn({ id: rule.id, basis }, firmware.rules) || machine.peripherals.memoryController.isInBootRom(pc)) return;
    const key = `${rule.id} ${subject ?? view.placeOf(pc)}`;
    const isNew = !session.replaying && !told.has(key) && told.size < MAX_VIOLATIONS;
    const stops = this.stopsFor(rule.id);
    if (!isNew && !stops) return;

    const decoded = machine.instructionAt(pc);
    const instruction = decoded
      ? formatInstruction(decoded, (at) => view.labelAt(at)?.name, machine.chip.facts.sfrAt)
      : '?';
    const lines = firmware.lines.macroStackAt(view.placeOf(pc));
    // What the library does wrong, it does for its caller.
    const isOfLibrary = lines.length === 0 ? !basis : firmware.lines.isLibrary(lines[0]);
    const caller = isOfLibrary ? callerInUsersCode(session) : undefined;
    const message = dma ? `${dma}: ${problem}` : problem;
    const violation: RuleViolation = {
      rule: rule.id,
      pc,
      instruction,
      lines: caller ? [caller] : lines,
      message: basis ? describeViolation({ message, page, basis }) : message,
      place: `${subject ? 'with the CPU at' : 'at'} ${view.describe(pc)}: ${instruction}`,
      page,
      basis,
    };
    if (isNew) {
      told.add(key);
      this.found.emit(violation);
    }
    if (!stops) return;
    const [exceptionId, description] = C_RULES.includes(rule)
      ? [C_RULE_EXCEPTION, `${violation.message} [${rule.id}]`]
      : [RULE_EXCEPTION, violationText(violation)];
    session.stop({ reason: 'exception', exceptionId, description, culprit: pc });
  }
}
