import { sizeOf } from '../common/layout';
import { placeOf, type Position } from '../common/position';
import type { Variable } from '../common/symbols';
import { quotedType } from '../common/type-names';
import {
  areCompatible,
  hasVariableSize,
  isComplete,
  isScalar,
  isVariablyModified,
  pointerTo,
  qualified,
  qualifiersOf,
} from '../common/type-rules';
import type { Token } from '../preprocessor/token';
import type { Statement } from './ast';
import { addCleanup } from './cleanups';
import { convertAsAssigned } from './conversions';
import { parseDeclarator, type Declarator } from './declarators';
import { decayedType, parseAssignment, parseIntegerConstant } from './expressions';
import { parseFunctionDefinition } from './functions';
import { automaticInitializer, parseInitializer } from './initializers';
import { applySymbolAttributes, declareFunction, declareLinkedVariable, placeInSection } from './linkage';
import { sizeExpression } from './nodes';
import type { Parser } from './parser';
import type { Entity } from './scope';
import {
  checkAlignas,
  parseSpecifiers,
  rejectFunctionSpecifiers,
  type Specifiers,
  startsDeclaration,
  warnOfImplicitInt,
} from './specifiers';
import { staticData } from './static-data';
import { parseText } from './strings';

export type NamedDeclarator = Declarator & { readonly name: Token };

/** Puts a name in the current scope. */
export function declareName(p: Parser, name: Token, entity: Entity): void {
  const known = p.scope.entities.get(name.text);
  if (known && known !== entity)
    p.reporter.error(name, `redefinition of '${name.text}'`, {
      position: known.position,
      message: 'the previous definition is here',
    });
  p.scope.entities.set(name.text, entity);
  p.hooks.onName?.(name, entity);
}

export function parseStaticAssertion(p: Parser): void {
  const at = p.advance();
  p.expect('(');
  const value = parseIntegerConstant(p, 'the condition');
  const message = p.accept(',') ? `: ${parseText(p)}` : '';
  if (message === '') p.reporter.extension(at, "'_Static_assert' without a message");
  p.expect(')');
  if (value === 0n) p.reporter.error(at, `static assertion failed${message}`);
  p.expectSemicolon("'_Static_assert'");
}

function declareTypedef(
  p: Parser,
  specifiers: Specifiers,
  { name, type: declared, attributes }: NamedDeclarator,
): void {
  rejectFunctionSpecifiers(p, specifiers);
  checkAlignas(p, specifiers, declared, "a 'typedef'");
  const known = p.scope.entities.get(name.text);
  if (known?.kind === 'typedef' && areCompatible(known.type, declared, p.target) && !isVariablyModified(declared))
    return;
  const type = { ...declared, typedefName: name.text, alignment: attributes.alignment ?? declared.alignment };
  declareName(p, name, { kind: 'typedef', type, position: name });
  if (p.scope === p.fileScope) p.unit.namedTypes.push(type);
}

function isCompleteObject(p: Parser, { name, type, position }: Variable): boolean {
  if (!isComplete(type))
    p.reporter.error(position, `the variable '${name}' has the incomplete type ${quotedType(type)}`);
  return isComplete(type);
}

/** After `=`. It completes the variable's type. */
function parseStoresFor(p: Parser, variable: Variable) {
  if (variable.type.kind !== 'array') isCompleteObject(p, variable);
  const parsed = parseInitializer(p, variable.type);
  variable.type = parsed.type;
  const { type } = parsed;
  if (isScalar(type) && type.isConst && !type.isVolatile && !variable.isWeak && parsed.stores.length === 1)
    p.unit.constants.set(variable, parsed.stores[0].value);
  return parsed;
}

