import { CompletionItemKind as Kind, type CompletionItem } from 'vscode-languageserver';
import { COUNTERS, STATUS_FIELDS, statusFieldPath } from '../../../adapter/debug/expressions/values';
import type { FileSystem } from '../../../base/files';
import { hexH } from '../../../base/hex';
import { INSTRUCTION_DOCS } from '../../../chip/isa/docs';
import { CPU_REGISTERS, CURRENT_BANK } from '../../../chip/isa/registers';
import { sfrNamed, SFRS } from '../../../chip/sfr/table';
import { DIRECTIVES } from '../../../toolchain/assembler/syntax/directive-list';
import { SPELLINGS } from '../../../toolchain/assembler/syntax/mnemonics';
import type { DefinitionKind } from '../../../toolchain/object/symbol';
import { valueText } from '../hover/symbol';
import { COMMENT_DOCS } from '../text/comment-syntax';
import type { Cursor } from '../text/cursor';
import { conditionDoc, continues, mnemonicOf, operandListsOf, spellingOf } from '../text/operand-forms';
import { macroNamed, wordsAt, type CompletionIndex, type CompletionWord } from '../workspace/completion-index';
import { inCaseOf } from '../workspace/names';

/** The order of the list, before anything is typed. */
const RANK = { first: 0, symbol: 1, sfr: 2, rare: 3 };
const ranked = (rank: number, item: CompletionItem): CompletionItem => ({ ...item, sortText: rank + item.label });

/** Not those of a named bank, the upper halves, or the bytes of the index registers. */
const COMMON_REGISTERS = new Set(
  CPU_REGISTERS.filter(({ name, code }) => code >= CURRENT_BANK && !/^Q|^(?:I[XYZ]|SP)[LH]$/.test(name)).map(
    ({ name }) => name,
  ),
);
const POINTERS = CPU_REGISTERS.filter(({ size }) => size === 4).map(({ name }) => name);

export function mnemonicItems(typed: string, completionIndex: CompletionIndex, line: number): CompletionItem[] {
  const { dialect } = completionIndex;
  const instructions = [...SPELLINGS[dialect]]
    .filter(([, spelling]) => operandListsOf(spelling).length > 0)
    .map(([name, spelling]) => {
      const { summary, operation } = INSTRUCTION_DOCS[mnemonicOf(spelling)];
      const item = { label: inCaseOf(typed, name), kind: Kind.Keyword, detail: summary, documentation: operation };
      return ranked(spelling.size ? RANK.rare : RANK.first, item);
    });
  const directives = DIRECTIVES[dialect].map(({ name, syntax, doc }) =>
    ranked(RANK.symbol, { label: inCaseOf(typed, name), kind: Kind.Property, detail: syntax, documentation: doc }),
  );
  const macros = wordsAt(completionIndex, line)
    .filter(({ kind }) => kind === 'macro')
    .map(({ name, parameters = [] }) =>
      ranked(RANK.first, { label: name, kind: Kind.Method, detail: `macro ${parameters.join(', ')}` }),
    );
  return [...instructions, ...directives, ...macros];
}

const SYMBOL_KINDS: Partial<Record<DefinitionKind, Kind>> = { code: Kind.Function, constant: Kind.Constant };

function symbolItem(word: CompletionWord): CompletionItem {
  const kind = SYMBOL_KINDS[word.kind] ?? Kind.Variable;
  return ranked(RANK.symbol, { label: word.name, kind, detail: valueText(word) });
}

function registerItem(name: string, caseSample: string): CompletionItem {
  const rank = COMMON_REGISTERS.has(name) ? RANK.first : RANK.rare;
  return ranked(rank, { label: inCaseOf(caseSample, name), kind: Kind.Value, detail: 'register' });
}

function conditionItem(name: string, caseSample: string): CompletionItem {
  return ranked(RANK.first, { label: inCaseOf(caseSample, name), kind: Kind.EnumMember, detail: conditionDoc(name) });
}

const bracketed = (item: CompletionItem): CompletionItem => ({ ...item, insertText: `(${item.label})` });

/** Comes back when the client asks for an item's documentation. */
export interface SfrItemData {
  readonly sfr: string;
  readonly path: string;
}

/** Those whose names the program has not taken for `own`. */
function sfrItems({ path, isForAnotherChip }: CompletionIndex, own: readonly CompletionItem[]): CompletionItem[] {
  const taken = new Set(own.map(({ label }) => label.toUpperCase()));
  const sfrs = isForAnotherChip ? [] : SFRS.filter(({ name }) => !taken.has(name.toUpperCase()));
  return sfrs.map(({ name, title, address, basis }) =>
    ranked(RANK.sfr, {
      label: name,
      kind: Kind.Field,
      detail: `${hexH(address, 4)} ${title}${basis === 'documented' ? '' : ` (${basis})`}`,
      data: { sfr: name, path } satisfies SfrItemData,
    }),
  );
}

