import type { Basis } from '../../../chip/basis';
import type { Chip } from '../../../emulator/core/chip';
import type { Machine } from '../../../emulator/machine';
import type { Peripherals } from '../../../emulator/peripherals';
import type { ProgramView } from '../../debug/core/program-view';
import type { Firmware } from '../session/firmware';

export interface ViolationDetails {
  /** Where they differ from the rule's. */
  readonly page?: number;
  readonly basis?: Basis;
  /**
   * For what a block does in its own time: its name. Such a violation is told once for each subject, and its place is
   * wherever the CPU happens to be. Any other is told once for each instruction.
   */
  readonly subject?: string;
}

export interface RuleContext {
  readonly machine: Machine;
  readonly chip: Chip;
  readonly peripherals: Peripherals;
  readonly firmware: Firmware;
  readonly view: ProgramView;
  /** One sentence, with no full stop. */
  readonly report: (message: string, details?: ViolationDetails) => void;
  /** Reports only if the fault still holds a moment later, or when the CPU halts: the order of a set-up is free. */
  readonly reportIfStill: (holds: () => boolean, message: string, details?: ViolationDetails) => void;
  /** These hear the firmware's writes, and not the debugger's. */
  readonly beforeWrite: (register: string, listener: (value: number) => void) => void;
  readonly afterWrite: (register: string, listener: (previous: number) => void) => void;
}

/**
 * One thing that firmware must not do. A rule only listens, and keeps no state of its own,
 * so that it finds the same after a step back or in a saved state.
 */
export interface Rule {
  readonly id: string;
  /** What it finds, for the manual and the project file's schema. */
  readonly summary: string;
  /** Undefined where each violation has its own. */
  readonly page?: number;
  /** An `unverified` rule, or violation, is reported only where the project switches the rule on. A rule of C has none. */
  readonly basis?: Basis;
  watch(context: RuleContext): void;
}
