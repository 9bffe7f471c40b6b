import { errorText, InputError } from '../../../base/diagnostics';
import type { PartCode, PartContext } from '../common/part';
import type { PartReport } from '../common/part-reports';
import type { PartFunction } from './arguments';
import { PartState } from './part-state';
import { ReplayCheck } from './replay-check';

/**
 * Why the part's code is running. `trying` is a handler whose changes are undone, `deriving` works out what the part
 * drives, and `looking` what it shows.
 */
type Activity = 'attaching' | 'handling' | 'trying' | 'deriving' | 'looking' | 'idle';

/** Something that a part drives. */
export interface Derived<T> {
  readonly value: T;
}

interface Output<T = unknown> {
  value: T;
  /** The value that the machine has been told of. */
  announced: T;
  compute(): T;
  readonly changed: () => void;
  readonly declaration: Error | undefined;
}

/** A handler, made safe for the machine to call. The result is -1 if it throws. */
export type Handler = (first?: unknown, second?: unknown, third?: unknown) => number;

const NOT_DETERMINISTIC =
  'is not deterministic: in a replay it did something else, so what the debugger shows after a step back may be wrong. ' +
  'Keep all that changes in board.state(), and use board.now in place of the clock';

const ignored = () => 0;

/** Calls into one part's code. No exception gets out to the machine, which would be left in mid-instruction. */
export class PartRunner {
  /** Called before each handler. */
  prepare: (() => void) | undefined = undefined;
  private readonly state = new PartState();
  private stateDeclaration: Error | undefined;
  private activity: Activity = 'attaching';
  private readonly outputs: Output[] = [];
  private readonly connections: (() => void)[] = [];
  private readonly check: ReplayCheck | undefined;
  private handlerCount = 0;
  /** None of the part's code has run since its state was saved, so the next snapshot can share that. */
  private isStateSaved = false;

  /** Without `code` the part is built in, and is trusted to be deterministic. */
  constructor(
    readonly context: PartContext,
    private readonly code: PartCode | undefined,
  ) {
    this.check = code && new ReplayCheck(`part ${context.name}: calls`, context.chip.registry);
    if (code) code.onRejection = (error) => this.report('failure', error, undefined);
  }

  get drivesAnything(): boolean {
    return this.outputs.length > 0;
  }

  /** Runs the part's `attach`. Throws `InputError`. */
  attach(declare: () => unknown): void {
    this.refusing(() => refuseAsync(declare()), undefined);
    this.refusing(() => this.state.adoptContainers(), this.stateDeclaration);
    this.enter('deriving');
    for (const output of this.outputs) {
      output.value = output.announced = this.refusing(() => output.compute(), output.declaration);
    }
    this.activity = 'idle';
    if (this.code || this.state.roots.length > 0) this.keepState();
  }

  keep(data: object): void {
    this.stateDeclaration ??= this.declaration();
    this.state.add(data);
  }

  /** Throws `InputError` if the part has put into its state what cannot be saved. */
  checkState(): void {
    this.refusing(() => this.state.save(), this.stateDeclaration);
  }

  /** Puts the part on its pins and buses, once the whole board is there. */
  start(): void {
    for (const connect of this.connections.splice(0)) connect();
  }

  /** For a method that adds to what the part has, which is fixed once `attach` has returned. */
  declaring(method: string): void {
    if (this.activity !== 'attaching') throw new Error(`${method} can be called only while the part is attached`);
  }

  /** Does something now or, from `attach`, at the start. */
  whenStarted(action: () => void): void {
    if (this.activity === 'attaching') this.connections.push(action);
    else action();
  }

  /** For a method that changes the machine. False if it must do nothing. */
  mayAct(method: string, detail: unknown): boolean {
    if (this.activity === 'trying') return false;
    if (!this.isActing) throw new Error(`${method} can be called only from a handler`);
    this.check?.did(detail);
    return true;
  }

  get isActing(): boolean {
    return this.activity === 'handling' || this.activity === 'attaching';
  }

  /** Passes on something that the part reads from the machine. */
  observed<T>(what: string, value: T): T {
    if (this.activity === 'deriving') {
      throw new Error(`what a part drives must follow from its state alone: read ${what} in a handler, and keep it`);
    }
    if (this.activity === 'handling') this.check?.told(value);
    return value;
  }

  handler(action: PartFunction, resultOf: (returned: unknown) => number = ignored): Handler {
    const { check } = this;
    const { scheduler } = this.context.chip;
    const declaration = this.declaration();
    const id = ++this.handlerCount;
    return (first, second, third) => {
      this.prepare?.();
      const outer = this.activity;
      let result = -1;
      this.enter('handling');
      if (check) {
        check.told(scheduler.now + id);
        check.told(typeof first === 'object' ? JSON.stringify(first) : first);
        check.told(second);
      }
      try {
        result = resultOf(refuseAsync((action as Handler)(first, second, third)));
      } catch (error) {
        this.report('failure', error, declaration);
      }
      this.derive('failure');
      if (check) this.endCall(check, result, declaration);
      this.activity = outer;
      this.announce();
      return result;
    };
  }

