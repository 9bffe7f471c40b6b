import { Breakpoint, type BreakpointRequest } from '../../adapter/debug/breakpoints/breakpoint';
import type { Conditions } from '../../adapter/debug/breakpoints/trigger';
import { shownMacroStack } from '../../adapter/debug/core/frames';
import { assignment, compileExpression } from '../../adapter/debug/expressions/compile';
import { scopeOf } from '../../adapter/debug/expressions/values';
import type { StepOptions } from '../../adapter/debug/stepping/statements';
import type { StepKind } from '../../adapter/debug/stepping/step';
import { loadFirmware, startMachine, type StartOptions } from '../../adapter/simulation/launch/launch';
import { Stepper } from '../../adapter/simulation/reverse/stepper';
import { Session, type SessionOptions } from '../../adapter/simulation/session/session';
import { MAIN_FILE } from './assemble';
import { lineOf } from './dap';
import { memoryFiles } from './memory-files';

/** A session of the debug engine on one source text, unpaced and with history. */
export class TestSession extends Session {
  readonly stepper = new Stepper(this);
  readonly logged: string[] = [];

  constructor(
    readonly source: string,
    options: SessionOptions & StartOptions = {},
  ) {
    const firmware = loadFirmware(MAIN_FILE, {}, memoryFiles({ [MAIN_FILE]: source }));
    super(firmware, startMachine(firmware, options), { historyBytes: 64 << 20, ...options });
  }

  /** The source text that is shown, with single spaces. */
  get line() {
    return this.source.split('\n')[shownMacroStack(this).at(-1)!.line - 1].trim().replace(/\s+/g, ' ');
  }

  compile(text: string) {
    return compileExpression(text, scopeOf(this));
  }

  value(text: string) {
    return this.compile(text).get();
  }

  set(text: string, value: number) {
    this.input(assignment(text, this.compile(text), value));
  }

  add(request: BreakpointRequest) {
    return new Breakpoint(this, 1, request, (text) => this.logged.push(text));
  }

  breakAt(text: string, conditions: Conditions = {}) {
    return this.add({ kind: 'line', file: MAIN_FILE, line: lineOf(this.source, text), ...conditions });
  }

  async runTo(text: string, conditions?: Conditions) {
    const breakpoint = this.breakAt(text, conditions);
    await this.stepper.continue();
    breakpoint.remove();
    return this;
  }

  /** The lines that some steps come to. `back` never retraces a step: it works the place out. */
  async steps(kind: StepKind | 'back', count: number, given: Partial<StepOptions> = {}) {
    const options: StepOptions = { granularity: 'line', ...given };
    const lines = [];
    while (lines.length < count) {
      await (kind === 'back' ? new Stepper(this).stepBack(options) : this.stepper.step(kind, options));
      lines.push(this.line);
    }
    return lines;
  }
}
