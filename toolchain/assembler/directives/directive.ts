import { quoted, SourceError } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import { isName } from '../../expressions/parse-expression';
import type { Module } from '../module/module';
import type { Line, SourceOperand } from '../syntax/line';

export type Handler = (module: Module, line: Line) => void;

export interface Directive {
  readonly run: Handler;
  /** A `naming` directive gives the line's label its own meaning. A `conditional` one also runs where lines are skipped. */
  readonly role?: 'naming' | 'conditional';
}

export const plain = (run: Handler): Directive => ({ run });
export const conditional = (run: Handler): Directive => ({ run, role: 'conditional' });
export const ignored = plain(() => {});

export function naming(run: (module: Module, line: Line, name: TextSpan) => void): Directive {
  return {
    role: 'naming',
    run(module, line) {
      if (!line.label) throw new SourceError('syntax', `${line.name} needs a name before it`, line.mnemonic);
      run(module, line, line.label);
    },
  };
}

export const missingOperand = ({ name, mnemonic }: Line) =>
  new SourceError('bad-operands', `an operand of ${name} is missing`, mnemonic);

export function operandsOf(line: Line, least: number, most = least): readonly SourceOperand[] {
  const { operands } = line;
  if (operands.length >= least && operands.length <= most) return operands;
  if (operands.length < least) throw missingOperand(line);
  const { name, rest } = line;
  throw new SourceError(
    'bad-operands',
    most === 0 ? `${name} takes no operand` : `too many operands: ${name} takes ${most}`,
    rest,
  );
}

export const onlyOperand = (line: Line) => operandsOf(line, 1)[0];

export function checkedName(field: TextSpan, { dialect }: Module): string {
  if (isName(field.text, dialect)) return field.text;
  throw new SourceError(
    'syntax',
    field.text ? `${quoted(field.text)} is not a valid name` : 'a name is missing',
    field,
  );
}

export function isOn(line: Line): boolean {
  const operand = onlyOperand(line);
  if (/^(?:on|off)$/i.test(operand.text)) return operand.text.length === 2;
  throw new SourceError('bad-operands', `${line.name} takes 'on' or 'off'`, operand);
}

/** Runs a check when the module ends, with the current statement as its place. */
export function atModuleEnd(module: Module, check: () => void): void {
  module.build.budget.spend(16);
  module.deferred.push({ statement: module.statement, check });
}
