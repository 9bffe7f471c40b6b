import { placeOf } from '../common/position';
import { quotedType } from '../common/type-names';
import { VOID } from '../common/type-rules';
import type { Block, Expression, If, Statement } from './ast';
import { parseAttributes } from './attributes';
import { cleanupsBetween, endWithCleanups } from './cleanups';
import { conditionOf, promote, valueOf } from './conversions';
import { parseDeclaration } from './declarations';
import { parseExpression } from './expressions';
import type { SwitchState } from './function-state';
import { parseAssembly } from './inline-assembly';
import { currentFunction, parseGoto, parseLabels, parseLoopExit, parseReturn, withExits } from './jumps';
import { blockOf } from './nodes';
import type { Parser } from './parser';
import { Scope } from './scope';
import { startsDeclaration } from './specifiers';
import { checkCondition, checkDiscarded } from './warnings';

function parseBlockItem(p: Parser, statements: Statement[], isExpression: boolean): void {
  const isLabelled = parseLabels(p, statements);
  if (isLabelled && p.is('}')) return p.reporter.extension(p.previous, 'a label at the end of a block');
  if (isLabelled && !p.is('__attribute__') && startsDeclaration(p))
    p.reporter.extension(p.token, 'a declaration after a label');
  if (p.accept('__label__')) {
    do {
      const { text } = p.expectIdentifier('a label');
      (p.scope.labels ??= new Map()).set(text, p.newLabel(text));
    } while (p.accept(','));
    p.expectSemicolon('the labels');
  } else if (startsDeclaration(p)) parseDeclaration(p, statements);
  else statements.push(parseUnlabelled(p, isExpression));
}

function warnOfUnused(p: Parser, scope: Scope): void {
  if (p.function?.hasSyntaxErrors) return;
  for (const variable of scope.variables)
    if (!variable.isReferenced && p.unit.needsUse.has(variable))
      p.reporter.warning('unused-variable', variable.position, `the variable '${variable.name}' is not used`);
}

/** Runs `parse`, which adds the statements of a block with this scope. */
function inBlock(p: Parser, scope: Scope, parse: (statements: Statement[]) => void, isExpression = false): Block {
  const position = p.token;
  const barrier = p.function?.barrier;
  const statements: Statement[] = [];
  p.inScope(scope, () => parse(statements));
  endWithCleanups(p, statements, cleanupsBetween(p.function?.barrier, barrier, p.previous), isExpression);
  if (p.function) p.function.barrier = barrier;
  warnOfUnused(p, scope);
  return { kind: 'block', position, statements, variables: scope.variables, end: p.previous };
}

/** A NOP for each `// @` comment just passed. Without one, a comment that ends a branch would act after the whole `if`. */
function annotationMarks({ hooks: { annotations = [] }, previous, token }: Parser): Statement[] {
  if (annotations.length === 0) return [];
  const [after, before] = [placeOf(previous), placeOf(token)];
  return annotations
    .filter(({ file, line }) => file === after.source.path && line >= after.line && line < before.line)
    .map(({ line, column }) => ({
      kind: 'assembly',
      position: { source: after.source, line, column, length: 1, expansion: undefined },
      text: 'nop',
      savesRegisters: false,
    }));
}

export function parseBlockIn(p: Parser, scope: Scope, isExpression = false): Block {
  return inBlock(
    p,
    scope,
    (statements) => {
      const opening = p.expect('{');
      for (;;) {
        if (!isExpression) statements.push(...annotationMarks(p));
        if (p.is('}') || p.isAtEnd) break;
        p.recovering(() => parseBlockItem(p, statements, isExpression));
      }
      if (!p.accept('}'))
        p.fail(p.previous, "expected '}' at the end of the input", { position: opening, message: "to match this '{'" });
    },
    isExpression,
  );
}

/** After the opening parenthesis. */
export function parseStatementExpression(p: Parser): Expression {
  const position = p.token;
  const state = currentFunction(p);
  const { barrier } = state;
  state.barrier = { what: 'a statement expression', position, outer: barrier };
  const block = parseBlockIn(p, new Scope('block', p.scope), true);
  state.barrier = barrier;
  const last = block.statements.at(-1);
  if (last?.kind !== 'expression') return { kind: 'statements', type: VOID, position, body: block, value: undefined };
  const body = { ...block, statements: block.statements.slice(0, -1) };
  return { kind: 'statements', type: last.expression.type, position, body, value: last.expression };
}

/** Even without braces, the tags and constants that an `if`, a loop or one of their bodies declares end with it. */
const inOwnScope = (p: Parser, parse: (p: Parser) => Statement) =>
  p.inScope(new Scope('block', p.scope), () => parse(p));

/** The body of an `if`, a loop or a `switch`. */
const parseBody = (p: Parser) => (p.is('{') ? parseUnlabelled(p, false) : inOwnScope(p, parseLabelled));

function parseLabelled(p: Parser): Statement {
  const start = p.token;
  const statements: Statement[] = [];
  parseLabels(p, statements);
  statements.push(parseUnlabelled(p, false));
  return statements.length === 1 ? statements[0] : blockOf(statements, start, p.previous);
}

function parseCondition(p: Parser): Expression {
  const expression = parseExpression(p);
  checkCondition(p, expression);
  return conditionOf(p, expression);
}

function parseBracketedCondition(p: Parser): Expression {
  p.expect('(');
  const condition = parseCondition(p);
  p.expect(')');
  return condition;
}