function declareStatic(p: Parser, specifiers: Specifiers, declarator: NamedDeclarator): void {
  const { name, type, attributes } = declarator;
  const isLinked = p.scope === p.fileScope || specifiers.storage === 'extern';
  if (isLinked ? isVariablyModified(type) : hasVariableSize(type))
    p.fail(name, `'${name.text}' has static storage, so its size must be a constant`);
  const variable = isLinked
    ? declareLinkedVariable(p, specifiers, declarator)
    : p.newVariable(name.text, type, 'static', name);
  if (!isLinked) declareLocal(p, declarator, variable);
  if (!isLinked && !qualifiersOf(type).isConst) p.noteStaticUse(name, 'a static variable in an inline definition');
  variable.alignment = Math.max(variable.alignment, attributes.alignment ?? 1);
  applySymbolAttributes(p, variable, declarator);
  variable.address ??= attributes.ioAddress ?? p.pragmas.ioAddresses.get(name.text);
  if (variable.address !== undefined) {
    variable.type = qualified(variable.type, { isVolatile: true });
    variable.isDefined = false;
    if (p.is('=')) p.fail(name, `the '__io' variable '${name.text}' cannot have an initializer`);
    return;
  }
  if (attributes.alias !== undefined || (specifiers.storage === 'extern' && !p.is('='))) return;
  if (p.accept('=')) {
    if (isLinked && p.scope !== p.fileScope)
      p.reporter.error(name, "an 'extern' variable in a block cannot have an initializer");
    if (variable.data)
      p.reporter.error(name, `redefinition of '${name.text}'`, {
        position: variable.position,
        message: 'the previous definition is here',
      });
    variable.position = name;
    variable.data = staticData(p, parseStoresFor(p, variable), name);
    if (variable.data.bytes.length > sizeOf(variable.type))
      p.reporter.extension(name, 'an initializer for a flexible array member');
  } else if (!isLinked) isCompleteObject(p, variable);
  else if (!variable.isDefined) variable.position = name;
  variable.isDefined = true;
  placeInSection(p, variable);
  p.unit.variables.add(variable);
}

function declareLocal(p: Parser, { name, attributes }: NamedDeclarator, variable: Variable): void {
  declareName(p, name, variable);
  p.scope.variables.push(variable);
  if (!attributes.mayBeUnused && !name.expansion && p.reporter.warns('unused-variable')) p.unit.needsUse.add(variable);
}

function declareVariableArray(p: Parser, declarator: NamedDeclarator): Statement {
  const { name, type } = declarator;
  const pointer = p.newVariable(name.text, pointerTo(type), 'automatic', name);
  pointer.isVariableArray = true;
  declareLocal(p, declarator, pointer);
  if (p.is('=')) p.fail(p.token, 'a variable-length array cannot have an initializer');
  if (!isComplete(type))
    p.reporter.error(name, `the variable '${name.text}' has the incomplete type ${quotedType(type)}`);
  if (p.function) p.function.hasDynamicStack = true;
  return { kind: 'allocate', position: name, pointer, size: sizeExpression(type, p.target.size, name) };
}

/** `__auto_type name = value`. */
function declareInferred(p: Parser, declarator: NamedDeclarator): Statement {
  const { name } = declarator;
  p.expect('=');
  const given = parseAssignment(p);
  const variable = p.newVariable(name.text, qualified(decayedType(given), declarator.type), 'automatic', name);
  const value = convertAsAssigned(p, given, variable.type, 'initializing');
  declareLocal(p, declarator, variable);
  return { kind: 'declare', position: name, variable, initializer: { clears: false, stores: [{ offset: 0, value }] } };
}

function declareAutomatic(p: Parser, specifiers: Specifiers, declarator: NamedDeclarator): Statement {
  const { name, type, attributes } = declarator;
  if (attributes.assemblyName !== undefined) p.refuse(name, 'a variable in a named register');
  if (attributes.section !== undefined)
    p.reporter.error(name, 'a local variable cannot have a section unless it is static');
  if (specifiers.isInferred) return declareInferred(p, declarator);
  if (hasVariableSize(type)) return declareVariableArray(p, declarator);
  const variable = p.newVariable(name.text, type, 'automatic', name);
  variable.alignment = Math.max(variable.alignment, attributes.alignment ?? 1);
  variable.isRegister = specifiers.storage === 'register';
  declareLocal(p, declarator, variable);
  const initializer = p.accept('=') ? automaticInitializer(p, parseStoresFor(p, variable), name) : undefined;
  if (!initializer) isCompleteObject(p, variable);
  return { kind: 'declare', position: name, variable, initializer };
}