/** The registers, conditions, symbols and SFRs that can stand where the cursor is. */
export function operandItems(
  { mnemonic, written, typed }: Cursor & { in: 'operand' },
  completionIndex: CompletionIndex,
  line: number,
): CompletionItem[] {
  const symbolsBut = (unwanted?: DefinitionKind) =>
    wordsAt(completionIndex, line)
      .filter(({ kind }) => kind !== 'macro' && kind !== unwanted)
      .map(symbolItem);
  const withSfrs = (own: CompletionItem[]) => [...own, ...sfrItems(completionIndex, own)];
  const spelling = macroNamed(mnemonic, completionIndex) ? undefined : spellingOf(mnemonic, completionIndex.dialect);
  if (!spelling) return withSfrs(symbolsBut());

  const slots = operandListsOf(spelling)
    .filter((list) => continues(list, written))
    .map((list) => list[written.length]);
  const takes = new Set(slots.map((slot) => slot.takes));
  if (typed.startsWith('(') && (takes.has('memory') || takes.has('address')))
    return [...POINTERS.map((name) => registerItem(name, mnemonic)), ...withSfrs(symbolsBut())];
  // After an operator only another term can follow.
  if (/[^\w.$?]/.test(typed)) return withSfrs(symbolsBut());

  const itemMakers = new Map(
    slots.flatMap(({ names, label }) => names.map((name) => [name, label === 'cc' ? conditionItem : registerItem])),
  );
  const names = [...itemMakers].map(([name, makeItem]) => makeItem(name, mnemonic));
  if (takes.has('address') && spelling.mnemonic !== 'lda' && spelling.mnemonic !== 'ldar')
    return [...names, ...symbolsBut('data')];
  if (takes.has('address')) return [...names, ...withSfrs(symbolsBut())];
  const values = takes.has('constant') ? symbolsBut() : [];
  if (!takes.has('memory')) return [...names, ...values];
  if (values.length > 0) return [...names, ...values, ...sfrItems(completionIndex, values).map(bracketed)];
  return [...names, ...withSfrs(symbolsBut('code')).map(bracketed)];
}

export function commentWordItems(): CompletionItem[] {
  return Object.entries(COMMENT_DOCS).map(([word, { syntax, doc }]) => ({
    label: `@${word}`,
    kind: Kind.Keyword,
    detail: syntax,
    documentation: doc,
  }));
}

/** What the debugger knows, for the expression of an `@` comment. */
export function expressionItems(typed: string, completionIndex: CompletionIndex, line: number): CompletionItem[] {
  const symbols = wordsAt(completionIndex, line)
    .filter(({ kind }) => kind !== 'macro')
    .map(symbolItem);
  const owner = typed.includes('.') ? sfrNamed(typed.split('.')[0]) : undefined;
  const fields = (owner?.fields ?? []).map(({ name, doc }) => ({
    label: `${owner!.name}.${name}`,
    kind: Kind.Field,
    detail: doc,
  }));
  const builtIn = [
    ...[...STATUS_FIELDS.keys()].map(statusFieldPath),
    ...COUNTERS.keys(),
    'byte',
    'word',
    'long',
    'signed',
  ];
  return [
    ...fields,
    ...symbols,
    ...['PC', 'SR', ...CPU_REGISTERS.map(({ name }) => name)].map((name) => registerItem(name, 'A')),
    ...builtIn.map((label) => ranked(RANK.sfr, { label, kind: Kind.Keyword })),
    ...sfrItems(completionIndex, symbols),
  ];
}

/** The names in `folder`, as seen from the file and from each include path. */
export function pathItems(folder: string, completionIndex: CompletionIndex, files: FileSystem): CompletionItem[] {
  const bases = [files.path.dirname(completionIndex.path), ...completionIndex.includePaths];
  const items = bases.flatMap((base) => {
    const path = files.path.resolve(base, folder.replaceAll('\\', '/'));
    return files
      .listFolder(path)
      .filter((name) => !name.startsWith('.') && files.path.resolve(path, name) !== completionIndex.path)
      .map((label) => ({
        label,
        kind: files.listFolder(files.path.resolve(path, label)).length > 0 ? Kind.Folder : Kind.File,
      }));
  });
  return [...new Map(items.map((item) => [item.label, item])).values()];
}
