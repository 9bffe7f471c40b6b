import { decodeAs } from '../../../base/text';
import { sizeOf } from '../common/layout';
import type { Position } from '../common/position';
import type { Variable } from '../common/symbols';
import { arrayOf } from '../common/type-rules';
import type { IntegerType } from '../common/types';
import { elementTypeOf, prefixOf, readUnits } from '../preprocessor/literals';
import type { Token } from '../preprocessor/token';
import type { Expression, VariableUse } from './ast';
import { use } from './nodes';
import type { Parser } from './parser';

/** Equal strings are one variable. It is left out of the unit unless its address is taken. */
export function stringLiteral(
  p: Parser,
  units: readonly number[],
  element: IntegerType,
  position: Position,
): VariableUse {
  const key = `${element.name}:${units.join()}`;
  let variable = p.unit.strings.get(key);
  if (!variable) {
    const bytes = new Uint8Array((units.length + 1) * element.size);
    units.forEach((unit, i) => {
      for (let byte = 0; byte < element.size; byte++) bytes[i * element.size + byte] = unit >>> (8 * byte);
    });
    variable = p.newVariable('', arrayOf(element, units.length + 1), 'static', position);
    variable.data = { bytes, relocations: [] };
    variable.isStringLiteral = true;
    variable.section = p.pragmas.sections.const;
    p.unit.strings.set(key, variable);
    p.unit.variables.add(variable);
  }
  return use(variable, position);
}

function parseUnits(p: Parser): { units: number[]; prefix: string } {
  const tokens: Token[] = [];
  while (p.token.kind === 'string') tokens.push(p.advance());
  if (tokens.length === 0) p.expected('a string');
  const prefixes = [...new Set(tokens.map(prefixOf))].filter(Boolean);
  if (prefixes.length > 1)
    p.reporter.error(tokens[0], `strings with the prefixes ${prefixes.join(' and ')} cannot be joined`);
  const prefix = prefixes[0] ?? '';
  return { units: tokens.flatMap((token) => readUnits(token, prefix, p.target, p.reporter)), prefix };
}

export function parseStringLiteral(p: Parser): Expression {
  const position = p.token;
  const { units, prefix } = parseUnits(p);
  return stringLiteral(p, units, elementTypeOf(prefix, p.target), position);
}

/** A string that is for the compiler, such as assembly or the name of a section. */
export function parseText(p: Parser): string {
  const { encoding } = p.token.source;
  return decodeAs(Uint8Array.from(parseUnits(p).units), encoding);
}

export function literalIn(expression: Expression): Variable | undefined {
  if (expression.kind === 'convert' && expression.type.kind === 'pointer') return literalIn(expression.operand);
  const object = expression.kind === 'address' ? expression.object : expression;
  return object.kind === 'variable' && object.variable.isStringLiteral ? object.variable : undefined;
}

/** The bytes of a narrow string literal up to its first zero, one character each. */
export function literalText(expression: Expression): string | undefined {
  const literal = literalIn(expression);
  if (literal?.type.kind !== 'array' || sizeOf(literal.type.element) !== 1) return undefined;
  const { bytes } = literal.data!;
  return Array.from(bytes.subarray(0, bytes.indexOf(0)), (byte) => String.fromCharCode(byte)).join('');
}
