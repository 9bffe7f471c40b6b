import { isName } from '../../expressions/parse-expression';
import { Float, sameValue, type Value } from '../../expressions/values';
import type { Module } from '../module/module';
import type { Line, SourceOperand } from '../syntax/line';
import { checkedName, conditional, onlyOperand, operandsOf } from './directive';
import { findIncluded } from './files';

/** A value that decides which lines are assembled, and so must be known when the first pass comes to it. */
export function decidingValue(operand: SourceOperand, module: Module): Value | undefined {
  const { evaluator, statement, build, undecided } = module;
  const value = evaluator.value(operand);
  if (!evaluator.forward) return value;
  const place = `${statement.source.path}:${statement.number}`;
  if (build.pass === 1) undecided.add(place);
  if (evaluator.unknown) return undefined;
  if (!undecided.has(place)) return value;
  module.problems.error(
    'forward-reference',
    `${statement.line.name} cannot use a symbol that is defined further down`,
    evaluator.forward,
  );
  return undefined;
}

export function isTrue(operand: SourceOperand, module: Module): boolean {
  const value = decidingValue(operand, module) ?? 0;
  return (value instanceof Float ? value.value : module.evaluator.toInteger(value, operand)) !== 0;
}

type Test = (module: Module, line: Line) => boolean;

export const not =
  (test: Test): Test =>
  (module, line) =>
    !test(module, line);

export const opening = (test: Test) =>
  conditional((module, line) => {
    module.conditionals.open('if');
    module.conditionals.branch('if', () => test(module, line));
  });

export const ELSE = conditional(({ conditionals }) => conditionals.branch('if'));
export const ENDIF = conditional(({ conditionals }) => conditionals.close('if'));

const holds: Test = (module, line) => isTrue(onlyOperand(line), module);
const isDefined: Test = (module, line) => {
  const operand = onlyOperand(line);
  if (isName(operand.text, module.dialect)) return module.isDefined(operand.text, line.rest);
  return module.evaluator.isDefined(operand.expression(module.settings.syntax, module.build.budget));
};
const isUsed: Test = (module, line) =>
  module.symbols.find(checkedName(onlyOperand(line), module))?.usedInPass === module.build.pass;
const exists: Test = (module, line) => findIncluded(onlyOperand(line), module) !== undefined;
const areEmpty: Test = (_module, line) => /^[\s,]*$/.test(line.rest.text);

function matchesCase(selector: Value | undefined, module: Module, line: Line): boolean {
  return operandsOf(line, 1, Infinity).some((operand) => {
    module.build.budget.spend(1 / 8);
    const value = decidingValue(operand, module);
    return value !== undefined && selector !== undefined && sameValue(value, selector);
  });
}

export const CONDITIONAL_DIRECTIVES = {
  if: opening(holds),
  ifdef: opening(isDefined),
  ifndef: opening(not(isDefined)),
  ifused: opening(isUsed),
  ifnused: opening(not(isUsed)),
  ifexist: opening(exists),
  ifnexist: opening(not(exists)),
  ifb: opening(areEmpty),
  ifnb: opening(not(areEmpty)),
  elseif: conditional((module, line) =>
    module.conditionals.branch('if', line.restLength > 0 ? () => holds(module, line) : undefined),
  ),
  else: ELSE,
  endif: ENDIF,
  switch: conditional((module, line) => {
    const frame = module.conditionals.open('switch');
    // Lines before the first case are assembled.
    module.conditionals.active = frame.outerActive;
    if (frame.outerActive) frame.selector = decidingValue(onlyOperand(line), module);
  }),
  case: conditional((module, line) =>
    module.conditionals.branch('switch', ({ selector }) => matchesCase(selector, module, line)),
  ),
  elsecase: conditional(({ conditionals }) => conditionals.branch('switch')),
  endcase: conditional(({ conditionals }) => conditionals.close('switch')),
};
