/** How sure a fact is, strongest first. Only `documented` means it was read in this chip's data book. */
export const BASES = ['documented', 'measured', 'sibling', 'inferred', 'unverified'] as const;
export type Basis = (typeof BASES)[number];

export const BASIS_MEANING: Record<Basis, string> = {
  documented: "read in this chip's data book",
  measured: 'measured on a chip by the probe',
  sibling: "taken from a related chip's documents",
  inferred: 'reasoned from the documents, not stated in them',
  unverified: 'a working value with no source',
};

export function weakestBasis(...bases: Basis[]): Basis {
  return BASES[Math.max(0, ...bases.map((basis) => BASES.indexOf(basis)))];
}

/** For plain text: `INTTA1 [unverified]`. A documented fact has no mark. */
export function withBasis(text: string, basis: Basis): string {
  return basis === 'documented' ? text : `${text} [${basis}]`;
}
