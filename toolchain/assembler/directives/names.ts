import { getOrAdd } from '../../../base/collections';
import { quoted, SourceError } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import type { DefinitionKind } from '../../object/symbol';
import type { Module } from '../module/module';
import { relocationOf } from '../module/relocation';
import { GLOBAL_SCOPE } from '../module/symbols';
import { SourceOperand, type Line } from '../syntax/line';
import { partOf } from '../syntax/split-line';
import { atModuleEnd, checkedName, ignored, naming, onlyOperand, operandsOf, plain } from './directive';

/** AS allows a segment as second operand. A value that is not yet known defines nothing, so that no pass builds on a stand-in. */
const assigning = (kind: DefinitionKind) =>
  naming((module, line, name) => {
    const operand = operandsOf(line, 1, module.dialect === 'as' ? 2 : 1)[0];
    const value = module.evaluator.value(operand);
    if (module.evaluator.unknown) module.symbols.postpone(name, kind);
    else module.symbols.define(name, kind, value, relocationOf(operand, module));
  });

/** Splits `name=value` or `name:section`. */
export function splitAt(separator: string, field: TextSpan): [TextSpan, TextSpan | undefined] {
  const at = field.text.indexOf(separator);
  return at < 0 ? [field, undefined] : [partOf(field, 0, at), partOf(field, at + 1)];
}

function enumerate(module: Module, line: Line): void {
  const { settings } = module;
  for (const operand of operandsOf(line, 1, Infinity)) {
    const [name, value] = splitAt('=', operand);
    module.build.budget.spend(4 + operand.text.length / 2);
    if (value) settings.nextEnum = module.evaluator.integer(new SourceOperand(value));
    module.symbols.define(name, 'constant', settings.nextEnum);
    settings.nextEnum += settings.enumStep;
  }
}

function stackOperands(module: Module, line: Line) {
  const [stack, ...names] = operandsOf(line, 2, Infinity);
  module.build.budget.spend(4 * names.length);
  return { stack: getOrAdd(module.valueStacks, stack.text.toLowerCase(), () => []), names };
}

function openSection(module: Module, line: Line): void {
  const { symbols, nameSections, statement } = module;
  const field = onlyOperand(line);
  const name = checkedName(field, module);
  const key = `${symbols.section.id}:${name.toLowerCase()}`;
  const owner = {
    name,
    kind: 'section',
    range: statement.locate(field).range,
    container: symbols.section.owner,
  } as const;
  const section = nameSections.get(key) ?? { id: -1 - nameSections.size, parent: symbols.section, owner };
  nameSections.set(key, section);
  symbols.section = section;
  module.noteDefinition(section.owner!, field);
  atModuleEnd(module, () => {
    if (symbols.section === section)
      module.problems.error('unbalanced-block', 'this section has no endsection', line.mnemonic);
  });
}

function closeSection(module: Module, line: Line): void {
  const { symbols } = module;
  const { parent, owner } = symbols.section;
  const [name] = operandsOf(line, 0, 1);
  if (!parent || !owner)
    throw new SourceError('unbalanced-block', 'endsection has no section before it', line.mnemonic);
  module.build.budget.spend(module.macros.size / 4);
  for (const [key, { sectionId, hides }] of module.macros)
    if (hides && sectionId === symbols.section.id) module.macros.set(key, hides);
  symbols.section = parent;
  if (!name) return;
  if (name.text.toLowerCase() !== owner.name.toLowerCase())
    throw new SourceError('unbalanced-block', `the open section is ${quoted(owner.name)}`, name);
  module.noteReference(owner, name);
}

const exporting = (isCopy: boolean) =>
  plain((module, line) => {
    const { symbols } = module;
    for (const operand of operandsOf(line, 1, Infinity)) {
      const [name, section] = splitAt(':', operand);
      symbols.lift(
        checkedName(name, module),
        section ? symbols.sectionNamed(section.text, section) : GLOBAL_SCOPE,
        isCopy,
      );
      module.build.budget.spend(8);
      const symbol = symbols.find(name.text);
      if (symbol) module.noteReference(symbol, name);
    }
  });

export const NAME_DIRECTIVES = {
  equ: assigning('constant'),
  '=': assigning('constant'),
  eval: assigning('variable'),
  set: assigning('variable'),
  ':=': assigning('variable'),
  label: assigning('code'),
  enum: plain((module, line) => {
    module.settings.nextEnum = 0;
    enumerate(module, line);
  }),
  nextenum: plain(enumerate),
  enumconf: plain(({ settings, evaluator }, line) => {
    settings.enumStep = evaluator.integer(operandsOf(line, 1, 2)[0]);
  }),
  function: naming((module, line, field) => {
    const operands = operandsOf(line, 2, Infinity);
    const name = checkedName(field, module);
    const parameters = operands.slice(0, -1).map((parameter) => checkedName(parameter, module));
    const body = operands[operands.length - 1].expression(module.settings.syntax, module.build.budget);
    const definition = {
      name,
      kind: 'function',
      range: module.statement.locate(field).range,
      parameters,
      parameterKeys: parameters.map((parameter) => parameter.toLowerCase()),
      body,
    } as const;
    module.build.budget.spend(line.text.length / 4);
    module.evaluator.functions.set(name.toLowerCase(), definition);
    module.noteDefinition(definition, field);
    module.evaluator.noteNamesIn(body, definition.parameterKeys);
  }),
  pushv: plain((module, line) => {
    const { stack, names } = stackOperands(module, line);
    for (const name of names) stack.push(module.evaluator.value(name));
  }),
  popv: plain((module, line) => {
    const { stack, names } = stackOperands(module, line);
    for (const name of names) {
      const value = stack.pop();
      if (value === undefined) throw new SourceError('bad-value', 'the stack is empty', name);
      module.symbols.define(name, 'variable', value);
    }
  }),
  section: plain(openSection),
  endsection: plain(closeSection),
  public: exporting(false),
  global: exporting(true),
  // A later definition in the section wins anyway, as passes repeat.
  forward: ignored,
};