/** An `else if` chain is read in a loop, so that it does not count as nesting. */
function parseIf(p: Parser): Statement {
  const branches: Omit<If, 'else'>[] = [];
  let last: Statement | undefined;
  for (;;) {
    p.checkChain(branches.length, "'else if' branches");
    const position = p.advance();
    const condition = parseBracketedCondition(p);
    const { token, previous } = p;
    if (
      p.is(';') &&
      token.line === previous.line &&
      token.column === previous.column + 1 &&
      !token.expansion &&
      p.peek().text !== 'else'
    )
      p.reporter.warning('empty-body', token, "the 'if' has an empty body");
    const isDead = condition.kind === 'integer' && condition.value === 0n;
    branches.push({ kind: 'if', position, condition, then: p.withoutEvaluation(() => parseBody(p), isDead) });
    if (!p.accept('else')) break;
    if (p.is('if')) continue;
    last = parseBody(p);
    break;
  }
  return branches.reduceRight((rest, branch) => ({ ...branch, else: rest }), last)!;
}

const parseLoopBody = (p: Parser) => withExits(p, ['break', 'continue'], () => parseBody(p));

function parseDiscarded(p: Parser): Expression {
  const start = p.token;
  const expression = valueOf(p, parseExpression(p));
  checkDiscarded(p, expression, start);
  return expression;
}

function parseFor(p: Parser): Statement {
  const position = p.token;
  return inBlock(p, new Scope('block', p.scope), (statements) => {
    p.advance();
    p.expect('(');
    const start = p.token;
    if (startsDeclaration(p)) {
      parseDeclaration(p, statements);
      if ([...p.scope.entities.values()].some((entity) => entity.kind !== 'variable' || entity.storage !== 'automatic'))
        p.reporter.error(start, "a 'for' can declare only automatic variables");
      else if (p.scope.tags) p.reporter.extension(start, "a tag that is declared in a 'for'");
    } else {
      if (!p.is(';')) statements.push({ kind: 'expression', position: start, expression: parseDiscarded(p) });
      p.expect(';');
    }
    const conditionStart = p.is(';') ? position : p.token;
    const condition = p.is(';') ? undefined : parseCondition(p);
    p.expect(';');
    const stepStart = p.token;
    const step = p.is(')') ? undefined : parseDiscarded(p);
    p.expect(')');
    const body = parseLoopBody(p);
    statements.push({ kind: 'loop', position, condition, conditionStart, testsFirst: true, step, stepStart, body });
  });
}

function parseWhile(p: Parser): Statement {
  const position = p.advance();
  const condition = parseBracketedCondition(p);
  return {
    kind: 'loop',
    position,
    condition,
    conditionStart: position,
    testsFirst: true,
    step: undefined,
    body: parseLoopBody(p),
  };
}

function parseDo(p: Parser): Statement {
  const position = p.advance();
  const body = parseLoopBody(p);
  const conditionStart = p.expect('while');
  const condition = parseBracketedCondition(p);
  p.expectSemicolon("'do ... while'");
  return { kind: 'loop', position, condition, conditionStart, testsFirst: false, step: undefined, body };
}

function parseSwitch(p: Parser): Statement {
  const position = p.advance();
  p.expect('(');
  const value = promote(p, valueOf(p, parseExpression(p)));
  p.expect(')');
  if (value.type.kind !== 'integer')
    p.reporter.error(value.position, `a 'switch' needs an integer, not ${quotedType(value.type)}`);
  const state = currentFunction(p);
  const outer = state.switch;
  const current: SwitchState = {
    type: value.type.kind === 'integer' ? value.type : p.target.longLong,
    barrier: state.barrier,
    cases: [],
  };
  state.switch = current;
  let body;
  try {
    body = withExits(p, ['break'], () => parseBody(p));
  } finally {
    state.switch = outer;
  }
  const cases = current.cases.sort((a, b) => Number(a.low - b.low));
  cases.forEach(({ low, position }, i) => {
    if (i > 0 && low <= cases[i - 1].high)
      p.reporter.error(position, `duplicate case value ${low}`, {
        position: cases[i - 1].position,
        message: 'the other case is here',
      });
  });
  return { kind: 'switch', position, value, cases, default: current.default, body };
}

function parseKeywordStatement(p: Parser): Statement | undefined {
  const position = p.token;
  switch (position.text) {
    case '{':
      return parseBlockIn(p, new Scope('block', p.scope));
    case ';':
      return blockOf([], p.advance());
    case 'if':
      return inOwnScope(p, parseIf);
    case 'while':
      return inOwnScope(p, parseWhile);
    case 'do':
      return inOwnScope(p, parseDo);
    case 'for':
      return parseFor(p);
    case 'switch':
      return inOwnScope(p, parseSwitch);
    case 'return':
      return parseReturn(p);
    case 'goto':
      return parseGoto(p);
    case 'break':
    case 'continue':
      return parseLoopExit(p, position.text);
    case 'asm':
    case '__ASM':
      return parseAssembly(p);
    case '__attribute__':
      parseAttributes(p);
      return blockOf([], p.expect(';'));
    case 'else':
      return p.fail(position, "'else' has no 'if' before it");
    default:
      return undefined;
  }
}

/** `mayBeValue` in a statement expression, whose last statement is its value. */
function parseUnlabelled(p: Parser, mayBeValue: boolean): Statement {
  p.enter();
  const position = p.token;
  let statement = position.kind === 'identifier' ? undefined : parseKeywordStatement(p);
  if (!statement) {
    const expression = valueOf(p, parseExpression(p));
    if (p.is(';') && !(mayBeValue && p.peek().text === '}')) checkDiscarded(p, expression, position);
    p.expectSemicolon('the expression');
    statement = { kind: 'expression', position, expression };
  }
  p.leave();
  return statement;
}
