import { alignUp, sizeOf } from '../common/layout';
import type { BitField, Type } from '../common/types';
import type * as ast from '../frontend/ast';
import { highestBit, isPowerOfTwo } from '../ir/arithmetic';
import type { Block, Value, Width } from '../ir/ir';
import { constant, globalAddress, isAddress, isConstant, offsetAddress } from '../ir/values';
import { emitAssembly, type InlineAssembler } from './assembly';
import { type Address, type Builder, displaced, inSlot, type Words } from './builder';
import { emitCall, recordArgument, scalarArgument } from './calls';
import { isReturnedInMemory, stackSizeOf } from './convention';
import type { Frame } from './frame';
import { copyBlock, cutToType, loadField, loadWords, storeField, storeWords } from './objects';
import {
  binary,
  comparison,
  convert,
  floatWords,
  integerWords,
  nonZero,
  resizeInteger,
  type Test,
  unary,
} from './scalars';
import { qualified } from './symbols';
import { initialiseConstants } from './templates';

/** Something that can be read and written. */
type Place =
  | { readonly register: string; readonly type: Type; address?: never }
  | { readonly address: Address; readonly field?: BitField; readonly type: Type };

const RETURN_ADDRESS_SIZE = 4;
const MAX_INLINE_MEMCPY = 8;

const isBlock = ({ kind }: Type) => kind === 'record' || kind === 'array';
const isPlainVariable = (node: ast.Expression): node is ast.VariableUse =>
  node.kind === 'variable' && node.variable.storage === 'automatic' && !node.variable.isAddressTaken;

export class Expressions {
  constructor(
    private readonly b: Builder,
    private readonly frame: Frame,
    private readonly assembler: InlineAssembler,
    /** Lowers the statements of `({ ... })`, and then its value in their scope. */
    private readonly withStatements: (body: ast.Block, last: () => void) => void,
  ) {}

  /** For its effects alone. */
  discard(node: ast.Expression): void {
    if (isBlock(node.type)) this.block(node);
    else this.words(node);
  }

  value(node: ast.Expression): Value {
    return this.words(node)[0];
  }

  /** Of a scalar; none for `void`. */
  words(node: ast.Expression): Words {
    const { b } = this;
    switch (node.kind) {
      case 'integer':
        return integerWords(node.value, node.type);
      case 'float':
        return floatWords(node.value, node.type);
      case 'label-address':
        return [globalAddress(b.symbols.of(node.label))];
      case 'address':
        return [b.resize(b.pointerTo(this.addressOf(node.object)), sizeOf(node.type) as Width)];
      case 'load':
        return this.read(this.placeOf(node.object));
      case 'convert':
        if (node.type.kind !== 'void')
          return cutToType(b, convert(b, this.words(node.operand), node.operand.type, node.type), node.type);
        this.discard(node.operand);
        return [];
      case 'unary':
        return cutToType(b, unary(b, node.operator, node.type, this.words(node.operand)), node.type);
      case 'binary':
        return cutToType(b, this.binary(node), node.type);
      case 'compare':
        return [b.resize(b.compare(...this.test(node)), sizeOf(node.type) as Width)];
      case 'logical':
        return this.choose(node.type, node, (isTrue) => [constant(Number(isTrue), sizeOf(node.type))]);
      case 'pointer-add':
        return [this.addOffset(this.value(node.pointer), this.value(node.offset))];
      case 'assign': {
        const words = this.words(node.value);
        return this.write(this.placeOf(node.target), words);
      }
      case 'modify':
        return this.modify(node);
      case 'conditional':
        return this.choose(node.type, node.condition, (isTrue) => {
          const arm = isTrue ? node.whenTrue : node.whenFalse;
          return node.type.kind === 'void' ? (this.discard(arm), []) : this.words(arm);
        });
      case 'comma':
        this.discard(node.left);
        return this.words(node.right);
      case 'call':
        return this.scalarCall(node);
      case 'builtin':
        return this.builtin(node);
      case 'statements': {
        let words: Words = [];
        this.withStatements(node.body, () => node.value && (words = this.words(node.value)));
        return words;
      }
      case 'function':
      case 'invalid':
        throw new Error(`an expression of the kind '${node.kind}' has no value`);
      default:
        return this.read(this.placeOf(node));
    }
  }

  /** Where the value of a struct, union or array is. `spare` may take it, and nothing that is evaluated can reach that. */
  block(node: ast.Expression, spare?: Address): Address {
    const { b } = this;
    const size = sizeOf(node.type);
    const room = () => spare ?? this.frame.temporary(alignUp(size, 4));
    switch (node.kind) {
      case 'load':
        return this.addressOf(node.object);
      case 'assign': {
        const direct = isPlainVariable(node.target) ? this.addressOf(node.target) : undefined;
        const source = this.block(node.value, direct);
        const target = direct ?? this.addressOf(node.target);
        if (source !== target) copyBlock(b, target, source, size);
        return target.isVolatile ? source : target;
      }
      case 'conditional': {
        const result = room();
        this.choose({ kind: 'void' }, node.condition, (isTrue) => {
          copyBlock(b, result, this.block(isTrue ? node.whenTrue : node.whenFalse), size);
          return [];
        });
        return result;
      }
      case 'comma':
        this.discard(node.left);
        return this.block(node.right, spare);
      case 'call': {
        const result = size === 3 ? this.frame.temporary(4) : room();
        const words = this.call(node, result);
        if (!isReturnedInMemory(node.type, b.target)) storeWords(b, result, words);
        return result;
      }
      case 'builtin':
        return this.nextVariableArgument(node);
      case 'statements': {
        const result = room();
        this.withStatements(node.body, () => copyBlock(b, result, this.block(node.value!), size));
        return result;
      }
      case 'convert':
        return this.block(node.operand, spare);
      default:
        return this.addressOf(node as ast.Lvalue);
    }
  }

