import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import type { Sfr, SfrCode, SfrField } from '../../chip/sfr/table';
import { search } from './search';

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

/** The rows that show, top first. A search opens what it finds, and puts the best first. */
export function rowsOf(sfrs: readonly Sfr[], { query, pinned, opened }: RegisterTree): TreeRow[] {
  const words = query
    .toLowerCase()
    .split(/[\s.]+/)
    .filter(Boolean);
  const all = search(sfrs, words).sort((a, b) => b.score - a.score);
  const titled = Object.keys(BLOCK_TITLES);
  const best = (block: string) => all.find(({ sfr }) => sfr.block === block)?.score ?? 0;
  const rows: TreeRow[] = [];
  const add = (content: Content, id: string, opensByItself: boolean | undefined) => {
    const isOpen = opensByItself === undefined ? undefined : (opened[id] ?? opensByItself);
    rows.push({ ...content, id, level: id.split('/').length, isOpen });
    return isOpen;
  };

  for (const block of [PINNED, ...titled.sort((a, b) => best(b) - best(a))]) {
    const found = all.filter(({ sfr }) => (block === PINNED ? pinned.includes(sfr.name) : sfr.block === block));
    if (found.length === 0 || !add({ kind: 'block', block }, block, words.length > 0 || block === PINNED)) continue;
    for (const { sfr, fields } of found) {
      const id = `${block}/${sfr.name}`;
      if (!add({ kind: 'register', sfr }, id, fields !== undefined || words.includes(sfr.name.toLowerCase()))) continue;
      for (const field of fields ?? sfr.fields) {
        const fieldId = `${id}/${field.name}@${field.shift}`;
        if (!add({ kind: 'field', sfr, field }, fieldId, false)) continue;
        for (const code of field.codes) add({ kind: 'code', sfr, field, code }, `${fieldId}/${code.value}`, undefined);
      }
    }
  }
  return rows;
}
