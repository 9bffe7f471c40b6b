import { compare, isCompareOperator } from '../../../base/comparison';
import type { Target } from '../common/layout';
import { C_LIMITS } from '../common/limits';
import { BINARY_PRECEDENCE, integerOperation, type BinaryOperator } from '../common/operators';
import type { Reporter } from '../common/reporter';
import { readCharacter, readInteger } from './literals';
import type { Token } from './token';

interface Value {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

class BadCondition extends Error {}

const of = (value: bigint, isUnsigned: boolean): Value => ({
  value: isUnsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value),
  isUnsigned,
});
const truth = (holds: boolean) => of(BigInt(holds), false);

/** The expression of an `#if`, in `intmax_t` and `uintmax_t`. `isLive` is false in an operand that is not evaluated. */
class Condition {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly directive: Token,
    private readonly target: Target,
    private readonly reporter: Reporter,
  ) {}

  evaluate(): boolean {
    const { value } = this.conditional(true);
    if (this.at < this.tokens.length) this.fail(`expected an operator before '${this.tokens[this.at].text}'`);
    return value !== 0n;
  }

  private fail(message: string, token = this.tokens[this.at] ?? this.tokens.at(-1) ?? this.directive): never {
    this.reporter.error(token, `${message} in #${this.directive.text}`);
    throw new BadCondition();
  }

  private accept(text: string): boolean {
    return this.tokens[this.at]?.text === text && ++this.at > 0;
  }

  private nested(read: () => Value): Value {
    if (++this.depth > C_LIMITS.nesting)
      this.reporter.overLimit(this.directive, 'the condition is nested too deeply', C_LIMITS.nesting);
    const value = read();
    this.depth--;
    return value;
  }

  private list(isLive: boolean): Value {
    let value = this.conditional(isLive);
    while (this.accept(',')) {
      if (isLive) this.reporter.extension(this.directive, 'the comma operator in #if');
      value = this.conditional(isLive);
    }
    return value;
  }

  private conditional(isLive: boolean): Value {
    const condition = this.binary(1, isLive);
    if (!this.accept('?')) return condition;
    const holds = condition.value !== 0n;
    const whenTrue = this.nested(() => this.list(isLive && holds));
    if (!this.accept(':')) this.fail("expected ':'");
    const whenFalse = this.nested(() => this.conditional(isLive && !holds));
    return of((holds ? whenTrue : whenFalse).value, whenTrue.isUnsigned || whenFalse.isUnsigned);
  }

  private binary(minPrecedence: number, isLive: boolean): Value {
    for (let left = this.unary(isLive); ;) {
      const operator = this.tokens[this.at];
      const precedence = BINARY_PRECEDENCE.get(operator?.text) ?? 0;
      if (precedence < minPrecedence) return left;
      this.at++;
      const isDecided = operator.text === (left.value === 0n ? '&&' : '||');
      left = this.apply(operator, left, this.binary(precedence + 1, isLive && !isDecided), isLive);
    }
  }

  private apply(operator: Token, left: Value, right: Value, isLive: boolean): Value {
    const { text } = operator;
    if (text === '&&') return truth(left.value !== 0n && right.value !== 0n);
    if (text === '||') return truth(left.value !== 0n || right.value !== 0n);
    if (text === '<<' || text === '>>') {
      const count = BigInt(Math.max(-64, Math.min(64, Number(right.value))));
      return of(integerOperation(text, left.value, count)!, left.isUnsigned);
    }
    const isUnsigned = left.isUnsigned || right.isUnsigned;
    const [a, b] = [left, right].map(({ value }) => of(value, isUnsigned).value);
    if (isCompareOperator(text)) return truth(compare(text, a, b));
    const result = integerOperation(text as BinaryOperator, a, b);
    if (result === undefined && isLive) this.fail('division by zero', operator);
    if (isLive && !isUnsigned && BigInt.asIntN(64, result!) !== result)
      this.reporter.warning('integer-overflow', operator, `overflow in #${this.directive.text}`);
    return of(result ?? 0n, isUnsigned);
  }

  private unary(isLive: boolean): Value {
    const token = this.tokens[this.at++] ?? this.fail('expected a value');
    if (token.kind === 'identifier') {
      if (this.tokens[this.at]?.text === '(')
        this.fail(`the function-like macro '${token.text}' is not defined`, token);
      return truth(false);
    }
    if (token.kind === 'number') {
      const literal = readInteger(token, this.reporter) ?? this.fail(`'${token.text}' is not an integer`, token);
      return of(literal.value, literal.isUnsigned || literal.value >= 1n << 63n);
    }
    if (token.kind === 'character') {
      const { value, type } = readCharacter(token, this.target, this.reporter);
      return of(value, !type.isSigned);
    }
    if (token.text === '(') {
      const value = this.nested(() => this.list(isLive));
      return this.accept(')') ? value : this.fail("expected ')'");
    }
    if (!['+', '-', '~', '!'].includes(token.text)) this.fail(`expected a value before '${token.text}'`, token);
    const { value, isUnsigned } = this.nested(() => this.unary(isLive));
    if (token.text === '!') return truth(value === 0n);
    return of(token.text === '-' ? -value : token.text === '~' ? ~value : value, isUnsigned);
  }
}

/** `tokens` have been expanded, and `defined` has been replaced. A condition with an error is false. */
export function evaluateCondition(
  tokens: readonly Token[],
  directive: Token,
  target: Target,
  reporter: Reporter,
): boolean {
  try {
    return new Condition(tokens, directive, target, reporter).evaluate();
  } catch (error) {
    if (error instanceof BadCondition) return false;
    throw error;
  }
}