  branch(node: ast.Expression, whenTrue: Block, whenFalse: Block): void {
    const { b } = this;
    if (node.kind === 'logical') {
      const second = b.fn.newBlock();
      if (node.operator === '&&') this.branch(node.left, second, whenFalse);
      else this.branch(node.left, whenTrue, second);
      b.enter(second);
      this.branch(node.right, whenTrue, whenFalse);
    } else if (isTestOfTruthValue(node)) {
      if (node.operator === '!=') this.branch(node.left, whenTrue, whenFalse);
      else this.branch(node.left, whenFalse, whenTrue);
    } else b.branch(...this.test(node), whenTrue, whenFalse);
  }

  initialise(address: Address, size: number, initializer: ast.Initializer, isPrivate = false): void {
    for (const { offset, bitField, value } of initialiseConstants(this.b, address, size, initializer)) {
      const place = displaced(address, offset);
      if (isBlock(value.type)) {
        const source = this.block(value, isPrivate ? place : undefined);
        if (source !== place) copyBlock(this.b, place, source, sizeOf(value.type));
      } else this.write({ address: place, field: bitField, type: value.type }, this.words(value));
    }
  }

  private test(node: ast.Expression): Test {
    if (node.kind !== 'compare') return nonZero(this.b, node.type, this.words(node));
    const left = this.words(node.left);
    return comparison(this.b, node.operator, node.left.type, left, this.words(node.right));
  }

  private choose(type: Type, condition: ast.Expression, arm: (isTrue: boolean) => Words): Words {
    const { b } = this;
    const result = type.kind === 'void' ? undefined : b.temporary(sizeOf(type));
    const [whenTrue, whenFalse, join] = [b.fn.newBlock(), b.fn.newBlock(), b.fn.newBlock()];
    this.branch(condition, whenTrue, whenFalse);
    for (const block of [whenTrue, whenFalse]) {
      b.enter(block);
      const words = arm(block === whenTrue);
      if (result) storeWords(b, result, words);
      b.jump(join);
    }
    b.enter(join);
    return result ? loadWords(b, result, type) : [];
  }

  private binary({ operator, type, left, right, isExact }: ast.Binary): Words {
    const [first, second] = [this.words(left), this.words(right)];
    if (isExact && isConstant(second[0]) && isPowerOfTwo(second[0].constant))
      return [this.b.apply('sar', first[0], highestBit(second[0].constant))];
    return binary(this.b, operator, type, first, second);
  }

  private addOffset(pointer: Value, offset: Value): Value {
    return this.b.apply('add', pointer, this.b.resize(offset, pointer.width as Width, true));
  }

  private modify({ operator, target, operand, operationType, isPostfix }: ast.Modify): Words {
    const { b } = this;
    const right = this.words(operand);
    const place = this.placeOf(target);
    const old = this.read(place);
    let words: Words;
    if (target.type.kind === 'pointer') words = [this.addOffset(old[0], right[0])];
    else if (isModular(operator, target.type, operationType)) {
      // In the target's own width, this can be one instruction, which no interrupt divides.
      words = binary(b, operator, target.type, old, resizeInteger(b, right, sizeOf(target.type), false));
    } else {
      const left = cutToType(b, convert(b, old, target.type, operationType), operationType);
      const result = cutToType(b, binary(b, operator, operationType, left, right), operationType);
      words = convert(b, result, operationType, target.type);
    }
    const stored = this.write(place, words);
    return isPostfix ? old : stored;
  }

  private placeOf(node: ast.Lvalue): Place {
    const { type } = node;
    if (node.kind === 'register') return { register: node.register, type };
    return { address: this.addressOf(node), field: node.kind === 'member' ? node.member.bitField : undefined, type };
  }

  private read(place: Place): Words {
    const { type } = place;
    if (type.kind === 'void') return [];
    if (!place.address) return [this.assembler.read(place.register, sizeOf(type) as Width)];
    return place.field ? loadField(this.b, place.address, place.field, type) : loadWords(this.b, place.address, type);
  }

  private write(place: Place, words: Words): Words {
    if (!place.address) this.assembler.write(place.register, words[0]);
    else if (place.field) return storeField(this.b, place.address, place.field, place.type, words);
    else storeWords(this.b, place.address, words);
    return words;
  }

