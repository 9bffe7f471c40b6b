import { addressH } from '../../base/hex';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import type { Sfr, SfrCode, SfrField } from '../../chip/sfr/table';

const PINNED = 'Pinned';

export type Content =
  | { readonly kind: 'block'; readonly block: string }
  | { readonly kind: 'register'; readonly sfr: Sfr }
  | { readonly kind: 'field'; readonly sfr: Sfr; readonly field: SfrField }
  | { readonly kind: 'code'; readonly sfr: Sfr; readonly field: SfrField; readonly code: SfrCode };

/** A line of the tree. Its id is the names on the way to it, joined by `/`. */
export type TreeRow = Content & { readonly id: string; readonly level: number; readonly isOpen?: boolean };

export interface RegisterTree {
  readonly query: string;
  readonly pinned: readonly string[];
  /** The rows that the user has opened or closed. */
  readonly opened: Readonly<Record<string, boolean>>;
}

const registerText = ({ block, name, aliases, title, address }: Sfr) =>
  [block, BLOCK_TITLES[block], name, ...aliases, title, addressH(address), `0x${address.toString(16)}`].join(' ');

/** The rows that show, top first. A search opens what it finds. */
export function rowsOf(sfrs: readonly Sfr[], { query, pinned, opened }: RegisterTree): TreeRow[] {
  const words = query
    .toLowerCase()
    .split(/[\s.]+/)
    .filter(Boolean);
  const matches = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  const fieldsFound = (sfr: Sfr) =>
    sfr.fields.filter(({ name, doc }) => matches(`${registerText(sfr)} ${name} ${doc}`));
  const rows: TreeRow[] = [];
  const add = (content: Content, id: string, opensByItself: boolean | undefined) => {
    const isOpen = opensByItself === undefined ? undefined : (opened[id] ?? opensByItself);
    rows.push({ ...content, id, level: id.split('/').length, isOpen });
    return isOpen;
  };

  for (const block of [PINNED, ...Object.keys(BLOCK_TITLES)]) {
    const found = sfrs
      .filter((sfr) => (block === PINNED ? pinned.includes(sfr.name) : sfr.block === block))
      .filter((sfr) => matches(registerText(sfr)) || fieldsFound(sfr).length > 0);
    if (found.length === 0 || !add({ kind: 'block', block }, block, words.length > 0 || block === PINNED)) continue;
    for (const sfr of found) {
      const isWhole = matches(registerText(sfr));
      const id = `${block}/${sfr.name}`;
      if (!add({ kind: 'register', sfr }, id, !isWhole || words.includes(sfr.name.toLowerCase()))) continue;
      for (const field of isWhole ? sfr.fields : fieldsFound(sfr)) {
        const fieldId = `${id}/${field.name}@${field.shift}`;
        if (!add({ kind: 'field', sfr, field }, fieldId, false)) continue;
        for (const code of field.codes) add({ kind: 'code', sfr, field, code }, `${fieldId}/${code.value}`, undefined);
      }
    }
  }
  return rows;
}
