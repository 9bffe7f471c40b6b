import { sizeOf } from '../common/layout';
import type { Position } from '../common/position';
import type { Label } from '../common/symbols';
import type * as ast from '../frontend/ast';
import { addEdge } from '../ir/graph';
import type { Block, Scope } from '../ir/ir';
import type { InlineAssembler } from './assembly';
import type { Address, Builder } from './builder';
import { Expressions } from './expressions';
import type { Frame } from './frame';
import { lowerSwitch } from './switch';
import { qualified } from './symbols';

/** The most nodes of a loop's condition that are worth having twice, before the loop and at its end. */
const MAX_COPIED_CONDITION = 12;

/** Infinite for what cannot or should not be lowered twice. */
function copyCost(node: ast.Expression): number {
  switch (node.kind) {
    case 'integer':
    case 'variable':
      return 1;
    case 'load':
    case 'address':
    case 'member':
      return copyCost(node.object);
    case 'convert':
    case 'unary':
      return copyCost(node.operand);
    case 'dereference':
      return 2 + copyCost(node.pointer);
    case 'pointer-add':
      return 1 + copyCost(node.pointer) + copyCost(node.offset);
    case 'modify':
      return 1 + copyCost(node.target) + copyCost(node.operand);
    case 'binary':
    case 'compare':
    case 'logical':
      return node.left.type.kind === 'float' ? Infinity : 1 + copyCost(node.left) + copyCost(node.right);
    default:
      return Infinity;
  }
}

/** A lone `continue` on the loop's own line is a way to write an empty body. */
function isEmpty(body: ast.Statement, line: number): boolean {
  if (body.kind === 'block') return body.statements.every((statement) => isEmpty(statement, line));
  return body.kind === 'continue' && body.position.line === line;
}

export class Statements {
  readonly expressions: Expressions;
  private scope: Scope;
  private readonly labels = new Map<Label, Block>();
  private breakTarget: Block | undefined;
  private continueTarget: Block | undefined;
  /** Every computed `goto` goes through one block. */
  private dispatcher: { readonly block: Block; readonly address: Address } | undefined;

  constructor(
    private readonly b: Builder,
    private readonly frame: Frame,
    private readonly assembler: InlineAssembler,
    private readonly lowerReturn: (value: ast.Expression | undefined) => void,
  ) {
    this.scope = b.fn.scope;
    this.expressions = new Expressions(b, frame, assembler, (body, last) => {
      const { origin } = b;
      this.block(body, last);
      b.origin = origin;
    });
  }

  body({ statements, variables }: ast.Block, addressedLabels: readonly Label[]): void {
    this.frame.show(variables, this.scope);
    this.list(statements);
    if (this.dispatcher) this.dispatch(this.dispatcher.block, this.dispatcher.address, addressedLabels);
  }

  private dispatch(block: Block, address: Address, labels: readonly Label[]): void {
    const { b } = this;
    const after = b.fn.newBlock();
    b.jump(after);
    b.origin = undefined;
    b.enter(block);
    b.terminate(labels.length > 0 ? 'dispatch' : 'unreachable', [b.load(address, 4)], []);
    for (const label of labels) {
      const landing = b.fn.newBlock();
      landing.label = b.symbols.of(label);
      addEdge(block, landing);
      b.enter(landing);
      b.jump(this.blockOf(label));
    }
    b.enter(after);
  }

  private startAt(position: Position, isLoopTest = false): void {
    this.b.origin = { position, scope: this.scope, isLoopTest };
  }

  private blockOf(label: Label): Block {
    if (!this.labels.has(label)) this.labels.set(label, this.b.fn.newBlock());
    return this.labels.get(label)!;
  }

  private arriveAt(block: Block): void {
    if (block !== this.b.block) this.b.enter(block);
    this.frame.restoreStack();
  }

