import { getOrAdd } from '../../../base/collections';
import type { FileSystem } from '../../../base/files';
import { suggestion } from '../../../base/suggest';
import { Target } from '../common/layout';
import { C_LIMITS } from '../common/limits';
import type { COptions } from '../common/options';
import { placeOf, type Position, type SourceFile } from '../common/position';
import type { Reporter } from '../common/reporter';
import { evaluateCondition } from './condition';
import { Expander } from './expander';
import { Includes, type HeaderName } from './includes';
import { Lexer, tokenize, type SourceAnnotation } from './lexer';
import { definitionOf, readMacro, type Macro } from './macro';
import { predefinedMacros } from './predefined';
import { isHash, quoted, spell, Token, virtualSource } from './token';

interface Conditional {
  readonly directive: Token;
  /** One of its groups has been taken, or the whole of it is skipped. */
  isDone: boolean;
  isTaken: boolean;
  hasElse: boolean;
  /** The macro of an `#ifndef` that starts the file. */
  guard?: string;
}

interface OpenFile {
  readonly lexer: Lexer;
  readonly conditionals: Conditional[];
  isAtStart: boolean;
  /** Set while nothing has followed the `#endif` of a guard. */
  guard?: string;
  /** From `#line`. */
  lineShift: number;
  name: string;
}

/** Answers `__has_attribute` and `__has_builtin`. */
export type FeatureTest = (operator: string, name: string) => boolean;

const OPENING = ['if', 'ifdef', 'ifndef'];
const ALTERNATIVES = ['elif', 'elifdef', 'elifndef', 'else'];
const DIRECTIVES = [
  ...OPENING,
  ...ALTERNATIVES,
  'endif',
  'define',
  'undef',
  'include',
  'line',
  'error',
  'warning',
  'pragma',
];
const MAX_LINE = 2 ** 31 - 1;
const FEATURE_TESTS = ['__has_include', '__has_include_next', '__has_attribute', '__has_builtin'];

/** By their definitions, so that each is read once for all files. */
const PREDEFINED = new Map<string, Macro>();

/** Gives the tokens of a translation unit, one at a time. */
export class Preprocessor {
  readonly target: Target;
  readonly macros = new Map<string, Macro>();
  readonly annotations: SourceAnnotation[] = [];
  readonly includes: Includes;
  private readonly expander: Expander;
  private readonly stack: OpenFile[] = [];
  private file!: OpenFile;
  private readonly guards = new Map<string, string>();
  private readonly pushedMacros = new Map<string, (Macro | undefined)[]>();

  constructor(
    private readonly options: COptions,
    files: FileSystem,
    private readonly reporter: Reporter,
    private readonly hasFeature: FeatureTest = () => false,
  ) {
    this.target = new Target(options);
    this.includes = new Includes(options, files, reporter);
    this.expander = new Expander(this.macros, reporter, () => this.read());
  }

  start(path: string): SourceFile {
    const source = this.includes.open(path);
    this.enter(source);
    for (const definition of predefinedMacros(this.options, this.target)) {
      const read = () => readMacro(tokenize(virtualSource('built-in', definition)), this.reporter)!;
      const macro = definition.startsWith('__TIME__') ? read() : getOrAdd(PREDEFINED, definition, read);
      this.macros.set(macro.name.text, { ...macro });
    }
    this.defineComputed();
    const start = new Token('identifier', 'define', source, 1, 1, 0, undefined);
    for (const [name, value] of Object.entries(this.options.defines ?? {})) {
      const tokens = tokenize(virtualSource('command line', `${name} ${value}`));
      this.define(
        tokens.map((token) => token.copy({ macro: name, usedAt: start })),
        start,
      );
    }
    return source;
  }

