import type { DebugUnit } from '../../../toolchain/object/debug-model';
import { CContext } from '../../debug/c/context';
import { namesOf } from '../../debug/c/program-names';
import { shortNameOf } from '../../debug/c/qualified-names';
import { FRAME_REGISTERS } from '../../debug/c/saved-registers';
import { activationFor, registerOf, type Activation } from '../../debug/c/unwind';
import { globalObject, localObject, returnedObject } from '../../debug/c/variables';
import { cPlaceAt } from '../../debug/c/conditions';
import type { Assign } from '../../debug/c/evaluate';
import type { DebugSession } from '../../debug/core/debug-session';
import type { StackFrame } from '../../debug/core/frames';
import type { TargetTask } from '../../debug/core/target';
import { formatValue } from '../../debug/expressions/format';
import { objectItem, type CView } from './c-items';
import { groupItem, textItem, type Item, type ViewScope } from './items';

const MAX_LISTED = 1000;
const IN_A_GROUP = 100;

/** Undefined for a program without C. With no frame, or one of assembly, only what is outside functions is known. */
export function cViewOf(
  session: DebugSession,
  scope: ViewScope,
  assign: Assign,
  at?: { task: TargetTask; frame: StackFrame },
): CView | undefined {
  if (namesOf(session.firmware.program).units.length === 0) return undefined;
  const context = new CContext(session, at && cPlaceAt(session, at.frame.place, at.frame.macroDepth));
  return { context, scope, assign, activation: at && activationFor(session, at.task, at.frame.call) };
}

export function localItems(view: CView): Item[] {
  const { session, unit, locals, functionName } = view.context;
  const file = shortNameOf(unit, namesOf(session.firmware.program).units);
  const items = locals.map((local) => {
    const { name, line, isParameter, location } = local.variable;
    const isHidden = locals.find(({ variable }) => variable.name === name) !== local;
    const object = localObject(session, unit, local, view.activation);
    // A watch of a static must keep its meaning once the program has left this frame.
    const expression = location?.kind === 'static' ? `'${file}'::${functionName}::${name}` : name;
    return {
      order: isParameter ? 0 : line,
      item: objectItem(view, isHidden ? `${name} (line ${line})` : name, object, isHidden ? undefined : expression),
    };
  });
  const from = view.activation?.isRunning && !session.isRunning ? session.cause?.returnedFrom : undefined;
  const returned = from && returnedObject(session, from);
  return [
    ...(returned ? [objectItem(view, `${from.function.name} returned`, returned, undefined)] : []),
    ...items.sort((a, b) => a.order - b.order).map(({ item }) => item),
  ];
}

function variableItems(view: CView, unit: DebugUnit, variables: DebugUnit['variables']): Item[] {
  const { session, locals, unit: own } = view.context;
  if (variables.length > MAX_LISTED) {
    return Array.from({ length: Math.ceil(variables.length / IN_A_GROUP) }, (_, index) => {
      const group = variables.slice(index * IN_A_GROUP, (index + 1) * IN_A_GROUP);
      return groupItem(`${group[0].name} … ${group.at(-1)!.name}`, () => variableItems(view, unit, group));
    });
  }
  const names = namesOf(session.firmware.program);
  return variables.map((variable) => {
    const { name } = variable;
    const meant = names.named(name, own);
    const isMeant =
      meant?.kind === 'variable' &&
      meant.variable === variable &&
      !names.isAmbiguous(name) &&
      !locals.some((local) => local.variable.name === name);
    return objectItem(
      view,
      name,
      globalObject(session, unit, variable),
      isMeant ? name : `'${shortNameOf(unit, names.units)}'::${name}`,
    );
  });
}

/** A group for each file, the frame's own first. Files of one name are told apart by their folders. */
export function globalItems(view: CView): Item[] {
  const { session, unit: own } = view.context;
  const { units: all } = namesOf(session.firmware.program);
  const others = all.filter((unit) => unit !== own && !unit.isLibrary);
  const named = (unit: DebugUnit) => unit.variables.filter(({ name }) => name !== '');
  const units = [own, ...others].filter((unit) => named(unit).length > 0);
  return units.map((unit) => groupItem(shortNameOf(unit, all), () => variableItems(view, unit, named(unit))));
}

/** Those of a frame that is not the innermost. */
export function savedRegisterItems({ target }: ViewScope, activation: Activation): Item[] {
  return [...FRAME_REGISTERS, 'XSP', 'PC'].map((name) => {
    const value = registerOf(target, activation, name);
    if (!value) return textItem(name, () => '<not saved>');
    return {
      name,
      value,
      expression: `$${name}`,
      address: value.get,
      text: (radix) => formatValue(value.get(), value.bits, radix),
    };
  });
}
