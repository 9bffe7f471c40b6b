import type { Definition, FileAnalysis, Occurrence } from '../../../toolchain/assembler/analysis/analysis';
import { isWritable, ownName } from './names';

/** A definition with the lines that belong to it, counted from 0. */
export interface OutlineItem {
  readonly occurrence: Occurrence;
  readonly first: number;
  last: number;
  readonly children: OutlineItem[];
}

export function isListed({ kind, name }: Definition): boolean {
  return kind !== 'parameter' && kind !== 'predefined' && isWritable(name);
}

const isLabel = ({ kind }: Definition) => kind === 'code' || kind === 'data';
export const isLocal = (definition: Definition) =>
  ownName(definition) !== definition.name || definition.name.startsWith('$$');

/** A label reaches to its last statement before the next label, and a macro or section to its end. */
export function outlineOf({ lines, blocks }: FileAnalysis): OutlineItem[] {
  const ends = new Map(
    blocks
      .filter(({ kind }) => kind !== 'conditional' && kind !== 'repeat')
      .map(({ start, end }) => [start - 1, end - 1]),
  );
  const top: OutlineItem[] = [];
  const openBlocks: OutlineItem[] = [];
  let labels: OutlineItem[] = [];
  const seen = new Set<Definition>();
  lines.forEach((line, index) => {
    const onLine = new Set<number>();
    for (const occurrence of line.occurrences) {
      const { definition, isDefinition, column } = occurrence;
      // A macro that defines its argument has one definition for each call, all at one place.
      if (!isDefinition || !isListed(definition) || seen.has(definition) || onLine.has(column)) continue;
      seen.add(definition);
      onLine.add(column);
      labels = isLocal(definition) ? labels.slice(0, 1) : [];
      const item = { occurrence, first: index, last: Math.max(index, ends.get(index) ?? 0), children: [] };
      ((labels.at(-1) ?? openBlocks.at(-1))?.children ?? top).push(item);
      if (item.last > index) openBlocks.push(item);
      else if (isLabel(definition) && (labels.length > 0 || !isLocal(definition))) labels.push(item);
    }
    while (openBlocks.length > 0 && openBlocks.at(-1)!.last <= index) {
      openBlocks.pop();
      labels = [];
    }
    if (line.mnemonic?.name === 'org') labels = [];
    if (line.label || (line.mnemonic && (line.mnemonic.kind !== 'directive' || line.emissions.length > 0))) {
      for (const label of labels) label.last = index;
    }
  });
  return top;
}
