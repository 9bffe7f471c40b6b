// The condition of a data breakpoint, which has no line of its own to take its names from.
import { getOrAdd } from '../../../base/collections';
import type { DebugScope } from '../../../toolchain/object/debug-model';
import type { DebugSession } from '../core/debug-session';
import { framesOf } from '../core/frames';
import { ExpressionError } from '../expressions/parse';
import { compileAt, cPlaceAt, type Compiled } from './conditions';
import { Evaluator } from './evaluate';
import { namesOf } from './program-names';
import { activationFor, baseOf } from './unwind';

/** The frame of a watched local. */
export interface WatchedFrame {
  readonly task: number;
  readonly base: number;
}

function declares(scope: Pick<DebugScope, 'variables' | 'scopes'>, names: ReadonlySet<string>): boolean {
  return scope.variables.some(({ name }) => names.has(name)) || scope.scopes.some((inner) => declares(inner, names));
}

function attempt(compile: () => Compiled): Compiled | ExpressionError {
  try {
    return compile();
  } catch (error) {
    if (error instanceof ExpressionError) return error;
    throw error;
  }
}

/** Its names are those of a watched local's frame, else the globals, else those of the innermost frame that has them all. */
export class WatchCondition {
  private readonly global: Compiled | ExpressionError;
  private readonly inFrames = new Map<string, Compiled | ExpressionError>();

  /** Throws `ExpressionError` if no frame could make sense of it. */
  constructor(
    private readonly session: DebugSession,
    private readonly text: string,
    private readonly owner: WatchedFrame | undefined,
  ) {
    this.global = attempt(() => compileAt(session, text, undefined, true));
    const names = new Set(text.match(/[A-Za-z_]\w*/g));
    const { units } = namesOf(session.firmware.program);
    const namesLocal = units.some((unit) => !unit.isLibrary && unit.functions.some((each) => declares(each, names)));
    if (this.global instanceof ExpressionError && !namesLocal) throw this.global;
  }

  /** Throws `ExpressionError`. */
  holds(): boolean {
    const { global, owner } = this;
    const inOwner = owner && this.inFrame(owner);
    if (inOwner !== undefined) return inOwner;
    if (!(global instanceof ExpressionError))
      return new Evaluator(global.context, () => undefined).isTrue(global.expression);
    const inAny = this.inFrame(undefined);
    if (inAny === undefined) throw global;
    return inAny;
  }

  /** Undefined if no frame that is meant has its names. */
  private inFrame(meant: WatchedFrame | undefined): boolean | undefined {
    const { session, text } = this;
    const { target, view } = session;
    const waiting = meant && meant.task !== target.taskId && target.waitingTasks.find(({ id }) => id === meant.task);
    const task = waiting || target.task;
    const writer = cPlaceAt(session, view.placeOf(target.instructionAddress));
    for (const [index, frame] of framesOf(session, task).entries()) {
      const activation = activationFor(session, task, frame.call);
      if (!activation?.code || (meant && baseOf(target, activation) !== meant.base)) continue;
      // The PC may have left the block of the statement that wrote.
      const isWriter = index === 0 && !waiting && writer?.code.function === activation.code.function;
      const place = isWriter ? writer : cPlaceAt(session, frame.place, frame.macroDepth);
      const key = isWriter ? `${view.placeOf(target.instructionAddress)}` : `${frame.place} ${frame.macroDepth}`;
      const compiled = getOrAdd(this.inFrames, key, () => attempt(() => compileAt(session, text, place, true)));
      if (!(compiled instanceof ExpressionError))
        return new Evaluator(compiled.context, () => activation).isTrue(compiled.expression);
    }
    return undefined;
  }
}
