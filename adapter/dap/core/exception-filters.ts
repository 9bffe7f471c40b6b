import type { DebugProtocol } from '@vscode/debugprotocol';
import { errorText } from '../../../base/diagnostics';
import { suggestion } from '../../../base/suggest';

export interface ExceptionFilter extends DebugProtocol.ExceptionBreakpointsFilter {
  /** Throws if a condition makes no sense. */
  readonly check?: (condition: string) => void;
}

/** A filter's condition as a list of names, in any case. An empty one stands for all. */
export class NameList {
  constructor(
    private readonly noun: string,
    private readonly known: readonly string[],
    private readonly spell: (text: string) => string,
  ) {}

  readonly check = (condition: string): void => {
    const wrong = this.namesIn(condition).find((name) => !this.known.includes(name));
    if (wrong) throw new Error(`there is no ${this.noun} ${wrong}${suggestion(wrong, this.known)}`);
  };

  /** An undefined condition is that of a filter that is off. */
  selects(condition: string | undefined, name: string): boolean {
    if (condition === undefined) return false;
    const names = this.namesIn(condition);
    return names.length === 0 || names.includes(name);
  }

  private namesIn(condition: string): string[] {
    return this.spell(condition).match(/[^\s,;|]+/g) ?? [];
  }
}

/** The check boxes under Breakpoints. A stop for one of them has its `filter` as `exceptionId`. */
export class ExceptionFilters {
  readonly all: ExceptionFilter[] = [];
  private conditions = new Map<string, string>();

  add(filter: ExceptionFilter): void {
    this.all.push(filter);
    if (filter.default) this.conditions.set(filter.filter, '');
  }

  isOn(id: string): boolean {
    return this.conditions.has(id);
  }

  /** Undefined while the filter is off. */
  conditionOf(id: string): string | undefined {
    return this.conditions.get(id);
  }

  /** Switches on just these, and says how each fared. */
  choose(chosen: readonly { filterId: string; condition?: string }[]): DebugProtocol.Breakpoint[] {
    this.conditions = new Map();
    return chosen.map(({ filterId, condition = '' }) => {
      const filter = this.all.find((known) => known.filter === filterId);
      if (!filter) return { verified: false, message: 'there is no such filter' };
      try {
        filter.check?.(condition);
      } catch (error) {
        return { verified: false, message: errorText(error) };
      }
      this.conditions.set(filterId, condition);
      return { verified: true };
    });
  }
}