  private list(statements: readonly ast.Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  private block({ statements, variables }: ast.Block, last?: () => void): void {
    const outer = this.scope;
    if (variables.length > 0) this.frame.show(variables, (this.scope = { parent: outer, locals: [] }));
    this.frame.withinBlock(() => {
      this.list(statements);
      last?.();
    });
    this.scope = outer;
  }

  private statement(node: ast.Statement): void {
    const { b, frame, expressions } = this;
    if (node.kind === 'block') return this.block(node);
    if (node.kind === 'label') return this.arriveAt(this.blockOf(node.label));
    this.startAt(node.position);
    switch (node.kind) {
      case 'expression':
        return expressions.discard(node.expression);
      case 'declare': {
        const { variable, initializer } = node;
        const address = { ...frame.addressOf(variable), isVolatile: qualified(variable.type).isVolatile };
        return (
          initializer && expressions.initialise(address, sizeOf(variable.type), initializer, !variable.isAddressTaken)
        );
      }
      case 'allocate': {
        const top = frame.allocate(b.resize(expressions.value(node.size), 4));
        b.store(frame.addressOf(node.pointer), top);
        return frame.pushStackMark(top);
      }
      case 'if':
        return this.ifStatement(node);
      case 'loop':
        return this.loop(node);
      case 'switch':
        return this.switchStatement(node);
      case 'goto':
        return b.jump(this.blockOf(node.label), b.origin);
      case 'computed-goto':
        this.dispatcher ??= { block: b.fn.newBlock(), address: b.temporary(4) };
        b.store(this.dispatcher.address, expressions.value(node.address));
        return b.jump(this.dispatcher.block, b.origin);
      case 'break':
        return b.jump(this.breakTarget!, b.origin);
      case 'continue':
        return b.jump(this.continueTarget!, b.origin);
      case 'return':
        return this.lowerReturn(node.value);
      case 'assembly':
        return this.assembler.statement(node);
    }
  }

  /** A chain of `else if` may be thousands long, so it is followed in a loop. */
  private ifStatement(first: ast.If): void {
    const { b } = this;
    const end = b.fn.newBlock();
    let node: ast.Statement | undefined = first;
    for (; node?.kind === 'if'; node = node.else) {
      const [whenTrue, whenFalse] = [b.fn.newBlock(), node.else ? b.fn.newBlock() : end];
      this.startAt(node.position);
      this.expressions.branch(node.condition, whenTrue, whenFalse);
      b.enter(whenTrue);
      this.statement(node.then);
      b.jump(end);
      if (node.else) b.enter(whenFalse);
    }
    if (node) this.statement(node);
    b.enter(end);
  }

  private loop({ condition, conditionStart, testsFirst, step, stepStart, body }: ast.Loop): void {
    const { b, expressions, breakTarget, continueTarget } = this;
    const [top, start, next, end] = [b.fn.newBlock(), b.fn.newBlock(), b.fn.newBlock(), b.fn.newBlock()];
    const test = () => {
      this.startAt(conditionStart, step !== undefined);
      if (condition) expressions.branch(condition, start, end);
      else b.jump(start, b.origin);
    };
    const testsAtEnd = !testsFirst || !condition || (b.optimises && copyCost(condition) <= MAX_COPIED_CONDITION);
    // A test that is too long to have twice comes after the body all the same, and the loop is entered by a jump to it.
    const jumpsToTest = b.optimises && !testsAtEnd;
    if (jumpsToTest) b.jump(top);
    else {
      b.enter(top);
      if (testsFirst && condition) test();
    }
    b.enter(start);
    [this.breakTarget, this.continueTarget] = [end, next];
    const onlyWaits = isEmpty(body, conditionStart.line);
    if (!onlyWaits) this.statement(body);
    [this.breakTarget, this.continueTarget] = [breakTarget, continueTarget];
    this.arriveAt(next);
    if (step) {
      // A loop with no body only waits, so a debugger takes all of it in one step.
      this.startAt(onlyWaits ? conditionStart : stepStart!);
      expressions.discard(step);
    }
    if (jumpsToTest) b.enter(top);
    if (testsAtEnd || jumpsToTest) test();
    else b.jump(top);
    this.arriveAt(end);
  }

  private switchStatement(node: ast.Switch): void {
    const { b, breakTarget } = this;
    const end = b.fn.newBlock();
    const body = node.body.kind === 'block' ? node.body.statements : [];
    // Labels in a row share a block, so that their cases can be tested as one range.
    body.forEach((statement, index) => {
      const before = body[index - 1];
      if (statement.kind === 'label' && before?.kind === 'label' && !this.labels.has(statement.label))
        this.labels.set(statement.label, this.blockOf(before.label));
    });
    const cases = node.cases.map(({ low, high, label }) => ({ low, high, block: this.blockOf(label) }));
    const value = this.expressions.words(node.value);
    lowerSwitch(b, value, node.value.type, cases, node.default ? this.blockOf(node.default) : end);
    this.breakTarget = end;
    this.statement(node.body);
    this.breakTarget = breakTarget;
    this.arriveAt(end);
  }
}
