import { decodeAs } from '../../../base/text';
import { FatalError, LIMITS } from '../../errors/limits';
import { quoted, SourceError } from '../../errors/source-error';
import { HIGHEST_RADIX, isNotation } from '../../expressions/number-syntax';
import { stringBytes } from '../../expressions/values';
import type { Module } from '../module/module';
import type { Line } from '../syntax/line';
import { checkedName, ignored, isOn, onlyOperand, operandsOf, plain } from './directive';

/** AS has only two names for the whole family, so those say nothing about the chip. */
const OUR_CPU_NAMES = /^(?:TMP)?(?:9[36]C141|92CZ26\w*)$/i;

const UNTRANSLATED = Uint8Array.from({ length: 256 }, (_, code) => code);

function charset({ settings, evaluator, build }: Module, line: Line): void {
  if (line.rest.text === '') {
    settings.charset = undefined;
    return;
  }
  build.budget.spend(50);
  const operands = operandsOf(line, 2, 3);
  const code = (index: number) => evaluator.integerIn(operands[index], 0, 0xff, 'a character code');
  const table = (settings.charset ?? UNTRANSLATED).slice();
  const first = code(0);
  const mapped = operands.length === 2 ? evaluator.value(operands[1]) : undefined;
  if (typeof mapped === 'string' && mapped.length > 1)
    table.set(stringBytes(mapped.slice(0, table.length - first)), first);
  else {
    const last = operands.length === 3 ? code(1) : first;
    const start = code(operands.length - 1);
    for (let index = first; index <= last; index++) table[index] = start + index - first;
  }
  settings.charset = table;
}

/** A new page starts as a copy of the second operand's, else of the current one. */
function codepage(module: Module, line: Line): void {
  const { settings } = module;
  const operands = operandsOf(line, 1, 2);
  const [name, model = settings.codePage] = operands.map((operand) => checkedName(operand, module).toUpperCase());
  if (!settings.codePages.has(model))
    throw new SourceError('undefined-symbol', `there is no code page ${quoted(operands[1].text)}`, operands[1]);
  module.build.budget.spend(8);
  if (!settings.codePages.has(name)) settings.codePages.set(name, settings.codePages.get(model));
  settings.codePage = name;
}

function intsyntax({ settings, build }: Module, line: Line): void {
  for (const operand of operandsOf(line, 1, Infinity)) {
    const name = operand.text.slice(1).toLowerCase();
    if (!/^[-+]/.test(operand.text) || !isNotation(name))
      throw new SourceError(
        'bad-operands',
        `${quoted(operand.text)} is not + or - and a notation, such as +0xhex`,
        operand,
      );
    build.budget.spend(20);
    settings.allow(name, operand.text[0] === '+');
  }
}

/** Always written in decimal. */
function radixOf(module: Module, line: Line): number {
  const { text } = onlyOperand(line);
  const radix = /^\d+$/.test(text) ? Number(text) : module.evaluator.integer(line.operands[0]);
  module.build.budget.spend(20);
  return module.problems.checkRange(radix, 2, HIGHEST_RADIX, 'the base', line.rest) ? radix : 10;
}

function messageOf({ evaluator, statement }: Module, line: Line): string {
  const bytes = stringBytes(evaluator.string(onlyOperand(line)).slice(0, LIMITS.messageLength));
  return decodeAs(bytes, statement.source.encoding).replace(/\p{Cc}/gu, ' ');
}

export const minimumMode = ({ problems }: Module) =>
  problems.warning('bad-operands', 'the TLCS-900/H1 has only maximum mode, and this is assembled for it');

export const OPTION_DIRECTIVES = {
  charset: plain(charset),
  codepage: plain(codepage),
  cpu: plain(({ settings, problems }, line) => {
    const operand = onlyOperand(line);
    if (!/^(?:TMP)?9[1-6][A-Z]/i.test(operand.text))
      throw new SourceError(
        'bad-operands',
        `${quoted(operand.text)} is not a TLCS-900; AS calls those 93C141 and 96C141`,
        operand,
      );
    settings.cpu = operand.text.toUpperCase();
    if (!OUR_CPU_NAMES.test(operand.text))
      problems.warning(
        'other-cpu',
        `${quoted(operand.text)} is another chip: the SFR names, the memory map and the emulator are those of the TMP92CZ26A`,
        operand,
      );
  }),
  maxmode: plain((module, line) => {
    if (!isOn(line)) minimumMode(module);
  }),
  supmode: plain((_module, line) => void isOn(line)),
  relaxed: plain(({ settings, build }, line) => {
    settings.relaxed = isOn(line);
    build.budget.spend(20);
    settings.updateSyntax();
  }),
  intsyntax: plain(intsyntax),
  radix: plain((module, line) => module.settings.updateSyntax(radixOf(module, line))),
  outradix: plain((module, line) => {
    module.settings.outputRadix = radixOf(module, line);
  }),
  save: plain(({ settings, build }) => {
    build.budget.spend(8);
    settings.saved.push({ cpu: settings.cpu, listing: settings.listing, codePage: settings.codePage });
  }),
  restore: plain(({ settings }, line) => {
    if (settings.saved.length === 0)
      throw new SourceError('unbalanced-block', 'restore has no save before it', line.mnemonic);
    Object.assign(settings, settings.saved.pop());
  }),
  listing: plain(({ settings }, line) => {
    settings.listing = onlyOperand(line).text.toLowerCase() !== 'off';
  }),
  message: plain((module, line) => {
    module.build.budget.spend(20);
    const message = messageOf(module, line);
    module.observer?.message?.(message);
  }),
  warning: plain((module, line) => module.problems.warning('user', messageOf(module, line))),
  error: plain((module, line) => module.problems.error('user', messageOf(module, line))),
  fatal: plain((module, line) => {
    throw new FatalError('user', messageOf(module, line));
  }),
  nestmax: ignored,
  page: ignored,
  newpage: ignored,
  title: ignored,
  macexp: ignored,
  macexp_dft: ignored,
  macexp_ovr: ignored,
  prtinit: ignored,
  prtexit: ignored,
  shared: ignored,
};
