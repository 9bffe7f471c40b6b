import type { Span } from '../errors/source-error';
import { fitsIn } from '../expressions/values';
import { distanceTo, fitsSigned } from './instructions/choose';
import { explainReach } from './instructions/explain';
import type { Module } from './module/module';
import type { Fixup, FragmentStatement } from './syntax/fragment';

/** Makes the fixup's line the current one, and finds its symbol there. */
function turnTo({ line, symbol }: Fixup, statement: FragmentStatement, module: Module): Span {
  module.statement = statement.statementOfLine(line);
  const { text, restStart, rest } = module.statement.line;
  const start = text.indexOf(symbol, restStart);
  return start < 0 ? rest : { start, end: start + symbol.length };
}

function resolve(fixup: Fixup, statement: FragmentStatement, module: Module): number {
  const { symbol: name, addend = 0, offset, size, isRelative } = fixup;
  const symbol = module.symbols.use({ kind: 'symbol', name, key: name, section: undefined, start: 0, end: 0 }, false);
  if (!symbol) {
    if (module.build.pass > 1) module.problems.undefinedSymbol(name, turnTo(fixup, statement, module));
    return 0;
  }
  if (module.observer) module.noteReference(symbol, turnTo(fixup, statement, module));
  const target = typeof symbol.value === 'number' ? symbol.value + addend : NaN;
  const value = isRelative ? distanceTo(target, module.location.pc + offset + size) : target;
  if (isRelative ? fitsSigned(value, size) : fitsIn(value, size, 'asm900')) return value;
  const span = turnTo(fixup, statement, module);
  if (Number.isNaN(value)) module.problems.error('bad-value', 'an address is needed here', span);
  else if (isRelative)
    module.problems.error('jump-out-of-range', explainReach(size === 1 ? 'jr' : 'jrl', value, size), span);
  else module.problems.checkFits(value, size, span);
  return value;
}

/** An observer sees each line, as if it were assembled now. */
function emitByLine(statement: FragmentStatement, module: Module): void {
  const { lengths, elementSize } = statement.fragment;
  let offset = 0;
  lengths.forEach((length, index) => {
    module.statement = statement.statementOfLine(index);
    const { label } = module.statement.line;
    if (length === 0 && !label) return;
    module.observer?.statement?.(
      module.statement,
      label ? 'unknown' : elementSize ? 'directive' : 'instruction',
      module,
    );
    if (label) {
      const { range } = module.statement.locate(label);
      module.noteDefinition({ name: label.text, kind: 'code', value: module.location.pc, range }, label);
    }
    module.location.emit(statement.bytes.subarray(offset), length, elementSize ? 'data' : 'code', elementSize);
    offset += length;
  });
}

/** Fills in the addresses of this pass, and gives the bytes under one line record. */
export function linkFragment(statement: FragmentStatement, module: Module): void {
  const { bytes, fragment } = statement;
  for (const fixup of fragment.fixups) {
    const value = resolve(fixup, statement, module);
    for (let at = 0; at < fixup.size; at++) bytes[fixup.offset + at] = value >> (8 * at);
  }
  module.statement = statement;
  if (module.observer) emitByLine(statement, module);
  else module.location.emit(bytes, bytes.length, fragment.elementSize ? 'data' : 'code', fragment.elementSize);
}
