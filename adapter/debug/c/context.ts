import { fieldMask, sfrNamed, type Sfr } from '../../../chip/sfr/table';
import type { Target } from '../../../toolchain/c/common/layout';
import { fits } from '../../../toolchain/c/common/numbers';
import { NOWHERE, restoredVariable } from '../../../toolchain/c/common/restored-types';
import type { FunctionSymbol, Variable } from '../../../toolchain/c/common/symbols';
import { arrayOf, VOID } from '../../../toolchain/c/common/type-rules';
import type { FunctionType, Type } from '../../../toolchain/c/common/types';
import type { Expression } from '../../../toolchain/c/frontend/ast';
import { parseLoneExpression } from '../../../toolchain/c/frontend/lone-expression';
import type { Entity, Names, TaggedType } from '../../../toolchain/c/frontend/scope';
import { inlinedAt, type FunctionPlace } from '../../../toolchain/debug-info/function-index';
import type { DebugUnit } from '../../../toolchain/object/debug-model';
import type { DebugSession } from '../core/debug-session';
import { ExpressionError } from '../expressions/parse';
import { COUNTERS, elementSizeOf, registerValue, scopeOf, sfrValue, storedOf } from '../expressions/values';
import { namesOf, type FileScopeName, type ProgramNames } from './program-names';
import { replaceQualified } from './qualified-names';
import { inMemory, inRegisters, unavailable, type Storage } from './storage';
import { registerOf, type Activation } from './unwind';
import { globalObject, lengthStorage, localObject, localsAt, type Local } from './variables';

type Locate = (activation: () => Activation | undefined) => Storage;

/** A line of a function. */
export interface CPlace {
  readonly code: FunctionPlace;
  readonly line: number;
  readonly inlineDepth?: number;
}

const ROUTINE: FunctionType = {
  kind: 'function',
  result: VOID,
  parameters: [],
  hasPrototype: false,
  isVariadic: false,
};

/** The names that a C expression can use at one place, or outside any function. */
export class CContext implements Names {
  readonly unit: DebugUnit;
  readonly target: Target;
  readonly locals: readonly Local[];
  /** Of the function that the locals belong to. */
  readonly functionName: string | undefined;
  private readonly names: ProgramNames;
  private readonly entities = new Map<string, Entity | undefined>();
  private readonly locators = new Map<Variable | FunctionSymbol, Locate>();
  private readonly sfrs = new Map<Entity, Sfr>();

  /** The program must have been compiled from C. */
  constructor(
    readonly session: DebugSession,
    place?: CPlace,
  ) {
    this.names = namesOf(session.firmware.program);
    this.unit = place?.code.unit ?? this.names.units[0];
    this.target = this.names.typesOf(this.unit).target;
    this.locals = place ? localsAt(place.code, place.line, place.inlineDepth) : [];
    this.functionName = place && (inlinedAt(place.code).slice(0, place.inlineDepth).at(-1) ?? place.code.function).name;
  }

  /** Throws `ExpressionError`. */
  parse(text: string, finish?: Parameters<typeof parseLoneExpression>[2]): Expression {
    // A macro that is defined further down must not hide a variable.
    const all = this.names.macrosOf(this.unit);
    const hidden = this.locals.filter(({ variable }) => all.has(variable.name));
    const macros =
      hidden.length > 0
        ? new Map([...all].filter(([name]) => !hidden.some(({ variable }) => variable.name === name)))
        : all;
    const hooks = { member: (object: Expression, name: string) => this.sfrField(object, name) };
    const plain = replaceQualified(text, this.names, this.unit, (found, written) => {
      const name = `$static${this.entities.size}`;
      this.entities.set(name, this.ofFile(written, { kind: 'variable', ...found }));
      return name;
    });
    const parsed = parseLoneExpression(plain, { target: this.target, names: this, macros, hooks }, finish);
    if (typeof parsed === 'string') throw new ExpressionError(parsed);
    return parsed;
  }

  /** Undefined for what the expression itself has made. */
  locatorOf(symbol: Variable | FunctionSymbol): Locate | undefined {
    if (symbol.kind === 'variable' && symbol.isArrayLength)
      return (activation) => lengthStorage(this.session, this.locals, symbol, activation());
    return this.locators.get(symbol);
  }

  /** The SFR that an expression is, or is a field of. */
  sfrOf(expression: Expression): Sfr | undefined {
    const whole = expression.kind === 'member' ? expression.object : expression;
    return whole.kind === 'variable' ? this.sfrs.get(whole.variable) : undefined;
  }

  lookUp(name: string): Entity | undefined {
    if (!this.entities.has(name)) this.entities.set(name, this.find(name));
    return this.entities.get(name);
  }

  lookUpTag(tag: string): TaggedType | undefined {
    return this.names.tagged(tag, this.unit) as TaggedType | undefined;
  }

  *allNames(): Iterable<string> {
    yield* this.locals.map(({ variable }) => variable.name);
    yield* this.names.all(this.unit);
  }

  private find(name: string): Entity | undefined {
    const { session, unit } = this;
    if (name.startsWith('$')) return this.register(name);
    const local = this.locals.find(({ variable }) => variable.name === name);
    if (local) {
      const locate: Locate = (activation) => localObject(session, unit, local, activation()).storage;
      return this.variable(name, this.names.typesOf(unit).at(local.variable.type), locate);
    }
    const found = this.names.named(name, unit);
    return found ? this.ofFile(name, found) : (this.sfr(name) ?? this.sfrConstant(name) ?? this.ofAssembly(name));
  }

