// Expressions that are compiled once and evaluated each time that the program passes: conditions, logpoints, assertions.
import { getOrAdd } from '../../../base/collections';
import type { Guard } from '../../../base/guard';
import type { Expression } from '../../../toolchain/c/frontend/ast';
import { conditionOf } from '../../../toolchain/c/frontend/conversions';
import { operandsOf } from '../../../toolchain/c/frontend/nodes';
import { functionsOf } from '../../../toolchain/debug-info/function-index';
import type { Place } from '../../../toolchain/debug-info/place';
import type { DebugSession } from '../core/debug-session';
import type { Radix } from '../expressions/format';
import { truthOf } from '../expressions/guards';
import { ExpressionError } from '../expressions/parse';
import { CContext, type CPlace } from './context';
import { Evaluator } from './evaluate';
import { formatBriefly } from './format';
import { CGuards } from './guards';
import { activationsOf, type Activation } from './unwind';

export function cPlaceAt({ firmware }: DebugSession, place: Place, inlineDepth?: number): CPlace | undefined {
  const code = functionsOf(firmware.program).at(place);
  return (
    code && {
      code,
      line: firmware.lines.macroStackAt(place).at(inlineDepth ?? -1)?.line ?? code.function.line,
      inlineDepth,
    }
  );
}

/** Whether an expression for a place is in C. With no place, it is wherever the program has any C. */
export function speaksC(session: DebugSession, near: Place | undefined): boolean {
  const functions = functionsOf(session.firmware.program);
  return near === undefined ? functions.units.length > 0 : functions.at(near) !== undefined;
}

function refuseEffects(expression: Expression): void {
  if (expression.kind === 'call') throw new ExpressionError('the debugger does not call functions');
  if (expression.kind === 'assign' || expression.kind === 'modify')
    throw new ExpressionError("only the Debug Console changes values; to compare, write '=='");
  operandsOf(expression).forEach(refuseEffects);
}

/** The objects that an expression reads, by how they could be written. */
function partsOf(expression: Expression): [string, Expression][] {
  const name = expression.kind === 'load' ? pathOf(expression.object) : undefined;
  return name === undefined ? operandsOf(expression).flatMap(partsOf) : [[name, expression]];
}

function pathOf(expression: Expression): string | undefined {
  if (expression.kind === 'variable') return expression.variable.name || undefined;
  if (expression.kind === 'load' || expression.kind === 'address') return pathOf(expression.object);
  if (expression.kind === 'member') {
    const { object, member } = expression;
    const isArrow = object.kind === 'dereference' && object.pointer.kind === 'load';
    const owner = pathOf(isArrow ? object.pointer : object);
    return owner && `${owner}${isArrow ? '->' : '.'}${member.name ?? ''}`.replace(/(\.|->)\./, '$1');
  }
  if (expression.kind !== 'dereference') return undefined;
  const { pointer } = expression;
  const base = pathOf(pointer.kind === 'pointer-add' ? pointer.pointer : pointer);
  return base && (pointer.kind === 'pointer-add' ? `${base}[…]` : `*${base}`);
}

export interface Compiled {
  readonly context: CContext;
  readonly expression: Expression;
}

/** Throws `ExpressionError`, also if it would change anything. */
export function compileAt(
  session: DebugSession,
  text: string,
  place: CPlace | undefined,
  isCondition: boolean,
): Compiled {
  const context = new CContext(session, place);
  const expression = context.parse(text, isCondition ? conditionOf : undefined);
  refuseEffects(expression);
  return { context, expression };
}

/** Its names are those at the PC, since one line may have several copies, each with its own variables. */
export class CompiledC {
  private readonly byPlace = new Map<Place | undefined, Compiled>();

  /** Throws `ExpressionError` if it is wrong at `near`. With no place it sees only what is outside functions. */
  constructor(
    private readonly session: DebugSession,
    readonly text: string,
    private readonly near: Place | undefined,
    private readonly isCondition: boolean,
    private readonly inlineDepth?: number,
  ) {
    this.compiledAt(near);
  }

  holds(): boolean {
    const { expression, evaluator } = this.here();
    return evaluator.isTrue(expression);
  }

  /** What the target can test of it by itself at a place. */
  guardAt(place: Place): Guard | undefined {
    const code = functionsOf(this.session.firmware.program).at(place);
    try {
      const { context, expression } = this.compiledAt(place);
      return code && truthOf(new CGuards(context, code).of(expression));
    } catch (error) {
      // It is reported when the place is reached.
      if (error instanceof ExpressionError) return undefined;
      throw error;
    }
  }

  format(radix?: Radix): string {
    const { expression, evaluator } = this.here();
    return formatBriefly(this.session, evaluator.object(expression), radix);
  }

  /** `n = 4, p->x = 2`: for saying why a check failed. */
  describeParts(): string {
    const { expression, evaluator } = this.here();
    const describe = ([name, part]: [string, Expression]) => {
      try {
        return `${name} = ${formatBriefly(this.session, evaluator.object(part))}`;
      } catch (error) {
        if (error instanceof ExpressionError) return `${name} = ?`;
        throw error;
      }
    };
    return [...new Set(partsOf(expression).map(describe))].join(', ');
  }

  private here() {
    const { session, near } = this;
    const { context, expression } = this.compiledAt(
      near === undefined ? near : session.view.placeOf(session.target.pc),
    );
    let activation: Activation | undefined;
    return {
      expression,
      evaluator: new Evaluator(context, () => (activation ??= activationsOf(session).next().value ?? undefined)),
    };
  }

  private compiledAt(place: Place | undefined) {
    const { session, text, inlineDepth, isCondition } = this;
    return getOrAdd(this.byPlace, place, () =>
      compileAt(session, text, place === undefined ? place : cPlaceAt(session, place, inlineDepth), isCondition),
    );
  }
}
