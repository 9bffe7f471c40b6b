import { pathParts } from '../../../base/find-file';
import { addressH, hexH } from '../../../base/hex';
import { codeBlock, paragraphs, plain, RULE, shortened } from '../../../base/markdown';
import { counted } from '../../../base/numbers';
import type { Definition, LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import type { AnalysedProgram } from '../workspace/program';
import { sfrMarkdown } from './sfr';

const MAX_LINES = 12;
const ELEMENTS: Record<number, string | undefined> = { 1: 'byte', 2: 'word', 3: 'pointer', 4: 'long' };

const KIND_NAMES: Record<Definition['kind'], string> = {
  code: 'label',
  data: 'data',
  constant: 'constant',
  variable: 'variable',
  macro: 'macro',
  parameter: 'macro parameter',
  function: 'function',
  struct: 'structure',
  section: 'section',
  define: 'preprocessor definition',
  predefined: 'predefined symbol',
};

const fits32Bits = (value: number) => Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 32;

/** Short, for lists. */
export function valueText({ kind, value }: Pick<Definition, 'kind' | 'value'>): string | undefined {
  if (typeof value !== 'number') return value === undefined ? undefined : JSON.stringify(shortened(value, 60));
  if (kind === 'code' || kind === 'data') return addressH(value);
  return value > 9 && fits32Bits(value) ? `${hexH(value)} = ${value}` : `${value}`;
}

export function numberMarkdown(value: number): string {
  if (!fits32Bits(value)) return `\`${value}\``;
  const binary =
    value >= 0 && value < 0x10000 ? ` = \`${value.toString(2).padStart(value < 256 ? 8 : 16, '0')}B\`` : '';
  return `\`${value}\` = \`${hexH(value)}\`${binary}`;
}

function valueMarkdown(definition: Definition): string {
  const { kind, value } = definition;
  if (typeof value !== 'number') return plain(valueText(definition) ?? '');
  return kind === 'code' || kind === 'data' ? `at \`${addressH(value)}\`` : numberMarkdown(value);
}

const commentText = ({ text, comment }: LineAnalysis) =>
  text
    .slice(comment!.column - 1)
    .replace(/^;+\s?/, '')
    .trimEnd();

/** The comment lines just above a definition, less rulers such as `;-----`. */
function commentAbove(lines: readonly LineAnalysis[], index: number): string {
  const isComment = (line: LineAnalysis | undefined) => line?.comment && !line.label && !line.mnemonic;
  let first = index;
  while (index - first < MAX_LINES && isComment(lines[first - 1])) first--;
  return lines
    .slice(first, index)
    .map(commentText)
    .filter((text) => /[\p{L}\p{N}]/u.test(text))
    .map((text) => plain(shortened(text.trim())))
    .join('  \n');
}

function sourceOf({ range, kind }: Definition, program: AnalysedProgram): (string | undefined)[] {
  const file = range && program.file(range.file);
  if (!file) return [];
  const block =
    kind === 'macro' || kind === 'struct' ? file.blocks.find(({ start }) => start === range.line) : undefined;
  const lines = file.lines.slice(range.line - 1, block?.end ?? range.line);
  const shown = lines
    .slice(0, MAX_LINES)
    .map(({ text }) => shortened(block ? text : text.replace(/[ \t]{3,}|\t/g, '  ').trimEnd()));
  return [
    codeBlock([...shown, ...(lines.length > MAX_LINES ? ['\t…'] : [])].join('\n')),
    commentAbove(file.lines, range.line - 1),
  ];
}

export function symbolMarkdown(definition: Definition, program: AnalysedProgram): string {
  const { name, kind, value, range, elementSize = 1, count } = definition;
  const sfr = program.isForAnotherChip ? undefined : program.chip.sfrNamed(name);
  if (sfr && kind === 'predefined') return sfrMarkdown(sfr);
  const facts = [
    `${KIND_NAMES[kind]} **${plain(shortened(name))}**`,
    valueMarkdown(definition),
    kind === 'data' && count !== undefined && counted(count, ELEMENTS[elementSize] ?? `${elementSize}-byte element`),
    range && plain(`${pathParts(range.file).at(-1)}:${range.line}`),
  ];
  const [source, comment] = sourceOf(definition, program);
  const own = paragraphs(source, facts.filter(Boolean).join(' · '), comment);
  // Programs often bring their own list of the SFRs.
  return sfr && sfr.address === value ? own + RULE + sfrMarkdown(sfr) : own;
}
