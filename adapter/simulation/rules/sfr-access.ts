import { Emitter } from '../../../base/emitter';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { modifiesMemory, type Instruction } from '../../../chip/isa/instruction';
import {
  ACCESS_RULES,
  checkAccess,
  sharesOf,
  type AccessRule,
  type AccessViolation,
} from '../../../chip/sfr/access-checks';
import type { BusAccess } from '../../../emulator/bus/watches';
import type { Machine } from '../../../emulator/machine';
import type { Rule, RuleContext } from './rule';

const SUMMARIES: Record<AccessRule, string> = {
  'no-rmw': 'A read-modify-write instruction on a register that forbids it',
  'read-only': 'A write to a read-only register',
  'write-only': 'A read of a write-only register',
  'unnamed-sfr': 'An access to an SFR address that has no register',
  'access-size': 'An access of a size that the register does not take',
  'reserved-code': 'A reserved code written to a field',
  'fixed-bits': 'A bit with a fixed value written as the other',
};
const MAX_GOOD_VALUES = 4096;

/** What is known about accesses of one address, size and direction, so that most need no further check. */
interface AccessProfile {
  /** No value makes it wrong, unless it is part of a read-modify-write. */
  readonly isFine: boolean;
  readonly forbidsModify: boolean;
  /** Undefined where any value may be written. */
  readonly goodValues: Set<number> | undefined;
}

/** One listener serves all these rules: firmware can access SFRs millions of times a second. */
class AccessWatcher {
  readonly found = new Emitter<AccessViolation>();
  private readonly profiles = new Map<number, AccessProfile>();
  private readonly modifiers = new WeakMap<Instruction, boolean>();

  constructor(
    private readonly machine: Machine,
    private readonly facts: CorrectedChip,
  ) {
    machine.chip.bus.sfrAccessed.on((access) => this.check(access));
  }

  private profileOf({ address, size, write }: BusAccess): AccessProfile {
    const key = (address << 4) | (size << 1) | Number(write);
    let profile = this.profiles.get(key);
    if (profile) return profile;
    const access = { address, size, use: write ? 'write' : 'read' } as const;
    const written = write ? sharesOf(access, this.facts.sfrAt).map(({ sfr }) => sfr) : [];
    const restrictsValues = written.some(
      ({ fixedBits, fields }) => fixedBits ?? fields.some(({ reserved }) => reserved.length),
    );
    profile = {
      isFine: checkAccess(access, this.facts.sfrAt).length === 0,
      forbidsModify: write && checkAccess({ ...access, use: 'modify' }, this.facts.sfrAt).length > 0,
      goodValues: restrictsValues ? new Set() : undefined,
    };
    this.profiles.set(key, profile);
    return profile;
  }

  private isModifying({ master }: BusAccess): boolean {
    const instruction = master === 'CPU' && this.machine.instructionAt(this.machine.chip.cpu.instructionAddress);
    if (!instruction) return false;
    if (!this.modifiers.has(instruction)) this.modifiers.set(instruction, modifiesMemory(instruction));
    return this.modifiers.get(instruction)!;
  }

  private check(access: BusAccess): void {
    const { address, size, write, value } = access;
    const { isFine, forbidsModify, goodValues } = this.profileOf(access);
    if (isFine && (goodValues?.has(value) ?? true) && !(forbidsModify && this.isModifying(access))) return;
    const modifies = this.isModifying(access);
    // Its write follows, and is judged for both.
    if (modifies && !write) return;
    const use = modifies ? 'modify' : write ? 'write' : 'read';
    const violationsFor = (bits: number) => checkAccess({ address, size, use, value: bits }, this.facts.sfrAt);
    const violations = violationsFor(value);
    if (violations.length === 0 && goodValues && goodValues.size < MAX_GOOD_VALUES) goodValues.add(value);
    // A bit operation is not reported for what the other bits held already.
    const inherited =
      modifies && violations.length > 0 ? violationsFor(this.machine.chip.bus.peekValue(address, size)) : [];
    for (const violation of violations) {
      const isOfValue = violation.rule === 'reserved-code' || violation.rule === 'fixed-bits';
      if (isOfValue && inherited.some(({ message }) => message === violation.message)) continue;
      this.found.emit(violation);
    }
  }
}

const watchers = new WeakMap<Machine, AccessWatcher>();

function watcherOf({ machine, firmware }: RuleContext): AccessWatcher {
  const watcher = watchers.get(machine) ?? new AccessWatcher(machine, new CorrectedChip(firmware.corrections));
  watchers.set(machine, watcher);
  return watcher;
}

export const SFR_ACCESS_RULES: readonly Rule[] = ACCESS_RULES.map((id) => ({
  id,
  summary: SUMMARIES[id],
  basis: id === 'unnamed-sfr' ? 'inferred' : 'documented',
  watch(context) {
    watcherOf(context).found.on(({ rule, message, page, basis }) => {
      if (rule === id) context.report(message, { page, basis });
    });
  },
}));