  next(): Token {
    for (;;) {
      const token = this.expander.next();
      if (token.text !== '_Pragma') return token;
      const [opening, text, closing] = [1, 2, 3].map(() => this.expander.next());
      if (opening.text !== '(' || text.kind !== 'string' || closing.text !== ')') {
        this.reporter.error(token, '_Pragma takes a string literal in parentheses');
        continue;
      }
      const words = tokenize(virtualSource('pragma', text.text.replace(/^\w*"|"$/g, '').replace(/\\(["\\])/g, '$1')));
      const pragma = this.pragma(words, token);
      if (pragma) return pragma;
    }
  }

  private defineComputed(): void {
    let counter = 0;
    const number = (use: Token, value: number) => use.replacedBy('number', String(value));
    const string = (use: Token, value: string) => use.replacedBy('string', quoted(value));
    const computed: Record<string, Macro['compute']> = {
      __LINE__: (use) => number(use, placeOf(use).line + this.file.lineShift),
      __FILE__: (use) => string(use, this.file.name),
      __FILE_NAME__: (use) => string(use, this.file.name.replace(/.*[\\/]/, '')),
      __BASE_FILE__: (use) => string(use, this.stack[0].name),
      __INCLUDE_LEVEL__: (use) => number(use, this.stack.length - 1),
      __COUNTER__: (use) => number(use, counter++),
      ...Object.fromEntries(
        FEATURE_TESTS.map((name) => [name, (use: Token) => number(use, Number(this.testFeature(use)))]),
      ),
    };
    for (const name of tokenize(virtualSource('built-in', Object.keys(computed).join(' ')))) {
      const compute = computed[name.text];
      this.macros.set(name.text, {
        name,
        parameters: undefined,
        isVariadic: false,
        body: [],
        compute,
        isExpanding: false,
      });
    }
  }

  private testFeature(operator: Token): boolean {
    const operand: Token[] = [];
    const isOpened = this.expander.nextUnexpanded().text === '(';
    for (let token; isOpened && (token = this.expander.nextUnexpanded()).text !== ')' && token.kind !== 'end';)
      operand.push(token);
    if (operand.length === 0) this.reporter.error(operator, `${operator.text} takes a name in parentheses`);
    else if (!operator.text.startsWith('__has_include')) return this.hasFeature(operator.text, operand[0].text);
    else {
      const header = this.headerNameIn(operand, operator);
      return header !== undefined && this.includes.find(header, this.file.lexer.source) !== undefined;
    }
    return false;
  }

  private enter(source: SourceFile): void {
    const lexer = new Lexer(source, this.reporter, source.isBuiltIn ? undefined : this.annotations);
    const name = this.includes.shortName(source.path);
    this.file = { lexer, conditionals: [], isAtStart: true, lineShift: 0, name };
    this.stack.push(this.file);
  }

  /** The next token of the text, after directives. */
  private read(): Token {
    for (;;) {
      const { file } = this;
      const token = file.lexer.next();
      if (token.kind === 'end') {
        if (!this.leave()) return token;
        continue;
      }
      file.guard = undefined;
      const isDirective = token.startsLine && isHash(token);
      const result = isDirective ? this.directive() : file.lexer.isSkipping ? undefined : token;
      file.isAtStart = false;
      if (result) return result;
    }
  }

  /** False at the end of the unit. */
  private leave(): boolean {
    const { conditionals, guard, lexer } = this.file;
    for (const { directive } of conditionals.splice(0))
      this.reporter.error(directive, `#${directive.text} has no #endif`);
    if (guard !== undefined) this.guards.set(lexer.source.path, guard);
    if (this.stack.length === 1) return false;
    this.stack.pop();
    this.file = this.stack[this.stack.length - 1];
    return true;
  }

  /** Gives a pragma that is meant for the parser. */
  private directive(): Token | undefined {
    const { lexer } = this.file;
    const name = lexer.nextInLine();
    if (!name) return undefined;
    const isInclude = name.text === 'include' || name.text === 'include_next';
    const header = isInclude ? lexer.headerName() : undefined;
    const tokens = lexer.restOfLine();
    if (OPENING.includes(name.text) || ALTERNATIVES.includes(name.text) || name.text === 'endif')
      this.conditional(name, tokens);
    else if (lexer.isSkipping || name.text === 'ident' || name.text === 'sccs') return undefined;
    else if (isInclude) this.include(name, header ? [header, ...tokens] : tokens);
    else if (name.text === 'define') this.define(tokens, name);
    else if (name.text === 'undef') this.undefine(tokens, name);
    else if (name.text === 'pragma') return this.pragma(tokens, name);
    else if (name.text === 'error') this.reporter.error(name, `#error ${spell(tokens)}`.trim());
    else if (name.text === 'warning') this.reporter.warning('user', name, `#warning ${spell(tokens)}`.trim());
    else if (name.text === 'line') this.setLine(this.expander.expandAll(tokens, name), name);
    else if (name.kind === 'number') this.setLine([name, ...tokens], name);
    else if (name.text === 'asm' || name.text === 'endasm') this.reporter.unsupported(name, `#${name.text}`);
    else this.reporter.error(name, `unknown directive '#${name.text}'${suggestion(name.text, DIRECTIVES)}`);
    return undefined;
  }

  private conditional(directive: Token, tokens: Token[]): void {
    const { file } = this;
    const { conditionals, lexer } = file;
    const isOpening = OPENING.includes(directive.text);
    if (isOpening) conditionals.push({ directive, isDone: lexer.isSkipping, isTaken: false, hasElse: false });
    const current = conditionals.at(-1);
    if (!current) return this.reporter.error(directive, `#${directive.text} without #if`);
    if ((directive.text === 'endif' || directive.text === 'else') && conditionals.at(-2)?.isTaken !== false)
      this.warnOfExtra(tokens[0], directive);
    if (directive.text === 'endif') file.guard = conditionals.pop()?.guard;
    else {
      if (current.hasElse) this.reporter.error(directive, `#${directive.text} after #else`);
      current.hasElse = directive.text === 'else';
      current.guard = file.isAtStart && directive.text === 'ifndef' ? tokens[0]?.text : undefined;
      current.isTaken = !current.isDone && (current.hasElse || this.holds(directive, tokens));
      current.isDone ||= current.isTaken;
    }
    lexer.isSkipping = conditionals.at(-1)?.isTaken === false;
  }

  private holds(directive: Token, tokens: Token[]): boolean {
    if (directive.text.endsWith('def')) {
      const name = this.onlyName(tokens, directive);
      return name !== undefined && this.macros.has(name) !== directive.text.endsWith('ndef');
    }
    const expanded = this.expander.within(tokens, directive, () => {
      const result: Token[] = [];
      for (let token = this.expander.next(); token.kind !== 'end'; token = this.expander.next())
        result.push(token.text === 'defined' ? this.readDefined(token) : token);
      return result;
    });
    return evaluateCondition(expanded, directive, this.target, this.reporter);
  }

  private readDefined(operator: Token): Token {
    const first = this.expander.nextUnexpanded();
    const name = first.text === '(' ? this.expander.nextUnexpanded() : first;
    if (name.kind !== 'identifier') this.reporter.error(operator, "'defined' takes the name of a macro");
    else if (first !== name && this.expander.nextUnexpanded().text !== ')')
      this.reporter.error(name, "expected ')' after the name");
    return operator.replacedBy('number', this.macros.has(name.text) ? '1' : '0');
  }

  private macroName(tokens: readonly Token[], directive: Token): string | undefined {
    const name = tokens.at(0);
    if (name?.kind === 'identifier' && name.text !== 'defined' && name.text !== '__VA_ARGS__') return name.text;
    return void this.reporter.error(
      name ?? directive,
      name ? `'${name.text}' cannot be the name of a macro` : 'the name of the macro is missing',
    );
  }

  private onlyName(tokens: readonly Token[], directive: Token): string | undefined {
    this.warnOfExtra(tokens[1], directive);
    return this.macroName(tokens, directive);
  }

  private warnOfExtra(token: Position | undefined, directive: Token): void {
    if (token) this.reporter.warning('extra-tokens', token, `extra tokens at the end of #${directive.text}`);
  }

  private define(tokens: readonly Token[], directive: Token): void {
    const name = this.macroName(tokens, directive);
    const macro = name === undefined ? undefined : readMacro(tokens, this.reporter);
    if (!macro) return;
    const old = this.macros.get(macro.name.text);
    if (old && definitionOf(old) !== definitionOf(macro)) {
      const note = { position: old.name, message: 'the previous definition is here' };
      this.reporter.warning('macro-redefined', macro.name, `macro '${name}' is redefined`, note);
    }
    this.macros.set(macro.name.text, macro);
  }

  private undefine(tokens: readonly Token[], directive: Token): void {
    const name = this.onlyName(tokens, directive) ?? '';
    if (this.macros.get(name)?.compute)
      this.reporter.warning('macro-redefined', tokens[0], `the built-in macro '${name}' is removed`);
    this.macros.delete(name);
  }

  private headerNameIn(written: readonly Token[], directive: Token): HeaderName | undefined {
    const isLiteral = written[0]?.kind === 'string' || written[0]?.text === '<';
    const tokens = isLiteral ? written : this.expander.expandAll(written, directive);
    const end = tokens[0]?.kind === 'string' ? 1 : tokens.findIndex(({ text }) => text === '>') + 1;
    const text = spell(tokens.slice(0, end));
    if (!/^(?:".+"|<.+>)$/.test(text))
      return void this.reporter.error(written[0] ?? directive, 'expected "FILE" or <FILE>');
    this.warnOfExtra(tokens[end], directive);
    return { name: text.slice(1, -1), isQuoted: text[0] === '"', isNext: directive.text.endsWith('_next') };
  }

  private include(directive: Token, tokens: readonly Token[]): void {
    const header = this.headerNameIn(tokens, directive);
    if (!header) return;
    const from = this.file.lexer.source;
    // Without the header, the errors that followed would only mislead.
    const path =
      this.includes.find(header, from) ??
      this.reporter.fatal(tokens[0], this.includes.whyNotFound(header, from), 'file-not-found');
    if (this.includes.isMarkedOnce(path) || this.macros.has(this.guards.get(path) ?? '')) return;
    if (this.stack.length > C_LIMITS.includeDepth)
      this.reporter.overLimit(tokens[0], '#include is nested too deeply', C_LIMITS.includeDepth);
    this.enter(this.includes.open(path, tokens[0]));
  }

  private setLine([number, name]: readonly (Token | undefined)[], directive: Token): void {
    if (!number || !/^\d{1,10}$/.test(number.text) || (name && !name.text.startsWith('"')))
      return this.reporter.error(
        number ?? directive,
        '#line takes a line number and, if wanted, a file name in quotes',
      );
    if (directive.text === 'line' && (Number(number.text) < 1 || Number(number.text) > MAX_LINE))
      this.reporter.extension(number, `a line number outside 1 to ${MAX_LINE}`);
    this.file.lineShift = Number(number.text) - this.file.lexer.currentLine - 1;
    if (name) this.file.name = name.text.slice(1, -1).replace(/\\(.)/g, '$1');
  }

  private pragma(tokens: readonly Token[], at: Token): Token | undefined {
    const word = tokens.at(0)?.text;
    const name = tokens[2]?.text.slice(1, -1) ?? '';
    const pushed = getOrAdd(this.pushedMacros, name, () => []);
    if (word === 'once') this.includes.markOnce(this.file.lexer.source.path);
    else if (word === 'push_macro') pushed.push(this.macros.get(name));
    else if (word === 'pop_macro') {
      const macro = pushed.length > 0 ? pushed.pop() : this.macros.get(name);
      if (macro) this.macros.set(name, macro);
      else this.macros.delete(name);
    } else if (word === 'pack' || word === 'io')
      return at.replacedBy('pragma', `${word} ${spell(this.expander.expandAll(tokens.slice(1), at))}`);
    else if (word !== undefined) return at.replacedBy('pragma', spell(tokens));
    return undefined;
  }
}