function declareObject(p: Parser, specifiers: Specifiers, declarator: NamedDeclarator): Statement | undefined {
  const { name, type, attributes } = declarator;
  const { storage } = specifiers;
  rejectFunctionSpecifiers(p, specifiers);
  checkAlignas(p, specifiers, type, storage === 'register' ? 'a register variable' : undefined);
  const isAutomatic = storage === 'auto' || storage === 'register';
  if (p.scope === p.fileScope && isAutomatic) {
    if (attributes.assemblyName !== undefined) p.refuse(name, 'a variable in a named register');
    p.reporter.error(specifiers.start, `a variable outside a function cannot be '${storage}'`);
  }
  if (p.scope !== p.fileScope && (isAutomatic || !storage) && attributes.ioAddress === undefined)
    return declareAutomatic(p, specifiers, declarator);
  if (specifiers.isInferred) p.refuse(name, "'__auto_type' for a static variable");
  return void declareStatic(p, specifiers, declarator);
}

function startsFunctionBody(p: Parser, { parameterList }: Declarator): boolean {
  return parameterList !== undefined && (p.is('{') || (parameterList.names.length > 0 && startsDeclaration(p)));
}

/** Also a function's definition. Adds to `statements` what must run where the declaration stands. */
export function parseDeclaration(p: Parser, statements: Statement[]): void {
  if (p.is('_Static_assert')) return parseStaticAssertion(p);
  const specifiers = parseSpecifiers(p, true);
  const { start } = specifiers;
  if (p.accept(';')) {
    // Attributes alone are a statement, such as `fallthrough`.
    const { type, hasTag, isImplicitInt } = specifiers;
    if (hasTag ? type.kind === 'record' && type.record.tag === undefined : !isImplicitInt)
      p.reporter.warning('missing-declarations', start, 'the declaration declares nothing');
    return;
  }
  if (p.token === start && p.token.kind !== 'identifier' && !p.is('*') && !p.is('(')) p.expected('a declaration');
  let isFirst = true;
  let position: Position = start;
  do {
    const declarator = parseDeclarator(p, specifiers, 'named') as NamedDeclarator;
    const { name, type } = declarator;
    warnOfImplicitInt(p, specifiers);
    if (isFirst && startsFunctionBody(p, declarator)) {
      if (p.scope !== p.fileScope) p.refuse(name, `the nested function '${name.text}' (is a '}' missing before it?)`);
      return parseFunctionDefinition(p, specifiers, declarator);
    }
    isFirst = false;
    // To a debugger, a declaration is one statement on each of its lines.
    if (placeOf(name).line !== placeOf(position).line) position = name;
    for (const expression of p.takePendingLengths()) statements.push({ kind: 'expression', position, expression });
    if (specifiers.storage === 'typedef') declareTypedef(p, specifiers, declarator);
    else if (type.kind === 'function') {
      if (declarator.parameterList?.names.length)
        p.reporter.error(name, 'parameters without types are only for the definition of a function');
      declareFunction(p, specifiers, declarator, false);
    } else {
      const statement = declareObject(p, specifiers, declarator);
      if (declarator.attributes.cleanup) addCleanup(p, statement, declarator.attributes.cleanup);
      if (statement) statements.push({ ...statement, position });
    }
    if (p.is('=')) p.fail(p.token, `'${name.text}' is not a variable, and cannot have an initializer`);
    if (p.function && isVariablyModified(type))
      p.function.barrier = {
        what: `the scope of the variable-length array '${name.text}'`,
        position: name,
        outer: p.function.barrier,
      };
  } while (p.accept(','));
  p.expectSemicolon('the declaration');
}
