import type { Basis } from '../basis';
import type { Sfr } from './table';

/** What a read of a register changes, beside giving its value. */
export interface ReadEffect {
  /** `own`: the value of this register. `other`: something outside it. */
  readonly changes: 'own' | 'other';
  readonly effect: string;
  readonly basis: Basis;
}

const ROWS: readonly [names: RegExp, changes: ReadEffect['changes'], effect: string, basis: Basis][] = [
  [/^NDFDTR\d$/, 'other', 'takes the next data from the NAND flash', 'documented'],
  [/^TB\dCP\dL$/, 'other', 'holds captures off until the high byte is read', 'inferred'],
  [/^TB\dCP\dH$/, 'other', 'lets captures go on', 'inferred'],
  [/^SC0BUF$/, 'other', 'takes the received byte', 'documented'],
  [/^SC0CR$/, 'own', 'clears OERR, PERR and FERR', 'documented'],
  [/^SBIDBR$/, 'other', 'sets PIN and releases SCL', 'documented'],
  [/^ENDPOINT[0-3]$/, 'own', 'takes the next received byte', 'documented'],
  [/^EP(?:[0-3]_SIZE_L_A|[12]_SIZE_L_B)$/, 'other', 'frees a received packet that is empty', 'unverified'],
  [/^SPIRD\d$/, 'own', 'takes the received data', 'documented'],
  [/^ADREG(?:\d|SP)L$/, 'own', 'clears the flags of the result', 'unverified'],
  [/^ADREG(?:\d|SP)H$/, 'other', 'clears the flag of a stored result', 'unverified'],
  [/^ADMOD0$/, 'own', 'clears EOS', 'documented'],
  [/^ADMOD2$/, 'own', 'clears HEOS', 'unverified'],
  [/^ADMOD4$/, 'own', 'clears CMPINT0 and CMPINT1', 'unverified'],
];

export function readEffectOf({ name }: Sfr): ReadEffect | undefined {
  const row = ROWS.find(([names]) => names.test(name));
  return row && { changes: row[1], effect: row[2], basis: row[3] };
}
