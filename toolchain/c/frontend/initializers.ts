import { suggestion } from '../../../base/suggest';
import { sizeOf } from '../common/layout';
import { C_LIMITS } from '../common/limits';
import type { Position } from '../common/position';
import { quotedType } from '../common/type-names';
import {
  areCompatibleUnqualified,
  arrayOf,
  hasVariableSize,
  isBool,
  isComplete,
  membersByName,
  pointerTo,
  qualified,
} from '../common/type-rules';
import type { ArrayType, BitField, RecordType, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import type { Expression, Initializer, Store } from './ast';
import { convertAsAssigned } from './conversions';
import { parseAssignment, parseIntegerConstant } from './expressions';
import { placeInSection } from './linkage';
import * as make from './nodes';
import type { Parser } from './parser';
import { staticData } from './static-data';

export interface ParsedInitializer {
  /** With an array's length filled in. */
  readonly type: Type;
  /** More than the type's size if a flexible array member has elements. */
  readonly size: number;
  readonly stores: readonly Store[];
}

interface Part {
  readonly type: Type;
  readonly offset: number;
  readonly bitField?: BitField;
}

/** An aggregate that is being filled, and the member or element that is next. */
interface Level {
  readonly type: ArrayType | RecordType;
  readonly offset: number;
  index: number;
  /** The end of a range such as `[1 ... 5]`. */
  lastIndex?: number;
}

/** Undoes the earlier stores to a part that is initialised again. */
interface Erasure {
  readonly offset: number;
  readonly size: number;
}

/** From this many constants on, an automatic object is copied from a static one. */
const MIN_STORES_COPIED = 8;

const isAggregate = (type: Type) => type.kind === 'array' || type.kind === 'record';
const isUnion = (type: Type): type is RecordType => type.kind === 'record' && type.record.keyword === 'union';
const sizeOfStore = ({ bitField, value }: Store) => bitField?.unitSize ?? sizeOf(value.type);
const isConstant = ({ kind }: Expression) => kind === 'integer' || kind === 'float';

function isFull({ type, index }: Level): boolean {
  return index >= (type.kind === 'array' ? (type.length ?? Infinity) : type.record.members.length);
}

function nextPart({ type, offset, index }: Level): Part {
  if (type.kind === 'array') return { type: type.element, offset: offset + index * sizeOf(type.element) };
  const member = type.record.members[index];
  return { type: member.type, offset: offset + member.offset, bitField: member.bitField };
}

const takesString = (type: Type): type is ArrayType =>
  type.kind === 'array' && type.element.kind === 'integer' && !isBool(type.element);

const isString = (value: Expression) => value.kind === 'variable' && value.variable.isStringLiteral === true;

class InitializerParser {
  private readonly entries: (Store | Erasure)[] = [];
  /** The end of the furthest part so far. */
  private end = 0;
  private overlaps = false;
  /** Of an outermost array. */
  private length = 0;
  /** The structs that are copied whole. */
  private readonly blocks: Erasure[] = [];
  private readonly unionMembers = new Map<string, number>();

  constructor(
    private readonly p: Parser,
    private readonly type: Type,
  ) {}

  parse(): ParsedInitializer {
    const { p, type } = this;
    const whole = { type, offset: 0 };
    if (p.is('{')) this.parseBraced(whole);
    else this.store(whole, parseAssignment(p));
    const completed = type.kind === 'array' && type.length === undefined ? arrayOf(type.element, this.length) : type;
    return { type: completed, size: Math.max(sizeOf(completed), this.end), stores: this.finalStores() };
  }

  private add(entry: Store | Erasure): void {
    const { p } = this;
    if (this.entries.push(entry) > C_LIMITS.initializers)
      p.reporter.overLimit(p.token, 'too many initializers', C_LIMITS.initializers);
    if (entry.offset < this.end) this.overlaps = true;
    if ('value' in entry) this.end = Math.max(this.end, entry.offset + sizeOfStore(entry));
    if (this.end > C_LIMITS.initializedBytes)
      p.reporter.overLimit(p.token, 'the initialized object has too many bytes', C_LIMITS.initializedBytes);
  }

  private erase({ type, offset }: Part): void {
    if (offset < this.end && isAggregate(type)) this.add({ offset, size: sizeOf(type) });
  }

  /** Without those that a later one replaces. */
  private finalStores(): Store[] {
    if (!this.overlaps) return this.entries as Store[];
    const replaced = new Uint8Array(this.end);
    const kept: Store[] = [];
    for (const entry of this.entries.reverse()) {
      const bytes = replaced.subarray(
        entry.offset,
        entry.offset + ('value' in entry ? sizeOfStore(entry) : entry.size),
      );
      if ('value' in entry && bytes.includes(0)) kept.push(entry);
      else if (!('value' in entry) && this.cutsIntoBlock(entry)) kept.push(this.zeros(entry));
      if (!('bitField' in entry && entry.bitField)) bytes.fill(1);
    }
    return kept.reverse();
  }

  /** An erasure inside a struct that was copied whole must really clear its bytes. */
  private cutsIntoBlock({ offset, size }: Erasure): boolean {
    return this.blocks.some(
      (block) => block.offset <= offset && offset + size <= block.offset + block.size && size < block.size,
    );
  }

  private zeros({ offset, size }: Erasure): Store {
    const { p } = this;
    return { offset, value: copyOfStatic(p, { type: arrayOf(p.target.char, size), size, stores: [] }, p.previous) };
  }

  private store(part: Part, value: Expression): void {
    const { p } = this;
    const { type, offset, bitField } = part;
    if (takesString(type) && isString(value)) return this.storeString(type, offset, value);
    if (
      type.kind === 'array' &&
      value.kind !== 'compound-literal' &&
      !(value.kind === 'variable' && value.variable.name === '')
    ) {
      if (value.kind !== 'invalid')
        p.reporter.error(value.position, 'an array needs a list in braces, or a string, as its initializer');
    } else if (type.kind === 'array') this.storeArrayLiteral(type, offset, value);
    else {
      if (type.kind === 'record') this.blocks.push({ offset, size: sizeOf(type) });
      this.add({ offset, bitField, value: convertAsAssigned(p, value, type, 'initializing', bitField?.width) });
    }
  }

  /** GNU C: `int a[] = (int[]){ 1, 2 }`. */
  private storeArrayLiteral(type: ArrayType, offset: number, value: Expression): void {
    const { p } = this;
    if (value.type.kind !== 'array' || !areCompatibleUnqualified(type, value.type, p.target))
      return p.reporter.error(
        value.position,
        `incompatible types initializing ${quotedType(type)} from ${quotedType(value.type)}`,
      );
    if (type === this.type) this.length = value.type.length ?? 0;
    if (value.kind === 'variable' || value.kind === 'compound-literal') this.add({ offset, value: make.load(value) });
  }

  private storeString(type: ArrayType, offset: number, value: Expression): void {
    const { p } = this;
    const { element, length: available = 0 } = value.type as ArrayType;
    if (sizeOf(element) === 1 ? sizeOf(type.element) !== 1 : !areCompatibleUnqualified(element, type.element, p.target))
      return p.reporter.error(
        value.position,
        `an array of ${quotedType(type.element)} cannot be initialized from this string`,
      );
    const length = Math.min(available, type.length ?? available);
    if (length < available - 1) p.reporter.error(value.position, `the string is too long for an array of ${length}`);
    if (type === this.type) this.length = length;
    this.erase({ type, offset });
    if (value.kind !== 'variable' || length === 0) return;
    const part = arrayOf(element, length);
    const source: Expression = { kind: 'address', type: pointerTo(part), position: value.position, object: value };
    this.add({ offset, value: make.load(make.dereference(source, part)) });
  }

  private parseBraced(whole: Part): void {
    const { p } = this;
    const { type, offset } = whole;
    p.enter();
    p.advance();
    if (p.is('}')) p.reporter.extension(p.token, 'an empty initializer');
    this.erase(whole);
    const levels: Level[] = isAggregate(type) ? [{ type, offset, index: 0 }] : [];
    if (!isAggregate(type) && p.is('}')) this.store(whole, make.integer(0n, p.target.int, p.token));
    for (let count = 0; !p.is('}'); count++) {
      if (levels.length > 0) this.parseItem(levels, count === 0);
      else if (count > 0) this.parseExcess();
      else if (p.is('{')) {
        p.reporter.extension(p.token, 'a second pair of braces around a scalar');
        this.parseBraced(whole);
      } else this.store(whole, parseAssignment(p));
      if (!p.accept(',')) break;
    }
    if (!p.accept('}')) p.expected("',' or '}'");
    p.leave();
  }

  private parseExcess(): void {
    const { p } = this;
    p.reporter.error(p.token, 'there are more initializers than the object has room for');
    if (!p.is('{')) return void parseAssignment(p);
    for (let depth = 0; (depth += Number(p.is('{')) - Number(p.is('}'))) > 0 && !p.isAtEnd;) p.advance();
    p.advance();
  }

  private parseItem(levels: Level[], isFirst: boolean): void {
    const { p } = this;
    const [root] = levels;
    const isDesignated = this.parseDesignators(levels);
    if (!isDesignated) this.leaveFullLevels(levels);
    if (isFull(root)) return this.parseExcess();
    const firstEntry = this.entries.length;
    if (p.is('{')) this.parseBraced(this.enterPart(levels));
    else {
      const value = parseAssignment(p);
      if (isFirst && !isDesignated && takesString(root.type) && isString(value)) {
        root.index = Infinity;
        return this.store(root, value);
      }
      this.storeInFirstScalar(levels, value);
    }
    for (const level of levels.toReversed()) if (level.lastIndex !== undefined) this.repeat(level, firstEntry);
    if (root.type === this.type) this.length = Math.max(this.length, root.index + 1);
    this.step(levels[levels.length - 1]);
  }

  private step(level: Level): void {
    level.index = isUnion(level.type) ? Infinity : level.index + 1;
  }

  private leaveFullLevels(levels: Level[]): void {
    while (levels.length > 1 && isFull(levels[levels.length - 1])) {
      levels.pop();
      this.step(levels[levels.length - 1]);
    }
  }

  /** A union holds only the member that was initialised last. */
  private enterPart(levels: readonly Level[]): Part {
    const level = levels[levels.length - 1];
    if (isUnion(level.type)) {
      const key = `${level.offset} ${level.type.record.position.line}:${level.type.record.position.column}`;
      if ((this.unionMembers.get(key) ?? level.index) !== level.index) this.erase(level);
      this.unionMembers.set(key, level.index);
    }
    return nextPart(level);
  }

  /** Braces may be left out, so a value goes down to the first part that it suits. */
  private storeInFirstScalar(levels: Level[], value: Expression): void {
    for (;;) {
      const part = this.enterPart(levels);
      const { type, offset } = part;
      const isWhole = isString(value)
        ? takesString(type)
        : type.kind === 'record' && areCompatibleUnqualified(type, value.type, this.p.target);
      if (!isAggregate(type) || isWhole || value.kind === 'invalid') return this.store(part, value);
      levels.push({ type, offset, index: 0 });
      if (isFull(levels[levels.length - 1]))
        return this.p.reporter.error(value.position, `${quotedType(type)} has no room for an initializer`);
    }
  }

  /** Copies the entries from `first` on to the rest of a range. Each value is evaluated once. */
  private repeat(level: Level, first: number): void {
    const { p, entries } = this;
    const stride = sizeOf((level.type as ArrayType).element);
    if ((entries.length - first) * (level.lastIndex! - level.index) > C_LIMITS.initializers)
      p.reporter.overLimit(p.previous, 'too many initializers', C_LIMITS.initializers);
    const copies = entries.slice(first).map((entry, i) => {
      if (!('value' in entry) || !p.function || !make.hasEffects(entry.value)) return entry;
      const saved = make.use(p.newTemporary(entry.value.type, entry.value.position), entry.value.position);
      entries[first + i] = { ...entry, value: make.assign(saved, entry.value) };
      return { ...entry, value: make.load(saved) };
    });
    for (let count = 1; count <= level.lastIndex! - level.index && copies.length > 0; count++)
      for (const entry of copies) this.add({ ...entry, offset: entry.offset + count * stride });
    level.index = level.lastIndex!;
    level.lastIndex = undefined;
  }

  private parseDesignators(levels: Level[]): boolean {
    const { p } = this;
    const isOldForm = p.token.kind === 'identifier' && p.peek().text === ':';
    if (!isOldForm && !p.is('.') && !p.is('[')) return false;
    levels.length = 1;
    if (isOldForm) {
      this.designateMember(levels, p.advance());
      return Boolean(p.advance());
    }
    for (;;) {
      const at = p.advance();
      if (at.text === '.') this.designateMember(levels, p.expectIdentifier('the name of a member'));
      else this.designateElement(levels[levels.length - 1], at);
      if (!p.is('.') && !p.is('[')) break;
      this.descend(levels);
    }
    if (p.previous.text === ']') p.accept('=');
    else p.expect('=');
    return true;
  }

  private descend(levels: Level[]): void {
    const { type, offset } = this.enterPart(levels);
    if (!isAggregate(type)) return this.p.fail(this.p.token, `${quotedType(type)} has no members or elements`);
    levels.push({ type, offset, index: 0 });
  }

  private designateMember(levels: Level[], name: Token): void {
    const { type } = levels[levels.length - 1];
    const members = type.kind === 'record' && type.record.isComplete ? membersByName(type.record) : undefined;
    const path = members?.get(name.text);
    if (!path)
      return this.p.fail(
        name,
        `no member named '${name.text}' in ${quotedType(type)}${suggestion(name.text, members?.keys() ?? [])}`,
      );
    path.forEach((member, i) => {
      if (i > 0) this.descend(levels);
      const level = levels[levels.length - 1];
      level.index = (level.type as RecordType).record.members.indexOf(member);
    });
  }

  private designateElement(level: Level, at: Token): void {
    const { p } = this;
    const { type } = level;
    if (type.kind !== 'array') return p.fail(at, `${quotedType(type)} is not an array`);
    const first = Number(parseIntegerConstant(p, 'the index') ?? 0);
    const last = p.accept('...') ? Number(parseIntegerConstant(p, 'the index') ?? first) : first;
    p.expect(']');
    if (first < 0 || last < first || last >= (type.length ?? C_LIMITS.initializedBytes))
      p.fail(at, 'the index is outside the array');
    level.index = first;
    level.lastIndex = last > first ? last : undefined;
  }
}

/** After `=`. */
export const parseInitializer = (p: Parser, type: Type): ParsedInitializer => new InitializerParser(p, type).parse();

function newStatic(p: Parser, parsed: ParsedInitializer, position: Position) {
  const variable = p.newVariable('', parsed.type, 'static', position);
  variable.data = staticData(p, parsed, position);
  placeInSection(p, variable);
  p.unit.variables.add(variable);
  return make.use(variable, position);
}

function copyOfStatic(p: Parser, parsed: ParsedInitializer, position: Position): Expression {
  return make.load(
    newStatic(
      p,
      { ...parsed, type: qualified(arrayOf(p.target.unsignedChar, parsed.size), { isConst: true }) },
      position,
    ),
  );
}

export function automaticInitializer(p: Parser, parsed: ParsedInitializer, position: Position): Initializer {
  const { type, size, stores } = parsed;
  if (size > sizeOf(type) && isComplete(type))
    p.reporter.error(position, 'only a static variable can initialize a flexible array member');
  const isDense = stores.length >= MIN_STORES_COPIED && size <= 16 * stores.length;
  if (isDense && stores.every(({ value }) => isConstant(value)))
    return { clears: false, stores: [{ offset: 0, value: copyOfStatic(p, parsed, position) }] };
  if (stores.filter(({ value }) => !isConstant(value)).length > C_LIMITS.computedInitializers)
    p.reporter.overLimit(position, 'too many initializers are computed at run time', C_LIMITS.computedInitializers);
  let filled = 0;
  for (const store of stores) {
    if (store.offset === filled && !store.bitField) filled += sizeOfStore(store);
    const { value } = store;
    // A string that is copied at run time must be in the image.
    const pointer = value.kind === 'load' && value.object.kind === 'dereference' ? value.object.pointer : undefined;
    if (pointer?.kind === 'address' && pointer.object.kind === 'variable')
      pointer.object.variable.isAddressTaken = true;
  }
  return { clears: filled < size, stores };
}

/** At the opening brace. */
export function parseCompoundLiteral(p: Parser, type: Type, position: Token): Expression {
  if (hasVariableSize(type) || (!isComplete(type) && type.kind !== 'array'))
    p.fail(position, `a compound literal cannot have the type ${quotedType(type)}`);
  const parsed = parseInitializer(p, type);
  if (p.scope.kind === 'file' && !p.fileScope.outer && p.unevaluated === 0) return newStatic(p, parsed, position);
  const variable = p.newTemporary(parsed.type, position);
  return {
    kind: 'compound-literal',
    type: parsed.type,
    position,
    variable,
    initializer: automaticInitializer(p, parsed, position),
  };
}
