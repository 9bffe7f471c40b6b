import type { Expression, Statement } from './ast';

/** The jumps that can be reached in the body of a loop or a `switch`. */
interface Exits {
  breaks: boolean;
  continues: boolean;
}

function neverReturns(expression: Expression): boolean {
  switch (expression.kind) {
    case 'call': {
      const { callee } = expression;
      return (
        callee.kind === 'address' && callee.object.kind === 'function' && callee.object.function.isNoReturn === true
      );
    }
    case 'builtin':
      return expression.name === 'unreachable' || expression.name === 'trap';
    case 'convert':
      return neverReturns(expression.operand);
    case 'comma':
      return neverReturns(expression.left) || neverReturns(expression.right);
    case 'conditional':
      return neverReturns(expression.whenTrue) && neverReturns(expression.whenFalse);
    case 'statements':
      return !canComplete(expression.body) || (expression.value !== undefined && neverReturns(expression.value));
    default:
      return false;
  }
}

const mayBe = (condition: Expression, truth: boolean) =>
  condition.kind !== 'integer' || (condition.value !== 0n) === truth;

/** Whether control can leave the statement at its end. Every label counts as reached. */
function completes(statement: Statement, isReached: boolean, exits: Exits): boolean {
  switch (statement.kind) {
    case 'block':
      return statement.statements.reduce((reached, inner) => completes(inner, reached, exits), isReached);
    case 'expression':
      return isReached && !neverReturns(statement.expression);
    case 'if': {
      const afterThen = completes(statement.then, isReached && mayBe(statement.condition, true), exits);
      const skips = isReached && mayBe(statement.condition, false);
      return (statement.else ? completes(statement.else, skips, exits) : skips) || afterThen;
    }
    case 'loop': {
      const { condition, testsFirst, body } = statement;
      const own = { breaks: false, continues: false };
      const isTested = completes(body, isReached, own) || own.continues || (testsFirst && isReached);
      return own.breaks || (isTested && condition !== undefined && mayBe(condition, false));
    }
    case 'switch': {
      const own = { breaks: false, continues: false };
      const fallsOut = completes(statement.body, false, own);
      exits.continues ||= own.continues;
      return fallsOut || own.breaks || (isReached && !statement.default && !coversEnumeration(statement));
    }
    case 'label':
      return true;
    case 'break':
      exits.breaks ||= isReached;
      return false;
    case 'continue':
      exits.continues ||= isReached;
      return false;
    case 'goto':
    case 'computed-goto':
    case 'return':
      return false;
    default:
      return isReached;
  }
}

function coversEnumeration({ value, cases }: Statement & { kind: 'switch' }): boolean {
  const { type } = value.kind === 'convert' ? value.operand : value;
  const constants = type.kind === 'integer' ? type.enumeration?.constants : undefined;
  return (
    constants?.every((constant) => cases.some(({ low, high }) => low <= constant.value && constant.value <= high)) ??
    false
  );
}

export const canComplete = (statement: Statement) => completes(statement, true, { breaks: false, continues: false });
