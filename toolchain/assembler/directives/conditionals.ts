import type { Module } from '../module';
import { SourceError } from '../source-error';
import type { Line, Operand } from '../line';
import type { Statement } from '../statement';
import { Float, sameValue, type Value } from '../values';
import { checkedName, conditional, onlyOperand, operandsOf } from './directive';
import { findIncluded } from './files';

interface Frame {
  readonly kind: 'if' | 'switch';
  readonly opened: Statement;
  readonly outerActive: boolean;
  /** A branch has been assembled, or none may be. */
  taken: boolean;
  sawElse: boolean;
  selector?: Value;
}

/** The open `if`s and `switch`es. Each file and expansion must close its own. */
export class Conditionals {
  active = true;
  private readonly frames: Frame[] = [];
  /** The frames below it belong to outer files and expansions. */
  private floor = 0;

  constructor(private readonly module: Module) {}

  /** At the start of a file or expansion. Gives what `leave` needs. */
  enter(): number {
    const outer = this.floor;
    this.floor = this.frames.length;
    return outer;
  }

  leave(outerFloor: number, isCutShort: boolean): void {
    while (this.frames.length > this.floor) {
      const { opened, kind } = this.frames.pop()!;
      this.module.statement = opened;
      if (!isCutShort)
        this.module.problems.error(
          'unbalanced-block',
          `this ${kind} has no ${kind === 'if' ? 'endif' : 'endcase'}`,
          opened.line.mnemonic,
        );
    }
    this.active = true;
    this.floor = outerFloor;
  }

  /** For a conditional directive: it belongs to a construct that lies wholly in skipped lines. */
  isSkipped({ name }: Line): boolean {
    return !this.active && (/^(?:#?if|switch)/.test(name) || !this.frames[this.frames.length - 1].outerActive);
  }

  open(kind: Frame['kind']): Frame {
    const frame = {
      kind,
      opened: this.module.statement,
      outerActive: this.active,
      taken: !this.active,
      sawElse: false,
    };
    this.module.session.budget.spend(1 + this.frames.length / 64);
    this.frames.push(frame);
    this.active = false;
    return frame;
  }

  /** With no test, the last branch. A test that fails with an error is false. */
  branch(kind: Frame['kind'], test?: (frame: Frame) => boolean): void {
    const frame = this.innermost(kind);
    const { line } = this.module.statement;
    this.active = false;
    if (frame.sawElse)
      throw new SourceError('unbalanced-block', `${line.name} comes after the last branch`, line.mnemonic);
    frame.sawElse = !test;
    if (!frame.taken) this.active = frame.taken = test?.(frame) ?? true;
  }

  close(kind: Frame['kind']): void {
    this.active = this.innermost(kind).outerActive;
    this.frames.pop();
  }

  private innermost(kind: Frame['kind']): Frame {
    const frame = this.frames.length > this.floor ? this.frames.at(-1) : undefined;
    const { line } = this.module.statement;
    if (frame?.kind !== kind)
      throw new SourceError('unbalanced-block', `${line.name} has no ${kind} before it`, line.mnemonic);
    return frame;
  }
}

/** A value that decides which lines are assembled, and so must be known when the first pass comes to it. */
export function decidingValue(operand: Operand, module: Module): Value | undefined {
  const { evaluator, statement, session, undecided } = module;
  const value = evaluator.value(operand);
  if (!evaluator.forward) return value;
  const place = `${statement.source.path}:${statement.number}`;
  if (session.pass === 1) undecided.add(place);
  if (evaluator.unknown) return undefined;
  if (!undecided.has(place)) return value;
  module.problems.error(
    'forward-reference',
    `${statement.line.name} cannot use a symbol that is defined further down`,
    evaluator.forward,
  );
  return undefined;
}

export function isTrue(operand: Operand, module: Module): boolean {
  const value = decidingValue(operand, module) ?? 0;
  return (value instanceof Float ? value.value : module.evaluator.toInteger(value, operand)) !== 0;
}

type Test = (module: Module, line: Line) => boolean;

export const not =
  (test: Test): Test =>
  (module, line) =>
    !test(module, line);

export const opening = (test: Test) =>
  conditional((module, line) => {
    module.conditionals.open('if');
    module.conditionals.branch('if', () => test(module, line));
  });

export const ELSE = conditional(({ conditionals }) => conditionals.branch('if'));
export const ENDIF = conditional(({ conditionals }) => conditionals.close('if'));

const holds: Test = (module, line) => isTrue(onlyOperand(line), module);
const isDefined: Test = (module, line) => module.isDefined(checkedName(onlyOperand(line), module), line.rest);
const isUsed: Test = (module, line) =>
  module.symbols.find(checkedName(onlyOperand(line), module))?.usedInPass === module.session.pass;
const exists: Test = (module, line) => findIncluded(onlyOperand(line), module) !== undefined;
const areEmpty: Test = (_module, line) => /^[\s,]*$/.test(line.rest.text);

function matchesCase(selector: Value | undefined, module: Module, line: Line): boolean {
  return operandsOf(line, 1, Infinity).some((operand) => {
    module.session.budget.spend(1 / 8);
    const value = decidingValue(operand, module);
    return value !== undefined && selector !== undefined && sameValue(value, selector);
  });
}

export const CONDITIONAL_DIRECTIVES = {
  if: opening(holds),
  ifdef: opening(isDefined),
  ifndef: opening(not(isDefined)),
  ifused: opening(isUsed),
  ifnused: opening(not(isUsed)),
  ifexist: opening(exists),
  ifnexist: opening(not(exists)),
  ifb: opening(areEmpty),
  ifnb: opening(not(areEmpty)),
  elseif: conditional((module, line) =>
    module.conditionals.branch('if', line.restLength > 0 ? () => holds(module, line) : undefined),
  ),
  else: ELSE,
  endif: ENDIF,
  switch: conditional((module, line) => {
    const frame = module.conditionals.open('switch');
    // Lines before the first case are assembled.
    module.conditionals.active = frame.outerActive;
    if (frame.outerActive) frame.selector = decidingValue(onlyOperand(line), module);
  }),
  case: conditional((module, line) =>
    module.conditionals.branch('switch', ({ selector }) => matchesCase(selector, module, line)),
  ),
  elsecase: conditional(({ conditionals }) => conditionals.branch('switch')),
  endcase: conditional(({ conditionals }) => conditionals.close('switch')),
};
