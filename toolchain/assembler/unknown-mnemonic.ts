import { suggestion } from '../../base/suggest';
import { quoted } from '../errors/source-error';
import type { Dialect } from '../expressions/dialect';
import { DIRECTIVE_TABLES } from './directives';
import type { Module } from './module/module';
import type { Line } from './syntax/line';
import { SPELLINGS } from './syntax/mnemonics';

/** For what the original assemblers take and this one does not. */
function whyRefused(name: string, dialect: Dialect): string | undefined {
  const upper = name.toUpperCase();
  if (name === 'ldx') return 'LDX does not exist on the TLCS-900/H1';
  if (name === 'max' || name === 'min' || name === 'normal')
    return `${upper} switches the mode of older cores; the TLCS-900/H1 has only one`;
  if (/^\?[a-z]/.test(name))
    return `${quoted(name)} belongs to Toshiba's macro language, which is not supported; #define is`;
  if (dialect !== 'as') return undefined;
  if (name === 'expect' || name === 'endexpect')
    return `${upper} is not supported: errors here do not have AS's numbers`;
  return name === 'do' ? 'DO, for values of 128 bits, is not supported' : undefined;
}

const isBuiltIn = (name: string, dialect: Dialect) =>
  SPELLINGS[dialect].has(name) || DIRECTIVE_TABLES[dialect].has(name);

const isOperation = (name: string, { dialect, macros }: Module) => isBuiltIn(name, dialect) || macros.has(name);

/** In lower case, if it has no colon. */
function bareLabel({ label, text }: Line): string | undefined {
  return label && text[label.end] !== ':' ? label.text.toLowerCase() : undefined;
}

function hintFor(line: Line, module: Module): string {
  const { dialect, macros, problems } = module;
  const other = dialect === 'as' ? 'asm900' : 'as';
  if (isOperation(bareLabel(line) ?? '', module))
    return `; ${quoted(line.label!.text)} is in column 1, so it is a label: indent it`;
  if (isBuiltIn(line.name, other))
    return `; it belongs to the dialect '${other}', and this file is read as '${dialect}'`;
  const builtIn = [...SPELLINGS[dialect].keys(), ...DIRECTIVE_TABLES[dialect].keys()];
  return problems.maySuggest(builtIn.length + macros.size) ? suggestion(line.name, [...builtIn, ...macros.keys()]) : '';
}

export function reportUnknownMnemonic(line: Line, module: Module): void {
  const { name, mnemonic } = line;
  const reason = whyRefused(name, module.dialect);
  if (reason) return module.problems.error('unknown-mnemonic', reason, mnemonic);
  const message = `${quoted(mnemonic!.text)} is not an instruction, directive or macro`;
  module.problems.error('unknown-mnemonic', message, mnemonic, () => hintFor(line, module));
}

/** For a line that has only a label. */
export function warnOfLoneOperation(line: Line, module: Module): void {
  const name = bareLabel(line);
  if (name === undefined) return;
  // A table may well be called `charset` or `title`; of the directives, only those that end a block are suspect.
  const isSuspect = DIRECTIVE_TABLES[module.dialect].has(name) ? /^(?:end|else)/.test(name) : isOperation(name, module);
  if (!isSuspect) return;
  const message = `${quoted(line.label!.text)} is in column 1, so it is a label; indent it, or add a colon`;
  module.problems.warning('syntax', message, line.label);
}
