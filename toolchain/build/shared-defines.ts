import { SourceError } from '../errors/source-error';
import { syntaxOf } from '../expressions/number-syntax';
import { parseExpression } from '../expressions/parse-expression';

type Defines = Readonly<Record<string, string | number>>;

const C_SUFFIX = /\b(0x[\da-f]+|\d+)[ul]+\b/gi;
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\b\d\w*/g;

function isExpression(text: string): boolean {
  try {
    parseExpression({ text, start: 0, end: text.length }, syntaxOf('asm900'));
    return true;
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}

/** In a C program, assembly gets the defines that are constants. The others are for C alone. */
export function definesForAssembly(defines: Defines): Defines {
  const shared: Record<string, string> = {};
  for (const [name, value] of Object.entries(defines)) {
    const text = String(value).replace(C_SUFFIX, '$1');
    const names = text.replace(STRING_OR_NUMBER, '').match(/[A-Za-z_.][\w.]*/g) ?? [];
    const isConstant = names.every((other) => Object.hasOwn(shared, other)) && isExpression(text);
    if (isConstant && !name.includes('(')) shared[name] = text;
  }
  return shared;
}
