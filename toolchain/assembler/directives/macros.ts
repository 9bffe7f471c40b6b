import { hexDigits } from '../../../base/hex';
import { LIMITS, overLimit } from '../../errors/limits';
import { SourceError } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import { DuplicateError, type Named } from '../../object/symbol';
import type { Expansion, Macro } from '../module/definitions';
import { MacroTemplate } from '../module/macro-template';
import type { Module } from '../module/module';
import type { Line, SourceOperand } from '../syntax/line';
import type { Insertion } from '../syntax/rewrite';
import type { Statement } from '../syntax/statement';
import { takeBody } from './body';
import { decidingValue, isTrue } from './conditionals';
import { checkedName, missingOperand, plain, type Directive } from './directive';
import { splitAt } from './names';

const EMPTY: Insertion = { text: '' };
const IMPLICIT_PARAMETERS = ['ARGCOUNT', 'ALLARGS', '__LABEL__'];

const insertionOf = ({ text, start }: TextSpan, from: Statement): Insertion => ({
  text,
  from,
  start,
  isArgument: true,
});
const isOption = ({ text }: TextSpan) => text.startsWith('{') && text.endsWith('}');
const hasOption = ({ operands }: Line, option: string) =>
  operands.some((operand) => isOption(operand) && operand.text.toUpperCase() === `{${option}}`);

function begin(module: Module, macro?: Macro, given: Insertion[] = []): Expansion {
  const { expansion: parent, statement: call } = module;
  const depth = (parent?.depth ?? 0) + 1;
  if (depth > LIMITS.macroDepth)
    throw overLimit('macros are nested too deeply; does one call itself', LIMITS.macroDepth);
  module.build.budget.spend(2 + depth / 4 + given.length);
  const calls = macro ? [{ file: call.source.path, line: call.number }, ...(parent?.calls ?? [])] : parent?.calls;
  return { parent, depth, call, macro, given, shifted: 0, calls, exited: false };
}

/** Runs a body once, and says whether another round may follow. */
function runBody(
  module: Module,
  expansion: Expansion,
  statements: readonly Statement[],
  hasPrivateLabels: boolean,
  expand?: (index: number) => Statement,
): boolean {
  const { symbols, interpreter } = module;
  const { expansion: outerScope, owner } = symbols;
  if (hasPrivateLabels) symbols.expansion = symbols.newExpansion(expansion.macro);
  module.expansion = expansion;
  module.build.budget.spend(1);
  interpreter.run({ statements, index: 0, expand });
  module.expansion = expansion.parent;
  symbols.leaveExpansion(outerScope, owner);
  return !expansion.exited && !interpreter.ended;
}

function parameterNamed(field: TextSpan, module: Module, container?: Named): Named {
  const parameter = {
    name: checkedName(field, module),
    kind: 'parameter',
    range: module.statement.locate(field).range,
    container,
  } as const;
  module.noteDefinition(parameter, field);
  return parameter;
}

function defineMacro(module: Module, line: Line): void {
  const { statement, build, symbols } = module;
  const body = takeBody(module);
  if (!line.label) throw new SourceError('syntax', 'macro needs a name before it', line.mnemonic);
  const name = checkedName(line.label, module);
  const existing = module.macros.get(name.toLowerCase());
  if (existing?.definedInPass === build.pass && existing.sectionId === symbols.section.id)
    throw new DuplicateError(existing, line.label);

  const fields = line.operands.filter((operand) => !isOption(operand)).map((operand) => splitAt('=', operand));
  const parameters = fields.map(([field]) => checkedName(field, module));
  const named = { name, kind: 'macro', range: statement.locate(line.label).range, parameters } as const;
  build.budget.spend(200 + line.text.length / 2);
  module.noteDefinition(named, line.label);
  const macro: Macro = {
    name,
    kind: named.kind,
    range: named.range,
    parameters,
    parameterNames: fields.map(([field]) => parameterNamed(field, module, named)),
    defaults: fields.map(([, value]) => (value ? { ...insertionOf(value, statement), isArgument: false } : EMPTY)),
    template: new MacroTemplate(body, [...parameters, ...IMPLICIT_PARAMETERS], module),
    hasPrivateLabels: !hasOption(line, 'GLOBALSYMBOLS'),
    takesLabel: hasOption(line, 'INTLABEL'),
    sectionId: symbols.section.id,
    hides: existing?.definedInPass === build.pass ? existing : undefined,
    definedInPass: build.pass,
  };
  macro.template.noteParameters(macro.parameterNames);
  module.macros.set(name.toLowerCase(), macro);
}

/** `name=text` gives an argument by its parameter's name. */
function namedArgument(
  operand: SourceOperand,
  macro: Macro,
  module: Module,
): { index: number; value: TextSpan } | undefined {
  if (!operand.text.includes('=') || !/^[\w.]+\s*=(?!=)/.test(operand.text)) return undefined;
  const [name, value] = splitAt('=', operand);
  module.build.budget.spend(macro.parameters.length);
  const key = name.text.toLowerCase();
  const index = macro.parameters.findIndex((parameter) => parameter.toLowerCase() === key);
  if (index < 0) return undefined;
  module.noteReference(macro.parameterNames[index], name);
  return { index, value: value! };
}

