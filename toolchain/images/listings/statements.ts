// A glance at a line of another tool's source, which our assembler may have no way to build: its includes may be gone.

const LABEL = String.raw`(?:[^\s:;]+:?|\s+[^\s:;]+:)?\s*`;
const DATA = new RegExp(String.raw`^${LABEL}(?<![^\s:])(?:d[sf]?([bwdlpq])|ds|binclude)\s+(?!macro\b)[^\s;]`, 'i');
const INCLUDE = new RegExp(String.raw`^${LABEL}(?<![^\s:])[$#]?include\s+(?:"([^"]+)"|([^\s;]+))`, 'i');
const PHASE = new RegExp(String.raw`^${LABEL}(?<=[\s:])(?:phase\s+([^\s;]+)|dephase\s*(?:;|$))`, 'i');
const SIZE_OF_LETTER: Record<string, number> = { b: 1, w: 2, p: 3, d: 4, l: 4, q: 8 };
const ENOUGH = 500;

/** The size of one element, if the line lays down or reserves data. */
export function dataSizeOf(source: string): number | undefined {
  const match = DATA.exec(source.slice(0, ENOUGH));
  return match ? SIZE_OF_LETTER[match[1]?.toLowerCase() ?? 'b'] : undefined;
}

export function includedNameOf(source: string): string | undefined {
  const match = INCLUDE.exec(source.slice(0, ENOUGH));
  return match?.[1] ?? match?.[2];
}

/** The operand of a `phase`, and an empty text for a `dephase`. */
export function phaseOf(source: string): string | undefined {
  const match = PHASE.exec(source.slice(0, ENOUGH));
  return match ? (match[1] ?? '') : undefined;
}

/** The name that the line defines, if it starts with one. */
export function definedNameOf(source: string): string | undefined {
  const match = /^([a-z_.][\w.]*)|^\s+([a-z_.][\w.]*):/i.exec(source);
  return match?.[1] ?? match?.[2];
}