  private addressOf(node: ast.Lvalue | ast.FunctionUse): Address {
    const address = this.plainAddressOf(node);
    return qualified(node.type).isVolatile ? { ...address, isVolatile: true } : address;
  }

  private plainAddressOf(node: ast.Lvalue | ast.FunctionUse): Address {
    switch (node.kind) {
      case 'function':
        return { base: globalAddress(this.b.symbols.of(node.function)), offset: 0 };
      case 'variable':
        return this.frame.addressOf(node.variable);
      case 'dereference': {
        const base = this.b.resize(this.value(node.pointer), 4);
        return isAddress(base)
          ? { base: offsetAddress(base, -base.constant), offset: base.constant }
          : { base, offset: 0 };
      }
      case 'member':
        return displaced(this.block(node.object), node.member.offset);
      case 'compound-literal': {
        const address = this.frame.addressOf(node.variable);
        this.initialise(address, sizeOf(node.variable.type), node.initializer);
        return address;
      }
      default:
        throw new Error(`an expression of the kind '${node.kind}' has no address`);
    }
  }

  private scalarCall(node: ast.Call): Words {
    if (!isReturnedInMemory(node.type, this.b.target)) return this.call(node, undefined);
    const result = this.frame.temporary(sizeOf(node.type));
    this.call(node, result);
    return loadWords(this.b, result, node.type);
  }

  private call(node: ast.Call, resultAddress: Address | undefined): Words {
    const { b } = this;
    const { callee } = node;
    const direct = callee.kind === 'address' && callee.object.kind === 'function' ? callee.object.function : undefined;
    const copied = b.optimises && direct?.name === 'memcpy' && !direct.isDefined ? this.smallMemcpy(node) : undefined;
    if (copied) return copied;
    // From the last to the first, as they are pushed.
    const given = node.arguments
      .toReversed()
      .map((item) =>
        isBlock(item.type)
          ? recordArgument(b, item.type, this.block(item))
          : scalarArgument(item.type, this.words(item)),
      )
      .reverse();
    const words = emitCall(b, b.resize(this.value(callee), 4), node.functionType, given, resultAddress);
    if (direct?.isNoReturn && b.optimises) b.terminate('unreachable', [], []);
    return words;
  }

  /** The portable way to read an unaligned or punned value should cost no call. */
  private smallMemcpy({ arguments: [to, from, size], type }: ast.Call): Words | undefined {
    const isPointer = (item?: Type) => item?.kind === 'pointer' && item.size === 4;
    if (size?.kind !== 'integer' || size.value > MAX_INLINE_MEMCPY || ![to.type, from.type, type].every(isPointer))
      return undefined;
    const [source, target] = [this.value(from), this.value(to)];
    copyBlock(this.b, { base: target, offset: 0 }, { base: source, offset: 0 }, Number(size.value));
    return [target];
  }

  private nextVariableArgument({ arguments: [list], type }: ast.Builtin): Address {
    const { b } = this;
    const cursor = { base: this.value(list), offset: 0 };
    const base = b.load(cursor, 4);
    b.store(cursor, b.apply('add', base, stackSizeOf(type, b.target)));
    return { base, offset: 0 };
  }

  private builtin(node: ast.Builtin): Words {
    const { b, frame } = this;
    const incoming = (incomingOffset: number) => inSlot(b.fn.newSlot({ size: 0, alignment: 1, incomingOffset }));
    switch (node.name) {
      case 'va_start':
        b.store({ base: this.value(node.arguments[0]), offset: 0 }, incoming(b.fn.stackSize).base);
        return [];
      case 'va_arg':
        return loadWords(b, this.nextVariableArgument(node), node.type);
      case 'alloca': {
        const top = frame.allocate(b.resize(this.value(node.arguments[0]), 4));
        frame.keepUntilReturn(top);
        return [top];
      }
      case 'frame_address':
      case 'return_address': {
        b.fn.reliesOnFrame = true;
        const address = incoming(-RETURN_ADDRESS_SIZE);
        return [node.name === 'frame_address' ? address.base : b.load(address, 4)];
      }
      case 'enable_interrupts':
      case 'disable_interrupts':
        emitAssembly(b, node.name === 'enable_interrupts' ? '\tei\t0' : '\tdi');
        return [];
      case 'trap':
        b.callHelper('abort', [], 1)[0].call = { places: [], stackSize: 0, calleePops: false };
        b.terminate('unreachable', [], []);
        return [];
      case 'unreachable':
        b.terminate('unreachable', [], []);
        return [];
    }
  }
}

function isModular(operator: ast.BinaryOperator, target: Type, operation: Type): boolean {
  const areIntegers = target.kind === 'integer' && target.name !== '_Bool' && operation.kind === 'integer';
  return areIntegers && target.size < operation.size && '+-&|^'.includes(operator);
}

/** Such as `!(a && b)`, which needs no value. */
function isTestOfTruthValue(node: ast.Expression): node is ast.Compare {
  if (node.kind !== 'compare' || (node.operator !== '==' && node.operator !== '!=')) return false;
  const { left, right } = node;
  return (left.kind === 'logical' || left.kind === 'compare') && right.kind === 'integer' && right.value === 0n;
}