  private variable(name: string, type: Type, locate: Locate): Variable {
    const variable = restoredVariable(name, type, this.target);
    this.locators.set(variable, locate);
    return variable;
  }

  private function(name: string, type: Type, address: number): FunctionSymbol {
    const known = type.kind === 'function' ? type : ROUTINE;
    const symbol: FunctionSymbol = {
      kind: 'function',
      name,
      id: 0,
      position: NOWHERE,
      linkage: 'none',
      type: known,
      isReferenced: false,
      isDefined: true,
    };
    this.locators.set(symbol, () => inMemory(this.session.target, address));
    return symbol;
  }

  private constant(value: bigint): Entity {
    const { int, long, longLong, unsignedLongLong } = this.target;
    return {
      kind: 'constant',
      value,
      type: [int, long, longLong].find((type) => fits(value, type)) ?? unsignedLongLong,
      position: NOWHERE,
    };
  }

  private ofFile(name: string, found: FileScopeName): Entity {
    const types = this.names.typesOf(found.unit);
    switch (found.kind) {
      case 'variable':
        return this.variable(
          name,
          types.at(found.variable.type),
          () => globalObject(this.session, found.unit, found.variable).storage,
        );
      case 'function':
        return this.function(name, types.at(found.function.type), found.function.start);
      case 'typedef':
        return { kind: 'typedef', type: types.at(found.type), position: NOWHERE };
      case 'constant':
        return this.constant(found.value);
    }
  }

  /** `$XWA`, `$states`. */
  private register(name: string): Entity | undefined {
    const { target } = this.session;
    const counter = COUNTERS.get(name.toLowerCase());
    if (counter) return this.variable(name, this.target.longLong, () => inRegisters([{ get: () => counter(target) }]));
    const bare = name.slice(1);
    const { size = 0 } = target.register(bare) ?? {};
    if (size === 0) return undefined;
    return this.variable(name, this.target.integerOfSize(size > 2 ? 4 : size, false), (activation) => {
      const frame = activation();
      const value = frame ? registerOf(target, frame, bare) : registerValue(target, bare);
      return value ? inRegisters([{ ...value, bits: size > 2 ? 32 : 8 * size }]) : unavailable('not saved');
    });
  }

  private sfr(name: string): Entity | undefined {
    const { target } = this.session;
    const sfr = target.facts.sfrNamed(name);
    if (sfr?.name !== name) return undefined;
    const memory = inMemory(target, sfr.address);
    const type =
      sfr.size > 4
        ? arrayOf(this.target.unsignedChar, sfr.size)
        : this.target.integerOfSize(sfr.size > 2 ? 4 : sfr.size, false);
    const read =
      sfr.size > 4 ? memory : inRegisters([{ ...sfrValue(target, sfr), bits: sfr.size > 2 ? 32 : 8 * sfr.size }]);
    const variable = this.variable(name, type, () => ({ ...memory, read: (offset, size) => read.read(offset, size) }));
    this.sfrs.set(variable, sfr);
    return variable;
  }

  private sfrField(object: Expression, name: string): Expression | undefined {
    const sfr = object.kind === 'variable' ? this.sfrs.get(object.variable) : undefined;
    if (!sfr) return undefined;
    const field = sfr.fields.find((each) => each.name === name);
    if (!field)
      throw new ExpressionError(
        `${sfr.name} has no field '${name}'; it has ${sfr.fields.map((each) => each.name).join(', ') || 'none'}`,
      );
    const { type, position } = object;
    const bitField = { width: field.width, shift: field.shift, unitSize: sfr.size };
    return { kind: 'member', type, position, object, member: { name, type, offset: 0, bitField, position } };
  }

  /** The macros of the chip's header, which the debug information leaves out. */
  private sfrConstant(name: string): Entity | undefined {
    const [, owner = '', field, part] = /^([A-Z\d]+)_(?:(\w+)_)?(ADDRESS|MASK|SHIFT)$/.exec(name) ?? [];
    const sfr = sfrNamed(owner);
    const known = sfr?.fields.find((each) => each.name === field);
    const value = part === 'ADDRESS' ? sfr?.address : known && (part === 'MASK' ? fieldMask(known) : known.shift);
    return value === undefined ? undefined : this.constant(BigInt(value));
  }

  /** A label or a constant of an assembly file. */
  private ofAssembly(name: string): Entity | undefined {
    const { session } = this;
    const symbol = session.firmware.symbols.named(name);
    if (!symbol || (symbol.name !== name && symbol.name !== `_${name}`)) return undefined;
    if (symbol.kind === 'constant') return this.constant(BigInt(Math.trunc(symbol.value)));
    if (symbol.kind === 'code') return this.function(name, ROUTINE, symbol.value);
    const size = elementSizeOf(symbol) === 3 ? 1 : elementSizeOf(symbol);
    const count = ((symbol.count ?? 1) * (symbol.elementSize ?? 1)) / size;
    const element = this.target.integerOfSize(size, false);
    return this.variable(name, count > 1 ? arrayOf(element, count) : element, () =>
      inMemory(session.target, symbol.value, storedOf(scopeOf(session), symbol)),
    );
  }
}
