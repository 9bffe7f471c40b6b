import { toBigEndian } from '../../../base/bytes';
import { counted } from '../../../base/numbers';
import { encodeText } from '../../../base/text';
import { LIMITS, overLimit } from '../../errors/limits';
import { quoted, SourceError, type Span } from '../../errors/source-error';
import {
  childrenOf,
  type BinaryOperator,
  type Call,
  type Expression,
  type Operation,
  type SymbolReference,
} from '../../expressions/expression';
import { floatResult, integerResult, smallResult, stepsFor, truthOf } from '../../expressions/operators';
import { parseExpression } from '../../expressions/parse-expression';
import { byteString, Float, type Integer, type Value } from '../../expressions/values';
import type { Named } from '../../object/symbol';
import type { SourceOperand } from '../syntax/line';
import { Arguments, FUNCTIONS } from './functions';
import type { Module } from './module';

export interface UserFunction extends Named {
  readonly parameters: readonly string[];
  readonly parameterKeys: readonly string[];
  readonly body: Expression;
}

/** Errors and references inside a function's body belong to the call. */
interface Activation {
  readonly call: Span;
  /** The parameters' names in lower case, and their values. */
  readonly keys: readonly string[];
  readonly values: readonly Value[];
}

/** Those that take a name or a text to read, where the others take values. */
const SPECIAL_FUNCTIONS = ['defined', 'val', 'sizeof', 'startof'];
const STEPS_PER_NODE = 0.5;

const nameSpanOf = ({ start, name }: Call): Span => ({ start, end: start + name.length });

/** Gives values to the expressions of a module's current statement. */
export class Evaluator {
  /** The last expression used a symbol that has no value, so its own is a stand-in. */
  unknown = false;
  /** The first symbol in the last expression that this pass has not yet defined. */
  forward: Span | undefined;
  /** The last expression has only numbers and operators. */
  isConstant = false;
  readonly functions = new Map<string, UserFunction>();
  private activation: Activation | undefined;
  private depth = 0;
  /** Visited since they were last charged for. */
  private nodes = 0;

  constructor(private readonly module: Module) {}

  value(operand: SourceOperand): Value {
    const { module } = this;
    const value = this.evaluate(operand.expression(module.settings.syntax, module.build.budget));
    if (typeof value === 'number' && !this.unknown) module.observer?.operandValue?.(module.statement, operand, value);
    return value;
  }

  integer(operand: SourceOperand): number {
    return Number(this.toInteger(this.value(operand), operand));
  }

  /** An unknown value counts as `min`. */
  integerIn(operand: SourceOperand, min: number, max: number, what: string): number {
    const value = this.integer(operand);
    if (this.unknown) return min;
    return this.module.problems.checkRange(value, min, max, what, operand) ? value : min;
  }

  string(operand: SourceOperand): string {
    return this.toText(this.value(operand), operand);
  }

  evaluate(expression: Expression): Value {
    this.unknown = false;
    this.forward = undefined;
    this.activation = undefined;
    this.depth = 0;
    this.isConstant = true;
    const value = this.visit(expression);
    if (this.nodes > 0) this.charge(0);
    return value;
  }

  private charge(steps: number): void {
    this.module.build.budget.spend(steps + this.nodes * STEPS_PER_NODE);
    this.nodes = 0;
  }

  /** A short string is the number that its characters spell, the first one highest. */
  toInteger(value: Value, span: Span): Integer {
    if (typeof value === 'number' || typeof value === 'bigint') return value;
    if (this.unknown) return 0;
    if (value instanceof Float)
      throw new SourceError('bad-value', 'an integer is needed here; int() makes one of a float', span);
    if (value.length < 1 || value.length > 4)
      throw new SourceError('bad-value', 'a string used as a number needs 1 to 4 characters', span);
    this.isConstant = false;
    const codes = this.module.settings.translated(value);
    let sum = 0;
    for (let i = 0; i < codes.length; i++) sum = sum * 256 + codes.charCodeAt(i);
    return sum;
  }

  toReal(value: Value, span: Span): number {
    return value instanceof Float ? value.value : Number(this.toInteger(value, span));
  }

