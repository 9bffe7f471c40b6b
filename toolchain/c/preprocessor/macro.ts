import type { Reporter } from '../common/reporter';
import { isHash, isPaste, spell, type Token } from './token';

export interface Macro {
  readonly name: Token;
  /** Undefined for an object-like macro. The last of a variadic one takes the rest of the arguments. */
  readonly parameters: readonly string[] | undefined;
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
  /** For `__LINE__` and the like. */
  readonly compute?: (use: Token) => Token;
  isExpanding: boolean;
}

function readParameters(tokens: readonly Token[], reporter: Reporter) {
  const parameters: string[] = [];
  const fail = (at: number, message: string) => void reporter.error(tokens[at] ?? tokens.at(-1), message);
  if (tokens[2]?.text === ')') return { parameters, isVariadic: false, end: 3 };
  for (let at = 2; ; at++) {
    const isNamed = tokens[at]?.kind === 'identifier';
    if (isNamed && parameters.includes(tokens[at].text))
      return fail(at, `duplicate macro parameter '${tokens[at].text}'`);
    parameters.push(isNamed ? tokens[at++].text : '__VA_ARGS__');
    const isVariadic = tokens[at]?.text === '...';
    if (isVariadic) at++;
    else if (!isNamed) return fail(at, 'expected the name of a macro parameter');
    if (tokens[at]?.text === ')') return { parameters, isVariadic, end: at + 1 };
    if (isVariadic || tokens[at]?.text !== ',') return fail(at, "expected ')' after the macro's parameters");
  }
}

/** From the tokens after `#define`, of which the first is the name. */
export function readMacro(tokens: readonly Token[], reporter: Reporter): Macro | undefined {
  const isFunctionLike = tokens[1]?.text === '(' && !tokens[1].followsSpace;
  const head = isFunctionLike ? readParameters(tokens, reporter) : { parameters: undefined, isVariadic: false, end: 1 };
  if (!head) return undefined;
  const { parameters, isVariadic } = head;
  const body = tokens.slice(head.end);
  if (!parameters && body[0]?.followsSpace === false)
    reporter.extension(body[0], "a macro's name with no space after it");
  const rest = body.find(({ text }) => text === '__VA_ARGS__');
  if (rest && !parameters?.includes(rest.text)) reporter.extension(rest, "'__VA_ARGS__' in a macro without '...'");
  const stray = [body.at(0), body.at(-1)].find((token) => token && isPaste(token));
  if (stray) return void reporter.error(stray, "'##' cannot be at either end of a macro");
  const takesHash = (token?: Token) =>
    parameters?.includes(token?.text ?? '') || (isVariadic && token?.text === '__VA_OPT__');
  const hash = parameters && body.find((token, i) => isHash(token) && !takesHash(body[i + 1]));
  if (hash) return void reporter.error(hash, "'#' is not followed by a macro parameter");
  return { name: tokens[0], parameters, isVariadic, body, isExpanding: false };
}

/** As after `#define`. Two definitions are the same if their texts are. */
export function definitionOf({ name, parameters, isVariadic, body }: Macro): string {
  const list = parameters?.join(',').replace(/__VA_ARGS__$/, '');
  return `${name.text}${parameters ? `(${list}${isVariadic ? '...' : ''})` : ''} ${spell(body)}`;
}
