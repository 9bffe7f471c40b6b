import type { Token } from '../preprocessor/token';
import type { Assembly, Expression, Statement } from './ast';
import { isLvalue, valueOf } from './conversions';
import { parseExpression } from './expressions';
import * as make from './nodes';
import type { Parser } from './parser';
import { parseText } from './strings';

interface Operand {
  readonly constraint: string;
  readonly expression: Expression;
}

function parseOperands(p: Parser): Operand[] {
  const operands: Operand[] = [];
  if (!p.accept(':') || p.is(':') || p.is(')')) return operands;
  do {
    if (p.accept('[')) {
      p.expectIdentifier('the name of the operand');
      p.expect(']');
    }
    const constraint = parseText(p);
    p.expect('(');
    operands.push({ constraint, expression: parseExpression(p) });
    p.expect(')');
  } while (p.accept(','));
  return operands;
}

/** With no instructions, an output keeps its value or takes that of the input that is tied to it. */
function effectsOf(p: Parser, outputs: readonly Operand[], inputs: readonly Operand[]): Expression[] {
  for (const { expression } of outputs)
    if (!isLvalue(expression) && expression.kind !== 'invalid')
      p.reporter.error(expression.position, 'the output is not assignable');
  const tied = new Set(inputs.map(({ constraint }) => outputs[Number(constraint || NaN)]));
  const effects = inputs.map(({ constraint, expression }) => {
    const output = (outputs[Number(constraint || NaN)] as Operand | undefined)?.expression;
    const value = valueOf(p, expression);
    return output && isLvalue(output) ? make.assign(output, make.convert(value, output.type)) : value;
  });
  return [
    ...outputs.filter((output) => !tied.has(output)).map(({ expression }) => valueOf(p, expression)),
    ...effects,
  ].filter(make.hasEffects);
}

function parseHead(p: Parser): { at: Token; assembly: Assembly } {
  const at = p.advance();
  while (p.accept('volatile') ?? p.accept('inline'));
  if (p.is('goto')) p.refuse(p.token, "'asm goto'");
  p.expect('(');
  return { at, assembly: { kind: 'assembly', position: at, text: parseText(p), savesRegisters: at.text !== '__ASM' } };
}

export function parseFileAssembly(p: Parser): void {
  p.unit.assembly.push(parseHead(p).assembly);
  p.expect(')');
  p.accept(';');
}

/** GNU C's operands are taken only where there is no text, as in a barrier. */
export function parseAssembly(p: Parser): Statement {
  const { at, assembly } = parseHead(p);
  const isExtended = p.is(':');
  const outputs = parseOperands(p);
  const inputs = parseOperands(p);
  if (p.accept(':')) while (p.token.kind === 'string' && parseText(p) !== undefined && p.accept(','));
  const isEmpty = assembly.text.trim() === '';
  if (!isEmpty && outputs.length + inputs.length > 0)
    p.refuse(at, "'asm' with operands (pass values in register variables such as __XHL)");
  p.expect(')');
  p.expectSemicolon("'asm'");
  if (!isEmpty && p.function) p.function.hasAssembly = true;
  const text = isEmpty ? '' : isExtended ? assembly.text.replaceAll('%%', '%') : assembly.text;
  const effects = effectsOf(p, outputs, inputs).map((expression): Statement => ({
    kind: 'expression',
    position: at,
    expression,
  }));
  return effects.length > 0 ? make.blockOf([...effects, { ...assembly, text }], at) : { ...assembly, text };
}