  toText(value: Value, span: Span): string {
    if (typeof value === 'string') return value;
    if (this.unknown) return '';
    throw new SourceError('bad-value', 'a string is needed here', span);
  }

  /** As `\{...}` writes a value. */
  format(value: Value): string {
    if (typeof value === 'string') return value;
    if (value instanceof Float) return String(value.value);
    const unsigned = value < 0 ? BigInt.asUintN(64, BigInt(value)) : value;
    return unsigned.toString(this.module.settings.outputRadix).toUpperCase();
  }

  /** Shows an observer the names in an expression that is not evaluated where it stands. */
  noteNamesIn(node: Expression, parameterKeys: readonly string[]): void {
    const { module } = this;
    if (!module.observer) return;
    module.build.budget.spend(parameterKeys.length / 8);
    if (node.kind === 'symbol' && !parameterKeys.includes(node.key)) module.symbols.use(node, true);
    const called = node.kind === 'call' && this.functions.get(node.key);
    if (called) module.noteReference(called, nameSpanOf(node));
    for (const child of childrenOf(node)) this.noteNamesIn(child, parameterKeys);
  }

  private visit(node: Expression): Value {
    const { kind } = node;
    if (kind === 'literal') return node.value;
    this.nodes++;
    if (kind === 'symbol') return this.symbol(node);
    if (++this.depth > 2 * LIMITS.expressionDepth)
      throw overLimit('functions are nested too deeply', `${LIMITS.expressionDepth} levels`);
    const value = kind === 'binary' ? this.operation(node) : this.compound(node);
    this.depth--;
    if (typeof value === 'string') this.checkLength(value.length);
    return value;
  }

  private operation(node: Operation): Value {
    const { operator } = node;
    const left = this.visit(node.left);
    if (operator === (left === 0 ? '&&' : '||') && typeof left === 'number' && !this.unknown) {
      if (!this.activation) this.noteNamesIn(node.right, []);
      return Number(left !== 0);
    }
    const right = this.visit(node.right);
    const small =
      typeof left === 'number' && typeof right === 'number' ? smallResult(operator, left, right) : undefined;
    return small ?? this.binary(operator, left, right, this.activation?.call ?? node);
  }

  private checkLength(length: number): void {
    if (length > LIMITS.lineLength) throw overLimit('the string is too long', LIMITS.lineLength);
    this.module.build.budget.spend(length / 16);
  }

  private compound(node: Exclude<Expression, { kind: 'literal' | 'symbol' | 'binary' }>): Value {
    const { module } = this;
    const span = this.activation?.call ?? node;
    if (node.kind !== 'unary') this.isConstant = false;
    switch (node.kind) {
      case 'here':
        return module.location.pc;
      case 'tolerated':
        module.problems.once('warning', 'number-syntax', "AS itself reads 0x numbers only after 'relaxed on'", span);
        // Having said so once, read the others as quickly as any number.
        module.settings.allow('0xhex', true);
        return node.value;
      case 'text':
        return this.encoded(node.text, span);
      case 'join':
        return node.parts.reduce((text, part) => text + this.format(this.visit(part)), '');
      case 'call':
        return this.call(node, span);
      case 'unary': {
        const operand = this.visit(node.operand);
        if (node.operator === 'negate')
          return operand instanceof Float ? new Float(-operand.value) : this.binary('-', 0, operand, span);
        return node.operator === 'not'
          ? this.binary('==', operand, 0, span)
          : this.binary('-', -1, this.toInteger(operand, span), span);
      }
    }
  }

  private encoded(text: string, span: Span): string {
    const { encoding } = this.module.statement.locate(span).source;
    const bytes = encodeText(text, encoding);
    const lost = encoding.startsWith('utf') ? false : text.includes('\ufffd') || bytes.includes(0x3f);
    if (lost)
      throw new SourceError(
        'bad-value',
        `this text has no bytes in ${encoding}, the encoding of the saved file; reopen the file in that encoding, or write \\x escapes`,
        span,
      );
    return byteString(bytes);
  }

