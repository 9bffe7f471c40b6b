import type { Variable } from '../common/symbols';
import { quotedType } from '../common/type-names';
import { areCompatibleUnqualified, isComplete, promotedArgument, unqualified } from '../common/type-rules';
import type { FunctionType } from '../common/types';
import type { Block, Statement } from './ast';
import { declareName, type NamedDeclarator } from './declarations';
import { newParameter, parseDeclarator, withinParameters, type ParameterList } from './declarators';
import { canComplete } from './flow';
import { FunctionState } from './function-state';
import { checkLabels } from './jumps';
import { declareFunction, placeInSection } from './linkage';
import * as make from './nodes';
import type { Parser } from './parser';
import { Scope } from './scope';
import { parseSpecifiers, startsDeclaration, type Specifiers } from './specifiers';
import { parseBlockIn } from './statements';

/** The declarations between `)` and `{`. A name that has none is an `int`. */
function parseOldStyleParameters(p: Parser, list: ParameterList): void {
  while (startsDeclaration(p)) {
    const specifiers = parseSpecifiers(p, true);
    do {
      const { name, position } = newParameter(p, specifiers, parseDeclarator(p, specifiers, 'named'));
      if (!list.names.some(({ text }) => text === name))
        p.reporter.error(position, `there is no parameter named '${name}'`);
    } while (p.accept(','));
    p.expectSemicolon('the declaration');
  }
  for (const name of list.names) {
    const known = list.scope.entities.get(name.text);
    const isDeclared = known?.kind === 'variable' && !list.parameters.includes(known);
    const parameter = isDeclared ? known : p.newVariable(name.text, p.target.int, 'automatic', name);
    if (!isDeclared)
      p.reporter.warning('implicit-int', name, `the parameter '${name.text}' has no type, so it is 'int'`);
    parameter.isParameter = true;
    declareName(p, name, parameter);
    list.parameters.push(parameter);
  }
}

/** Old-style parameters arrive promoted, unless a prototype gives their own types. Adds what converts them. */
function passedParameters(
  p: Parser,
  list: ParameterList,
  type: FunctionType,
  at: Variable['position'],
  prologue: Statement[],
): Variable[] {
  if (list.hasPrototype) return list.parameters;
  if (type.hasPrototype && type.parameters.length !== list.parameters.length)
    p.reporter.error(at, 'the number of parameters does not match the prototype');
  return list.parameters.map((variable, i) => {
    const { position } = variable;
    const promoted = promotedArgument(unqualified(variable.type), p.target);
    const passedType = type.parameters[i] ?? promoted;
    if (areCompatibleUnqualified(passedType, variable.type, p.target)) return variable;
    if (!areCompatibleUnqualified(passedType, promoted, p.target))
      p.reporter.error(
        position,
        `the parameter '${variable.name}' does not match the prototype's ${quotedType(passedType)}`,
      );
    const passed = p.newTemporary(passedType, position);
    passed.isParameter = true;
    variable.isParameter = false;
    const value = make.convert(make.load(make.use(passed, position)), variable.type);
    prologue.push({
      kind: 'declare',
      position: at,
      variable,
      initializer: { clears: false, stores: [{ offset: 0, value }] },
    });
    return passed;
  });
}

/** Warns of a missing `return`, and gives `main` its `return 0`. */
function endingOf(p: Parser, state: FunctionState, body: Block): Statement[] {
  const { name, type, isNoReturn } = state.symbol;
  if (name === 'main' && type.result.kind === 'integer')
    return [{ kind: 'return', position: body.end, value: make.integer(0n, type.result, body.end) }];
  if ((type.result.kind === 'void' && !isNoReturn) || state.hasAssembly || state.hasSyntaxErrors || !canComplete(body))
    return [];
  const message = isNoReturn
    ? `'${name}' is declared not to return, but it can`
    : `'${name}' can reach its end without returning a value`;
  p.reporter.warning('return-type', body.end, message);
  return [];
}

function define(p: Parser, specifiers: Specifiers, declarator: NamedDeclarator) {
  const { name, attributes } = declarator;
  const symbol = declareFunction(p, specifiers, declarator, true);
  const { functions, inlineOnly } = p.unit;
  if (inlineOnly.delete(symbol))
    functions.splice(
      functions.findIndex((definition) => definition.symbol === symbol),
      1,
    );
  else if (symbol.isDefined)
    p.reporter.error(name, `redefinition of '${name.text}'`, {
      position: symbol.position,
      message: 'the previous definition is here',
    });
  if (attributes.isGnuInline && specifiers.storage === 'extern') inlineOnly.add(symbol);
  if (symbol.type.registerBank === 0)
    p.reporter.warning(
      'register-bank',
      name,
      `'${name.text}' does not save bank 0, which the program runs in after a reset`,
    );
  symbol.isDefined = true;
  symbol.position = name;
  symbol.disablesInterrupts = p.pragmas.names('disinterrupt', name.text);
  placeInSection(p, symbol);
  return symbol;
}

/** After the declarator. */
export function parseFunctionDefinition(p: Parser, specifiers: Specifiers, declarator: NamedDeclarator): void {
  const { name } = declarator;
  const list = declarator.parameterList!;
  const symbol = define(p, specifiers, declarator);
  if (!list.hasPrototype) withinParameters(p, list, () => parseOldStyleParameters(p, list));
  if (!list.hasPrototype) p.unit.oldStyleCounts.set(symbol, list.parameters.length);
  const { result } = symbol.type;
  if (result.kind !== 'void' && !isComplete(result))
    p.reporter.error(name, `the result type ${quotedType(result)} is incomplete`);
  for (const { name, type, position } of list.parameters) {
    if (!isComplete(type))
      p.reporter.error(position, `the parameter '${name}' has the incomplete type ${quotedType(type)}`);
    else if (name === '') p.reporter.error(position, 'the parameter has no name');
  }

  if (list.unspecifiedLength) p.reporter.error(list.unspecifiedLength, "'[*]' is only for a prototype");
  const { locals } = p;
  p.locals = list.locals;
  const prologue: Statement[] = [];
  const parameters = passedParameters(p, list, symbol.type, name, prologue);
  for (const expression of list.lengths) prologue.push({ kind: 'expression', position: name, expression });
  // The parameters are in the scope of the outermost block.
  const scope = new Scope('block', p.fileScope);
  for (const [key, entity] of list.scope.entities) scope.entities.set(key, entity);
  scope.tags = list.scope.tags;
  scope.variables.push(...list.parameters.filter((variable) => !variable.isParameter));
  const state = (p.function = new FunctionState(symbol, parameters, specifiers.isImplicitInt));
  const body = parseBlockIn(p, scope);
  p.function = undefined;
  p.locals = locals;

  checkLabels(p, state);
  p.unit.functions.push({
    symbol,
    parameters,
    locals: list.locals.filter((variable) => !variable.isParameter),
    body: { ...body, statements: [...prologue, ...body.statements, ...endingOf(p, state, body)] },
    addressedLabels: [...state.definedLabels.keys()].filter((label) => label.isAddressTaken),
    callsReturnsTwice: state.callsReturnsTwice,
    hasDynamicStack: state.hasDynamicStack,
  });
}
