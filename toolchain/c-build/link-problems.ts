import { startOf, type Diagnostic, type SourceRange } from '../../base/diagnostics';
import { addressH } from '../../base/hex';
import { suggestion } from '../../base/suggest';
import type { Abi } from '../c/common/options';
import { quoted } from '../errors/source-error';
import type { InputSection } from '../object/sections';
import { linesOfPiece } from './compiled-file';
import type { CompiledUnit } from './compiled-unit';
import type { Definition, Duplicate } from './selection';
import { cNameOf } from './settings';

const error = (range: SourceRange, message: string): Diagnostic => ({
  ...range,
  severity: 'error',
  code: 'link',
  message,
});
const warning = (range: SourceRange, message: string): Diagnostic => ({
  ...error(range, message),
  severity: 'warning',
});

const shown = (symbol: string) => quoted(cNameOf(symbol) ?? symbol);
const rangeOf = ({ unit, piece }: Definition) => unit.rangeOfLine(piece.firstLine);

export function duplicateProblem({ name, first, second }: Duplicate): Diagnostic {
  const advice = second.piece.kind === 'variable' ? "; declare it 'extern' in all but one" : '';
  return {
    ...error(rangeOf(second), `${shown(name)} is defined in two files${advice}`),
    code: 'duplicate-symbol',
    related: [{ ...rangeOf(first), message: 'the first definition' }],
  };
}

export function duplicateOfAssembly(name: string, definition: Definition, other: SourceRange): Diagnostic {
  return {
    ...error(rangeOf(definition), `${shown(name)} is defined in another module too`),
    code: 'duplicate-symbol',
    related: [{ ...other, message: 'the other definition' }],
  };
}

export function foreignHeapProblem(malloc: Definition, names: readonly string[]): Diagnostic {
  const ours = names.map(shown).join(' and ');
  return warning(
    rangeOf(malloc),
    `'malloc' is the program's own, but the library's ${ours} cannot take its blocks: define ${names.length > 1 ? 'them' : 'it'} too`,
  );
}

export function abiProblem(path: string, what: string, made: Abi, used: Abi): Diagnostic {
  const setting = `use --abi ${made}, or "c": { "abi": "${made}" } in tlcs900.json`;
  return error(startOf(path), `${what} was compiled for the ${made} ABI, but this build uses ${used}: ${setting}`);
}

export function noMainProblem(path: string): Diagnostic {
  return error(startOf(path), `the program has no function 'main'; list all its files in "sources" in tlcs900.json`);
}

export function uncopiedDataProblem({ range }: InputSection): Diagnostic {
  const what = "the program's own start-up code does not call __init_data";
  return warning(range, `${what}, so variables get their first values from a download, and not after power-on`);
}

export function unstoredDataProblem({ name, base, range }: InputSection): Diagnostic {
  const advice = 'in the linker script, give it org= in flash and addr= in RAM';
  return warning(
    range,
    `section ${quoted(name)} at ${addressH(base)} has variables whose first values are not copied from flash: ${advice}`,
  );
}

export function externalRamProblem({ name, base, range }: InputSection): Diagnostic {
  const advice = 'set that memory up in a function __low_level_init, or mark the section (NOLOAD)';
  return warning(range, `section ${quoted(name)} at ${addressH(base)} is written before main runs: ${advice}`);
}

/** A function that looks like a handler, but fills no vector or would not return from one. */
export function handlerProblems(unit: CompiledUnit, handlers: readonly string[]): Diagnostic[] {
  return unit.file.pieces.flatMap((piece) => {
    const name = cNameOf(piece.symbol) ?? '';
    if (piece.kind !== 'function' || !/^(?:INT|SWI)[A-Z\d]+_handler$/.test(name)) return [];
    const range = rangeOf({ unit, piece });
    if (!handlers.includes(name))
      return [warning(range, `${quoted(name)} fills no vector: there is no such source${suggestion(name, handlers)}`)];
    const code = linesOfPiece(unit.lines, piece);
    const has = (instruction: RegExp) => code.some((line) => instruction.test(line));
    if (has(/^\s+reti\b/i) || (piece.isKept && !has(/^\s+retd?\b/i))) return [];
    return [error(range, `${quoted(name)} fills a vector, so it must be declared __interrupt`)];
  });
}

/** Moves what the assembler says about the compiler's output to the C source. */
export function inSourceTerms(
  diagnostics: readonly Diagnostic[],
  units: readonly CompiledUnit[],
  isDefined: (symbol: string) => boolean,
): Diagnostic[] {
  const byPath = new Map(units.map((unit) => [unit.assemblyPath, unit]));
  const moved = <Range extends SourceRange>(range: Range) => ({
    ...range,
    ...byPath.get(range.file)?.rangeOfLine(range.line),
  });
  const said = new Set<string>();
  return diagnostics.flatMap((diagnostic) => {
    const unit = byPath.get(diagnostic.file);
    const related = diagnostic.related && { related: diagnostic.related.map(moved) };
    const message = unit ? reworded(diagnostic, unit, isDefined) : diagnostic.message;
    const key = `${diagnostic.file}:${message}`;
    if (unit && said.has(key)) return [];
    said.add(key);
    return [{ ...moved(diagnostic), message: message.replaceAll(' (assembly)', ''), ...related }];
  });
}

function reworded(diagnostic: Diagnostic, unit: CompiledUnit, isDefined: (symbol: string) => boolean): string {
  const { code, message, line, column, endColumn } = diagnostic;
  const text = unit.lines[line - 1] ?? '';
  const symbol = text.slice(column - 1, endColumn - 1);
  if (code === 'link' || code === 'limit' || code === 'overlap') return message;
  if (code !== 'undefined-symbol' || cNameOf(symbol) === undefined)
    return `${message}, in the assembly ${quoted(text.replace(/;.*/, '').trim())}`;
  const [name, isAdecl] = [symbol.slice(1), symbol[0] === '.'];
  const hint = isDefined((isAdecl ? '_' : '.') + name)
    ? `: it is declared ${isAdecl ? '__adecl' : '__cdecl'} here, but defined ${isAdecl ? '__cdecl' : '__adecl'}`
    : isDefined(name)
      ? `: in assembly, its name must be ${quoted(symbol)}`
      : ' in any file of the program';
  return `${quoted(name)} is not defined${hint}`;
}
