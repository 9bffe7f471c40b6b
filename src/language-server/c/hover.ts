import { MarkupKind, type Hover, type Position } from 'vscode-languageserver';
import { sharesOf } from '../../../chip/sfr/access-checks';
import { fieldMask, type Sfr } from '../../../chip/sfr/table';
import { decodedMarkdown, maskedMarkdown, sfrMarkdown } from '../hover/sfr';
import { RULE } from '../../../base/markdown';
import { spanOf } from '../text/ranges';
import type { AnalysedC } from './analysed-c';
import type { CSfrAccess } from './sfr-accesses';
import { cWordAt } from './words';

const MASK_VERBS: Partial<Record<string, string>> = { '|': 'Sets', '&': 'Clears', '^': 'Inverts' };

/** What the constant that is written, or that changes bits, means. */
function valueMarkdown(access: CSfrAccess, { chip }: AnalysedC): string[] {
  if (access.value !== undefined) return sharesOf(access, chip.sfrAt).map(decodedMarkdown);
  const verb = access.mask && MASK_VERBS[access.mask.operator];
  if (!verb) return [];
  const value = access.mask.operator === '&' ? ~access.mask.value : access.mask.value;
  return sharesOf({ ...access, value }, chip.sfrAt).flatMap(({ sfr, value: bits }) =>
    bits ? maskedMarkdown(sfr, bits, verb) : [],
  );
}

/** C heeds case, so `p7` is the user's own. The header also has `NAME_ADDRESS`, and `NAME_FIELD_MASK` and `_SHIFT`. */
function nameMarkdown(word: string, { chip }: AnalysedC): string | undefined {
  const named = (name: string): Sfr | undefined => (name === name.toUpperCase() ? chip.sfrNamed(name) : undefined);
  const sfr = named(word.replace(/_ADDRESS$/, ''));
  if (sfr) return sfrMarkdown(sfr);
  const [, register = '', name] = /^([A-Z\d]+)_(\w+)_(?:MASK|SHIFT)$/.exec(word) ?? [];
  const owner = named(register);
  const field = owner?.fields.find((each) => each.name === name);
  return field && maskedMarkdown(owner!, fieldMask(field), 'Selects');
}

/** Only what is about the chip: the rest of C is for clangd or Microsoft's extension. */
export function cHover(
  analysed: AnalysedC,
  isOwn: (path: string) => boolean,
  line: string,
  at: Position,
): Hover | null {
  const word = cWordAt(line, at.character);
  const isHere = ({ source, line: number }: CSfrAccess['position']) => number === at.line + 1 && isOwn(source.path);
  const isUsers = analysed.names.some(
    ({ position, entity }) =>
      isHere(position) && position.column === word.start + 1 && !('address' in entity && entity.address !== undefined),
  );
  // A write reaches from its target to the end of its statement.
  const write = analysed.accesses
    .filter(({ use, position }) => use !== 'read' && isHere(position) && position.column <= at.character + 1)
    .filter(({ position }) => !line.slice(position.column, at.character).includes(';'))
    .sort((a, b) => b.position.column - a.position.column)
    .at(0);
  const parts = [
    ...(write ? valueMarkdown(write, analysed) : []),
    isUsers ? undefined : nameMarkdown(word.text, analysed),
  ];
  const value = parts.filter(Boolean).join(RULE);
  return value
    ? { contents: { kind: MarkupKind.Markdown, value }, range: spanOf(at.line, word.start, word.end) }
    : null;
}
