import { ADDRESS_SPACE } from '../../../chip/memory-map';
import { quoted, SourceError } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import { FULL_WIDTH, SECTION_TYPES, WIDTHS, type InputSection } from '../../object/sections';
import type { Module } from '../module/module';
import { SourceOperand, type Line } from '../syntax/line';
import { partOf } from '../syntax/split-line';
import { atModuleEnd, checkedName, naming, onlyOperand, operandsOf, plain } from './directive';
import { addressOperand } from './layout';
import { splitAt } from './names';

const widthNamed = (word: string) => WIDTHS.get(word.toLowerCase());

/** A word, or `word=value`, where the value runs up to the next attribute. */
const ATTRIBUTE = /([^\s=]+)(?:\s*=(.*?)(?=\s(?:small|medium|large|abs|align)\b|$))?/gi;

/** False for what is no attribute. */
function applyAttribute(section: InputSection, word: string, value: TextSpan | undefined, module: Module): boolean {
  const width = widthNamed(word);
  const type = SECTION_TYPES.find((name) => name === word);
  if (width) section.width = width;
  else if (type) section.type = type;
  else if (word === 'abs' && value) section.absolute = addressOperand(new SourceOperand(value), module) ?? 0;
  else if (word === 'align' && value) {
    // Of `align=n,m`, only the first number is used.
    const [multiple] = splitAt(',', value);
    section.alignment = module.evaluator.integerIn(new SourceOperand(multiple), 1, ADDRESS_SPACE, 'the alignment');
  } else return false;
  return true;
}

function applyAttributes(section: InputSection, module: Module, { rest }: Line): void {
  for (const { 0: whole, 1: word, 2: written, index } of rest.text.matchAll(ATTRIBUTE)) {
    const end = index + whole.length;
    const value = written === undefined ? undefined : partOf(rest, end - written.length, end);
    if (applyAttribute(section, word.toLowerCase(), value, module)) continue;
    const message = `${quoted(whole)} is not code, data, romdata, small, medium, large, abs= or align=`;
    throw new SourceError('bad-operands', message, partOf(rest, index, end));
  }
}

function section(module: Module, line: Line, name: TextSpan): void {
  const entered = module.sectionNamed(checkedName(name, module));
  module.build.budget.spend(20 + line.text.length);
  module.noteDefinition({ name: name.text, kind: 'section', range: entered.range }, name);
  module.location.enter(undefined);
  try {
    const { absolute, size } = entered;
    applyAttributes(entered, module, line);
    if (size > 0 && entered.absolute !== absolute) {
      entered.absolute = absolute;
      throw new SourceError(
        'bad-operands',
        'the section has already begun at another address; use org, or another name',
        line.rest,
      );
    }
  } finally {
    module.location.enter(entered);
  }
}

/** Before any section, `org` opens an absolute one. */
function org(module: Module, line: Line): void {
  const { location } = module;
  const operand = onlyOperand(line);
  const { section: open } = location;
  const address = addressOperand(operand, module, open && open.absolute === undefined ? open.base : 0);
  if (address === undefined) return;
  if (!open) {
    const absolute = module.sectionNamed('absolute');
    absolute.absolute = address;
    location.enter(absolute);
  }
  if (address < location.pc) throw new SourceError('bad-value', 'org cannot go back within a section', operand);
  location.moveTo(address);
}

function makePublic(module: Module, line: Line): void {
  for (const operand of operandsOf(line, 1, Infinity)) {
    const name = checkedName(operand, module);
    if (!module.publics.has(name)) module.build.requestPass();
    module.publics.add(name);
    atModuleEnd(module, () => {
      const symbol = module.symbols.find(name);
      if (!symbol) return module.problems.undefinedSymbol(name, operand);
      module.noteReference(symbol, operand);
      module.build.claimPublic(symbol, module.statement.locate(operand).range, module);
    });
  }
}

function declareExternal(module: Module, line: Line): void {
  let width = FULL_WIDTH;
  for (const operand of operandsOf(line, 1, Infinity)) {
    const sizeWord = /^(small|medium|large)\s/i.exec(operand.text)?.[1] ?? '';
    const field = partOf(operand, sizeWord.length);
    const name = checkedName(field, module);
    width = widthNamed(sizeWord) ?? width;
    module.build.budget.spend(4);
    module.externs.set(name, { relocation: { section: undefined, width } });
    const symbol = module.observer && (module.symbols.find(name) ?? module.build.peekExport(name, module));
    if (symbol) module.noteReference(symbol, field);
  }
}

export const MODULE_DIRECTIVES = {
  section: naming(section),
  org: plain(org),
  public: plain(makePublic),
  extern: plain(declareExternal),
};