  private symbol(node: SymbolReference): Value {
    const { module, activation } = this;
    this.isConstant = false;
    const parameter = activation ? activation.keys.lastIndexOf(node.key) : -1;
    if (parameter >= 0) return activation!.values[parameter];
    const span = activation?.call ?? node;
    const symbol = module.symbols.use(node, activation === undefined);
    if (symbol?.definedInPass !== module.build.pass) this.forward ??= span;
    if (symbol) return symbol.value;
    module.problems.undefinedSymbol(node.name, span);
    this.unknown = true;
    return module.location.pc;
  }

  private binary(operator: BinaryOperator, left: Value, right: Value, span: Span): Value {
    const isAs = this.module.dialect === 'as';
    this.module.build.budget.spend(stepsFor(operator, left, right));
    if (isAs && typeof left === 'string' && typeof right === 'string') {
      if (operator === '+') return left + right;
      this.checkLength(left.length);
      const truth = truthOf(operator, left, right);
      if (truth !== undefined) return Number(truth);
    }
    const isFloat = left instanceof Float || right instanceof Float;
    if ((operator === '/' || operator === 'remainder') && this.toReal(right, span) === 0) {
      if (this.unknown) return 0;
      throw new SourceError('bad-value', 'division by zero', span);
    }
    if (isFloat) return floatResult(operator, this.toReal(left, span), this.toReal(right, span), span);
    const result = integerResult(operator, this.toInteger(left, span), this.toInteger(right, span), span);
    // `"text"+80h` changes the last character.
    if (isAs && operator === '+' && typeof left === 'string' && left.length > 1)
      return String.fromCharCode(...toBigEndian(Number(result), left.length));
    return isAs || (result >= -(2 ** 31) && result < 2 ** 32) ? result : Number(BigInt.asIntN(32, BigInt(result)));
  }

  private call(node: Call, span: Span): Value {
    const { key, name, parameters } = node;
    const own = this.functions.get(key);
    const builtIn = this.module.dialect === 'as' ? FUNCTIONS.get(key) : undefined;
    if (!own && !builtIn && !SPECIAL_FUNCTIONS.includes(key))
      throw new SourceError(
        'syntax',
        `there is no function ${quoted(name)}`,
        this.activation?.call ?? nameSpanOf(node),
      );
    const count = own?.parameters.length ?? builtIn?.count ?? 1;
    if (parameters.length !== count)
      throw new SourceError('syntax', `${quoted(name)} takes ${counted(count, 'argument')}`, span);
    if (!own && !builtIn) return this.special(key, parameters[0], span);

    const values = parameters.map((parameter) => this.visit(parameter));
    if (own) {
      if (!this.activation) this.module.noteReference(own, nameSpanOf(node));
      this.charge(2 + count / 8);
      return this.within({ call: span, keys: own.parameterKeys, values }, own.body);
    }
    this.charge(4);
    if (this.unknown) return 0;
    for (const value of values) if (typeof value === 'string') this.checkLength(value.length);
    return builtIn!.apply(new Arguments(values, span, this));
  }

  private within(activation: Activation, body: Expression): Value {
    const outer = this.activation;
    this.activation = activation;
    const value = this.visit(body);
    this.activation = outer;
    return value;
  }

  /** Whether this pass has come by every symbol of an expression. */
  isDefined(node: Expression): boolean {
    if (node.kind !== 'symbol') return childrenOf(node).every((child) => this.isDefined(child));
    return this.module.isDefined(node.name, this.activation ? undefined : node);
  }

  private special(name: string, argument: Expression, span: Span): Value {
    const { module } = this;
    if (name === 'val') {
      const text = this.toText(this.visit(argument), span);
      this.charge(text.length);
      const body = parseExpression({ text, start: span.start, end: span.end }, module.settings.syntax);
      return this.within({ keys: [], values: [], ...this.activation, call: span }, body);
    }
    if (name === 'defined') return Number(this.isDefined(argument));
    if (argument.kind !== 'symbol') throw new SourceError('syntax', `${name} takes the name of a section`, span);
    const extent = module.build.extentOf(argument.name);
    if (extent) return name === 'sizeof' ? extent.size : extent.start;
    module.problems.undefinedSymbol(argument.name, this.activation?.call ?? argument);
    this.unknown = true;
    return 0;
  }
}
