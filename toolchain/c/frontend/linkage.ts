// Declarations of one function or variable, in whichever scopes, meet in one symbol.
import { alignOf } from '../common/layout';
import type { FunctionSymbol, Variable } from '../common/symbols';
import { quotedType } from '../common/type-names';
import { areCompatible, areCompatibleUnqualified, compositeType, qualified, qualifiersOf } from '../common/type-rules';
import type { FunctionType, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import { adeclObstacle, withTypeAttributes } from './attributes';
import { declareName, type NamedDeclarator } from './declarations';
import { headerOf, returnsTwice } from './library';
import type { Parser } from './parser';
import type { Specifiers } from './specifiers';
import type { LinkedSymbol } from './unit';

const previous = ({ position }: LinkedSymbol) => ({ position, message: 'the previous declaration is here' });

function reportConflict(p: Parser, name: Token, type: Type, known: LinkedSymbol): void {
  p.reporter.error(
    name,
    `conflicting types for '${name.text}': ${quotedType(type)} and ${quotedType(known.type)}`,
    previous(known),
  );
}

function checkLinkage(p: Parser, name: Token, known: LinkedSymbol, isStatic: boolean, followsEarlier: boolean): void {
  if (isStatic && known.linkage === 'external')
    p.reporter.error(name, `the static declaration of '${name.text}' follows one that is not static`, previous(known));
  else if (!isStatic && !followsEarlier && known.linkage === 'internal')
    p.reporter.error(name, `the declaration of '${name.text}' follows a static one`, previous(known));
}

export function declareLinkedVariable(
  p: Parser,
  { storage }: Specifiers,
  { name, type: declared }: NamedDeclarator,
): Variable {
  const known = p.unit.linked.get(name.text);
  let variable: Variable;
  if (known?.kind === 'variable') {
    variable = known;
    const type = known.address === undefined ? declared : qualified(declared, { isVolatile: true });
    checkLinkage(p, name, known, storage === 'static', storage === 'extern');
    if (!areCompatible(known.type, type, p.target)) reportConflict(p, name, type, known);
    else known.type = qualified(compositeType(known.type, type), { space: qualifiersOf(type).space });
    known.alignment = Math.max(known.alignment, alignOf(type, p.target));
  } else {
    if (known && p.scope.entities.get(name.text) !== known) reportConflict(p, name, declared, known);
    variable = p.newVariable(name.text, declared, 'static', name);
    variable.linkage = storage === 'static' ? 'internal' : 'external';
    variable.isDefined = false;
    p.unit.linked.set(name.text, variable);
  }
  declareName(p, name, variable);
  return variable;
}

export function applySymbolAttributes(p: Parser, symbol: LinkedSymbol, { name, attributes }: NamedDeclarator): void {
  const { section, assemblyName, isWeak, isKept, alias, deprecation } = attributes;
  if (section !== undefined) symbol.section = section;
  if (assemblyName !== undefined) {
    if (/^[A-Za-z_.][\w.$]*$/.test(assemblyName)) symbol.assemblyName = assemblyName;
    else p.reporter.error(name, `'${assemblyName}' is not a valid name in assembly`);
  }
  if (isWeak && symbol.linkage !== 'external')
    p.reporter.error(name, `'${name.text}' is not external, so it cannot be weak`);
  else if (isWeak) symbol.isWeak = true;
  if (isKept) symbol.isKept = true;
  if (alias !== undefined) p.unit.aliases.set(symbol, { name: alias, position: name });
  if (deprecation !== undefined) p.unit.deprecated.set(symbol, deprecation);
}

/** For a definition: follows `#pragma section`. */
export function placeInSection(p: Parser, symbol: LinkedSymbol): void {
  const { code, const: constant, data, area } = p.pragmas.sections;
  if (symbol.kind === 'function') symbol.section ??= code;
  else symbol.section ??= qualifiersOf(symbol.type).isConst ? constant : symbol.data ? data : area;
}

/** What the declaration leaves unsaid comes from an earlier one, or from the pragmas. */
function withDefaults(p: Parser, name: Token, declared: FunctionType, known: FunctionSymbol | undefined): FunctionType {
  const { pragmas } = p;
  const isInterrupt = pragmas.names('interrupt', name.text) || undefined;
  const mayBeAdecl =
    !adeclObstacle(declared) && !declared.isInterrupt && !name.source.isBuiltIn && name.text !== 'main';
  const isAdecl =
    pragmas.names('adecl', name.text) || (pragmas.prefersAdecl && mayBeAdecl && !pragmas.names('cdecl', name.text));
  const convention = declared.convention ?? (known ? known.type.convention : isAdecl ? 'adecl' : undefined);
  return withTypeAttributes(p, declared, { convention, isInterrupt }, name) as FunctionType;
}

/** A call came first, and was compiled for the type that it assumed. */
function replaceImplicit(p: Parser, name: Token, type: FunctionType, known: FunctionSymbol): void {
  const note = { position: known.position, message: 'the call that declared it is here' };
  const { result } = type;
  const isCalledRightly =
    result.kind === 'void' || areCompatibleUnqualified(result, known.type.result, p.target) || headerOf(name.text);
  if (!isCalledRightly || type.convention === 'adecl')
    p.reporter.error(name, `'${name.text}' was called before it was declared, as ${quotedType(known.type)}`, note);
  p.unit.implicit.delete(known);
  known.type = type;
  known.position = name;
  known.format = known.isNoReturn = undefined;
}

export function declareFunction(
  p: Parser,
  specifiers: Specifiers,
  declarator: NamedDeclarator,
  isDefinition: boolean,
): FunctionSymbol {
  const { name, attributes } = declarator;
  const { storage, isInline } = specifiers;
  const isStatic = storage === 'static';
  const isAtFileScope = p.scope === p.fileScope;
  if (storage && storage !== 'extern' && !(isStatic && isAtFileScope))
    p.reporter.error(specifiers.start, `a function cannot be '${storage}'${isStatic ? ' in a block' : ''}`);
  if (specifiers.alignas) p.reporter.error(specifiers.alignas, "'_Alignas' is not allowed on a function");
  if (name.text === 'main' && isInline) p.reporter.error(name, "'main' cannot be 'inline'");
  else if (name.text === 'main' && specifiers.functionSpecifier) p.reporter.extension(name, "'_Noreturn' on 'main'");
  const linked = p.unit.linked.get(name.text);
  const known = linked?.kind === 'function' ? linked : undefined;
  const wasImplicit = known !== undefined && p.unit.implicit.has(known);
  const type = withDefaults(p, name, declarator.type as FunctionType, wasImplicit ? undefined : known);
  const symbol = known ?? p.newFunction(name.text, type, name);
  if (wasImplicit) replaceImplicit(p, name, type, known);
  else if (known) {
    if (!p.unit.inlineOnly.has(known)) checkLinkage(p, name, known, isStatic, true);
    const count = p.unit.oldStyleCounts.get(known) ?? type.parameters.length;
    if (areCompatible(known.type, type, p.target) && (!type.hasPrototype || count === type.parameters.length))
      known.type = compositeType(isDefinition ? type : known.type, isDefinition ? known.type : type) as FunctionType;
    else {
      reportConflict(p, name, type, known);
      known.type = type;
    }
  } else if (linked && p.scope.entities.get(name.text) !== linked) reportConflict(p, name, type, linked);
  if (isStatic) symbol.linkage = 'internal';
  p.unit.linked.set(name.text, symbol);
  declareName(p, name, symbol);
  if (isAtFileScope && (!isInline || storage === 'extern' || attributes.isGnuInline))
    p.unit.externallyDeclared.add(symbol);
  applySymbolAttributes(p, symbol, declarator);
  symbol.inlining =
    attributes.inlining ?? symbol.inlining ?? (isInline || p.pragmas.names('inline', name.text) ? 'hint' : undefined);
  symbol.isNoReturn ||= attributes.isNoReturn;
  symbol.returnsTwice ||= attributes.returnsTwice || returnsTwice(name.text);
  if (attributes.alignment) symbol.alignment = Math.max(symbol.alignment ?? 1, attributes.alignment);
  symbol.isNaked ||= attributes.isNaked;
  symbol.format ??= attributes.format;
  if (attributes.needsResultUsed) p.unit.needsResultUsed.add(symbol);
  return symbol;
}