  /** As `handler`, but it leaves the part and the machine as they were. */
  trial(action: PartFunction, resultOf: (returned: unknown) => number): Handler {
    return (first, second) => {
      const outer = this.activity;
      this.enter('trying');
      try {
        const before = this.state.save();
        try {
          return resultOf(refuseAsync((action as Handler)(first, second)));
        } finally {
          this.state.restore(before);
        }
      } catch {
        // The part gets its say when the real call comes.
        return -1;
      } finally {
        this.activity = outer;
      }
    };
  }

  /** For what the user sees of the part. An exception is reported, but cannot stop a run that it is no part of. */
  viewer<Argument, T>(look: (argument: Argument) => T, fallback: T): (argument: Argument) => T {
    const declaration = this.declaration();
    return (argument) => {
      const outer = this.activity;
      this.enter('looking');
      try {
        return look(argument);
      } catch (error) {
        this.report('display failure', error, declaration);
        return fallback;
      } finally {
        this.activity = outer;
      }
    };
  }

  /** `changed` follows a handler that has changed the value. A restore changes it silently, as it does all levels. */
  output<T>(compute: () => T, initial: T, changed: () => void): Derived<T> {
    const output: Output<T> = { value: initial, announced: initial, compute, changed, declaration: this.declaration() };
    this.outputs.push(output);
    return output;
  }

  /** Call when the state has been restored. */
  restored(): void {
    const outer = this.activity;
    this.derive('display failure');
    for (const output of this.outputs) output.announced = output.value;
    this.activity = outer;
  }

  /** Its stack says where a function was handed over, for an error that has no place of its own. */
  private declaration(): Error | undefined {
    return this.code && new Error();
  }

  private enter(activity: Activity): void {
    this.activity = activity;
    this.isStateSaved = false;
    this.code?.beginCall();
  }

  private refusing<T>(work: () => T, declaration: Error | undefined): T {
    try {
      return work();
    } catch (error) {
      if (!this.code) throw error;
      const { message, place } = this.reportOf('failure', error, declaration);
      throw new InputError(message, place);
    }
  }

  private derive(onError: PartReport['kind']): void {
    this.enter('deriving');
    for (const output of this.outputs) {
      try {
        output.value = output.compute();
      } catch (error) {
        this.report(onError, error, output.declaration);
      }
    }
  }

  private announce(): void {
    for (const output of this.outputs) {
      if (output.value === output.announced) continue;
      output.announced = output.value;
      // Compiled code that polls a port must see the new level.
      this.context.chip.sfrs.fastPath.revoke();
      output.changed();
    }
  }

  private endCall(check: ReplayCheck, result: number, declaration: Error | undefined): void {
    check.did(result);
    for (const { value } of this.outputs) check.did(value);
    for (const root of this.state.roots as Record<string, unknown>[]) {
      if (ArrayBuffer.isView(root) || Array.isArray(root)) continue;
      for (const key in root) {
        const value = root[key];
        // Text that grows with each call would make every call slower.
        check.did(typeof value === 'string' ? value.length : value);
      }
    }
    if (check.endCall()) return;
    const { name, reports } = this.context;
    const message = `the part "${name}" ${NOT_DETERMINISTIC}`;
    reports.add({ kind: 'divergence', part: name, message, place: this.placeOf(declaration) });
  }

  private keepState(): void {
    const { name, chip } = this.context;
    let last = this.state.save();
    chip.registry.add(`part ${name}: state`, {
      save: () => {
        if (this.isStateSaved) return last;
        try {
          last = this.state.save();
          this.isStateSaved = true;
        } catch (error) {
          this.report('failure', error, this.stateDeclaration);
        }
        return last;
      },
      restore: (saved) => {
        this.state.restore(saved);
        this.restored();
      },
    });
  }

  private placeOf(...errors: unknown[]): PartReport['place'] {
    const { code } = this;
    return code && (errors.map((error) => code.placeOf(error)).find(Boolean) ?? { file: code.file, line: 1 });
  }

  private reportOf(kind: PartReport['kind'], error: unknown, declaration: Error | undefined): PartReport {
    const { name } = this.context;
    const type = error instanceof Error && error.name !== 'Error' ? `${error.name}: ` : '';
    const message = `the part "${name}" failed: ${type}${errorText(error)}`;
    return { kind, part: name, message, place: this.placeOf(error, declaration) };
  }

  private report(kind: PartReport['kind'], error: unknown, declaration: Error | undefined): void {
    if (!this.code) throw error;
    this.context.reports.add(this.reportOf(kind, error, declaration));
  }
}

function refuseAsync(returned: unknown): unknown {
  if (typeof returned !== 'object' || !(returned instanceof Promise)) return returned;
  returned.catch(() => {});
  throw new Error('a part cannot be async: it lives in emulated time, so use board.timer()');
}
