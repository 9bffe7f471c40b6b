import { C_LIMITS } from '../common/limits';
import type { Expansion } from '../common/position';
import type { Reporter } from '../common/reporter';
import { tokenize } from './lexer';
import type { Macro } from './macro';
import { isHash, isPaste, quoted, virtualSource, type Token } from './token';

/** Tokens that are read before the file's: a macro's expansion, or an argument that is expanded on its own. */
interface Context {
  readonly tokens: readonly Token[];
  next: number;
  readonly macro: Macro | undefined;
}

interface Invocation {
  readonly macro: Macro;
  readonly expansion: Expansion;
  readonly written: readonly Token[][];
  readonly expanded: (Token[] | undefined)[];
}

/** Replaces macros in a stream of tokens. */
export class Expander {
  private contexts: Context[] = [];
  private nesting = 0;
  private tokensInUse = 0;
  private tokensInAll = 0;
  /** A macro that gave nothing leaves its space to the next token. */
  private owesSpace = false;

  constructor(
    private readonly macros: ReadonlyMap<string, Macro>,
    private readonly reporter: Reporter,
    private read: () => Token,
  ) {}

  next(): Token {
    for (;;) {
      const token = this.nextUnexpanded();
      const macro = token.kind === 'identifier' && !token.isPainted ? this.macros.get(token.text) : undefined;
      if (!macro) return token;
      if (macro.compute) return macro.compute(token);
      if (this.contexts.length === 0 && this.nesting === 0) this.tokensInUse = 0;
      if (!this.expand(macro, token)) return token;
    }
  }

  nextUnexpanded(): Token {
    const token = this.take();
    if (this.owesSpace) token.followsSpace = true;
    this.owesSpace = false;
    return token;
  }

  private take(): Token {
    for (let context = this.contexts.at(-1); context; context = this.contexts.at(-1)) {
      if (context.next < context.tokens.length) {
        const token = context.tokens[context.next++];
        if (token.kind === 'identifier' && this.macros.get(token.text)?.isExpanding) token.isPainted = true;
        return token;
      }
      if (context.macro) context.macro.isExpanding = false;
      this.contexts.pop();
    }
    return this.read();
  }

  /** Runs `work` with `tokens` as all the input that there is. */
  within<T>(tokens: readonly Token[], at: Token, work: () => T): T {
    if (++this.nesting > C_LIMITS.nesting)
      this.reporter.overLimit(at, 'macro arguments are nested too deeply', C_LIMITS.nesting);
    const { contexts, read, owesSpace } = this;
    this.contexts = [{ tokens, next: 0, macro: undefined }];
    this.read = () => (tokens.at(-1) ?? at).replacedBy('end', '');
    try {
      return work();
    } finally {
      for (const { macro } of this.contexts) if (macro) macro.isExpanding = false;
      this.contexts = contexts;
      this.read = read;
      this.owesSpace = owesSpace;
      this.nesting--;
    }
  }

  expandAll(tokens: readonly Token[], at: Token): Token[] {
    return this.within(tokens, at, () => {
      const result: Token[] = [];
      for (let token = this.next(); token.kind !== 'end'; token = this.next()) result.push(token);
      return result;
    });
  }

  /** False for the name of a function-like macro without arguments. */
  private expand(macro: Macro, name: Token): boolean {
    let written: Token[][] | undefined = [];
    if (macro.parameters) {
      const next = this.nextUnexpanded();
      if (next.text !== '(') {
        this.contexts.push({ tokens: [next], next: 0, macro: undefined });
        return false;
      }
      written = this.readArguments(macro, name);
      if (!written) return true;
    }
    const invocation = { macro, expansion: { macro: name.text, usedAt: name }, written, expanded: [] };
    const tokens = this.substitute(macro.body, invocation, name);
    this.count(1, name);
    if (tokens.length > 0) tokens[0].followsSpace = name.followsSpace;
    else this.owesSpace = name.followsSpace;
    if (this.contexts.length >= C_LIMITS.macroDepth)
      this.reporter.overLimit(name, 'macros are nested too deeply', C_LIMITS.macroDepth);
    macro.isExpanding = true;
    this.contexts.push({ tokens, next: 0, macro });
    return true;
  }

  private count(tokens: number, at: Token): void {
    if ((this.tokensInUse += tokens) > C_LIMITS.expansionTokens)
      this.reporter.overLimit(at, 'the macro expands to too many tokens', C_LIMITS.expansionTokens);
    if ((this.tokensInAll += tokens) > C_LIMITS.expandedTokens)
      this.reporter.overLimit(at, "the file's macros expand to too many tokens", C_LIMITS.expandedTokens);
  }

  private readArguments(macro: Macro, name: Token): Token[][] | undefined {
    const wanted = macro.parameters!.length;
    const note = { position: macro.name, message: `macro '${name.text}' is defined here` };
    const written: Token[][] = [[]];
    for (let depth = 0; ;) {
      const token = this.nextUnexpanded();
      if (token.kind === 'end') return void this.reporter.error(name, `unterminated use of macro '${name.text}'`, note);
      if (token.text === '(') depth++;
      else if (token.text === ')' && depth-- === 0) break;
      if (token.text === ',' && depth === 0 && !(macro.isVariadic && written.length === wanted)) written.push([]);
      else written[written.length - 1].push(token);
    }
    if (wanted === 0 && written.length === 1 && written[0].length === 0) return [];
    if (written.length === wanted) return written;
    if (macro.isVariadic && written.length === wanted - 1) {
      if (!expectsNoRest(macro)) this.reporter.extension(name, "leaving out the argument for a macro's '...'");
      return written;
    }
    const counts = `expected ${macro.isVariadic ? `at least ${wanted - 1}` : wanted}, have ${written.length}`;
    const amount = written.length > wanted ? 'many' : 'few';
    return void this.reporter.error(name, `too ${amount} arguments to macro '${name.text}': ${counts}`, note);
  }