/** An empty argument takes the default. */
function argumentsOf(macro: Macro, module: Module): Insertion[] {
  const { statement } = module;
  const given = macro.defaults.slice();
  statement.line.operands.forEach((operand, position) => {
    const named = namedArgument(operand, macro, module);
    if (named) given[named.index] = insertionOf(named.value, statement);
    else
      given[position] = operand.text === '' ? (macro.defaults.at(position) ?? EMPTY) : insertionOf(operand, statement);
  });
  return given;
}

function argumentFor(parameter: number, { macro, given, call, shifted }: Expansion): Insertion {
  const { line } = call;
  const implicit = parameter - macro!.parameters.length;
  switch (implicit < 0 ? undefined : IMPLICIT_PARAMETERS[implicit]) {
    case 'ARGCOUNT':
      return { text: String(Math.max(0, line.operands.length - shifted)) };
    case 'ALLARGS': {
      const start = line.operands.at(shifted)?.start ?? line.restEnd;
      return { text: line.text.slice(start, line.restEnd), from: call, start };
    }
    case '__LABEL__':
      return line.label ? insertionOf(line.label, call) : EMPTY;
    default:
      return given.at(parameter + shifted) ?? EMPTY;
  }
}

export function callMacro(macro: Macro, module: Module): void {
  if (module.observer) module.noteReference(macro, module.statement.line.mnemonic!);
  const { template, hasPrivateLabels } = macro;
  const expansion = begin(module, macro, argumentsOf(macro, module));
  runBody(module, expansion, template.statements, hasPrivateLabels, (index) =>
    template.expand(index, (parameter) => argumentFor(parameter, expansion)),
  );
}

type Round = (expand?: (index: number) => Statement) => boolean;

/** The body is taken first, so that a fault in the operands does not leave it to be assembled as plain lines. */
function repetition(
  repeat: (module: Module, operands: SourceOperand[], body: Statement[], round: Round) => void,
): Directive {
  return plain((module, line) => {
    const body = takeBody(module);
    const operands = line.operands.filter((operand) => !isOption(operand));
    if (operands.length === 0) throw missingOperand(line);
    module.build.budget.spend((operands.length - 1) / 2);
    const expansion = begin(module);
    const hasPrivateLabels = !hasOption(line, 'GLOBALSYMBOLS');
    repeat(module, operands, body, (expand) => runBody(module, expansion, body, hasPrivateLabels, expand));
  });
}

const forEach = (listOf: (module: Module, operands: SourceOperand[]) => Insertion[]) =>
  repetition((module, [field, ...operands], body, round) => {
    const parameter = parameterNamed(field, module);
    const template = new MacroTemplate(body, [parameter.name], module);
    template.noteParameters([parameter]);
    for (const item of listOf(module, operands)) if (!round((index) => template.expand(index, () => item))) break;
  });

/** Those that mean something in a string, or cannot be seen, become escapes. */
function charactersOf({ evaluator }: Module, operands: SourceOperand[]): Insertion[] {
  const escaped = (character: string) =>
    /["'\\]|[^ -~]/.test(character) ? `\\x${hexDigits(character.charCodeAt(0))}` : character;
  return operands.flatMap((operand) =>
    Array.from(evaluator.string(operand), (character) => ({ text: escaped(character) })),
  );
}

function current(module: Module, line: Line, needsMacro: boolean): Expansion {
  let { expansion } = module;
  while (needsMacro && expansion && !expansion.macro) expansion = expansion.parent;
  if (!expansion) throw new SourceError('unbalanced-block', `${line.name} is not inside a macro`, line.mnemonic);
  return expansion;
}

const tooManyRounds = () => overLimit('this repeats too often', LIMITS.repeatCount);

export const MACRO_DIRECTIVES = {
  macro: { role: 'naming', run: defineMacro } satisfies Directive,
  endm: plain((_module, line) => {
    throw new SourceError('unbalanced-block', 'endm has no macro or repetition before it', line.mnemonic);
  }),
  exitm: plain((module, line) => {
    current(module, line, false).exited = true;
  }),
  shift: plain((module, line) => void current(module, line, true).shifted++),
  rept: repetition((module, [operand], _body, round) => {
    const count = module.evaluator.toInteger(decidingValue(operand, module) ?? 0, operand);
    if (count > LIMITS.repeatCount) throw tooManyRounds();
    for (let done = 0; done < count && round();) done++;
  }),
  while: repetition((module, [operand], _body, round) => {
    for (let done = 0; isTrue(operand, module) && round();) if (++done > LIMITS.repeatCount) throw tooManyRounds();
  }),
  irp: forEach(({ statement }, operands) => operands.map((operand) => insertionOf(operand, statement))),
  irpc: forEach(charactersOf),
};