  private substitute(body: readonly Token[], invocation: Invocation, name: Token): Token[] {
    const { macro, expansion, written } = invocation;
    const result: Token[] = [];
    let pastes = false;
    let leftIsEmpty = false;
    let owesSpace = false;
    for (let i = 0; i < body.length; i++) {
      const token = body[i];
      if (isPaste(token)) {
        pastes = true;
        continue;
      }
      const stringizes = macro.parameters !== undefined && isHash(token) && i + 1 < body.length;
      if (stringizes) i++;
      const parameter = body[i].kind === 'identifier' ? (macro.parameters?.indexOf(body[i].text) ?? -1) : -1;
      let piece: Token[];
      if (macro.isVariadic && body[i].text === '__VA_OPT__' && body[i + 1]?.text === '(') {
        const end = closingIndex(body, i + 1);
        const hasMore = this.expandedArgument(macro.parameters!.length - 1, invocation, name).length > 0;
        piece = hasMore ? this.substitute(body.slice(i + 2, end), invocation, name) : [];
        i = end;
      } else if (parameter < 0) piece = [token.copy(expansion)];
      else {
        const isOperand = stringizes || pastes || (i + 1 < body.length && isPaste(body[i + 1]));
        const tokens = isOperand ? (written[parameter] ?? []) : this.expandedArgument(parameter, invocation, name);
        piece = tokens.map((part) => part.passedTo(name));
      }
      if (stringizes) piece = [this.stringize(piece, token.copy(expansion))];
      this.count(piece.length, name);

      // GNU C: `, ## __VA_ARGS__` pastes nothing, and drops the comma if no arguments are given.
      const isRest = macro.isVariadic && parameter === macro.parameters!.length - 1;
      if (pastes && isRest && !leftIsEmpty && result.at(-1)?.text === ',') {
        if (parameter >= written.length || (parameter === 0 && piece.length === 0)) result.pop();
      } else if (piece.length === 0) owesSpace ||= !pastes && token.followsSpace;
      else if (pastes && !leftIsEmpty && result.length > 0) piece.splice(0, 1, ...this.paste(result.pop()!, piece[0]));
      else piece[0].followsSpace = owesSpace || (!pastes && token.followsSpace);
      if (piece.length > 0) owesSpace = false;
      for (const part of piece) result.push(part);
      leftIsEmpty = piece.length === 0 && (!pastes || leftIsEmpty);
      pastes = false;
    }
    return result;
  }

  private expandedArgument(parameter: number, { written, expanded }: Invocation, name: Token): Token[] {
    const tokens = written[parameter] ?? [];
    const hasMacro = () => tokens.some((token) => token.kind === 'identifier' && this.macros.has(token.text));
    return (expanded[parameter] ??= hasMacro() ? this.expandAll(tokens, name) : tokens);
  }

  private stringize(tokens: readonly Token[], hash: Token): Token {
    const parts = tokens.map(({ kind, text, followsSpace }, i) => {
      const escaped = kind === 'string' || kind === 'character' ? quoted(text).slice(1, -1) : text;
      return i > 0 && followsSpace ? ` ${escaped}` : escaped;
    });
    return hash.replacedBy('string', this.limited(`"${parts.join('')}"`, hash));
  }

  private paste(left: Token, right: Token): Token[] {
    const text = this.limited(left.text + right.text, left);
    if (left.kind === 'identifier' && right.kind === 'identifier') return [left.replacedBy('identifier', text)];
    const [token] = tokenize(virtualSource('pasted', text));
    if (token?.length === text.length && token.kind !== 'other') return [left.replacedBy(token.kind, token.text)];
    this.reporter.error(left, `pasting '${left.text}' and '${right.text}' does not give a token`);
    return [left, right];
  }

  private limited(text: string, at: Token): string {
    if (text.length > C_LIMITS.tokenLength) this.reporter.overLimit(at, 'the token is too long', C_LIMITS.tokenLength);
    this.count(text.length >> 4, at);
    return text;
  }
}

/** It ships with the product, or has one of the forms that are made for that case. */
function expectsNoRest({ name, body, parameters }: Macro): boolean {
  const pastesRest = (token: Token, i: number) => isPaste(token) && body[i + 1].text === parameters!.at(-1);
  return name.source.isBuiltIn || body.some((token, i) => token.text === '__VA_OPT__' || pastesRest(token, i));
}

function closingIndex(tokens: readonly Token[], opening: number): number {
  let depth = 0;
  for (let i = opening; i < tokens.length; i++) {
    if (tokens[i].text === '(') depth++;
    else if (tokens[i].text === ')' && --depth === 0) return i;
  }
  return tokens.length;
}
