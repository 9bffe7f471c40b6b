import type { Basis } from './basis';

/** A pin's bits in PnFC, PnFC2, PnCR and Pn. */
export type Selector = 'F' | 'F2' | 'C' | 'latch';

export interface PinFunction {
  /** The data book's name. Where a function also reads its pin, the input's name ends in IN. */
  readonly signal: string;
  /** Of the selection. */
  readonly basis: Basis;
  /** `bus` is a data line, which is open between bus cycles. */
  readonly direction: 'in' | 'out' | 'inverted out' | 'bus';
  readonly when: Readonly<Partial<Record<Selector, 0 | 1>>>;
}

export interface PinFacts {
  /** "PC0". */
  readonly name: string;
  /** The data register: "PC". Its direction, function and drive registers are PCCR, PCFC, PCFC2 and PCDR. */
  readonly port: string;
  readonly bit: number;
  readonly kind: 'in/out' | 'out' | 'in';
  readonly pulledUp: boolean;
  /** The selector that makes the output open drain. */
  readonly openDrain?: { readonly by: Selector; readonly basis: Basis };
  readonly functions: readonly PinFunction[];
}

/** Bits 7 to 0 of each port (p.110-179): b is both ways, o output only, i input only. */
const PORTS: Record<string, string> = {
  P1: 'bbbbbbbb',
  P4: 'oooooooo',
  P5: 'oooooooo',
  P6: 'bbbbbbbb',
  P7: '-bbbbbbo',
  P8: 'oooooooo',
  P9: 'ii---bbb',
  PA: 'iiiiiiii',
  PC: 'bbbbbbbb',
  PF: 'o-bbbbbb',
  PG: '--iiiiii',
  PJ: 'obbooooo',
  PK: 'oooooooo',
  PL: 'oooooooo',
  PM: 'o----oo-',
  PN: 'bbbbbbbb',
  PP: 'oobbbbb-',
  PR: '----bbbb',
  PT: 'bbbbbbbb',
  PU: 'bbbbbbbb',
  PV: 'bb-oobbb',
  PW: 'bbbbbbbb',
  PX: 'b-bo----',
  PZ: 'bbbbbbbb',
};
const KINDS: Record<string, PinFacts['kind'] | undefined> = { b: 'in/out', o: 'out', i: 'in' };
const PULLED_UP_PORT = 'PA';

type Selection = [direction: PinFunction['direction'], when: PinFunction['when'], basis: Basis];
type Row = [pin: string, signal: string, ...Selection];

const F = { F: 1 } as const;
const F_IN = { F: 1, C: 0 } as const;
const F_OUT = { F: 1, C: 1 } as const;

function numbered(prefix: string, first: number, count = 8): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${first + index}`);
}

/** One signal on each of a port's bits, from `firstBit` up. */
function across(port: string, firstBit: number, signals: string[], ...rest: Selection): Row[] {
  return signals.map((signal, index) => [`${port}${firstBit + index}`, signal, ...rest]);
}

// The function tables (p.110-116) are missing. Of two outputs that are selected together, the first drives the pin.
const ROWS: Row[] = [
  ...across('P1', 0, numbered('D', 8), 'bus', F, 'documented'),
  ...across('P4', 0, numbered('A', 0), 'out', F, 'documented'),
  ...across('P5', 0, numbered('A', 8), 'out', F, 'documented'),
  ...across('P6', 0, numbered('A', 16), 'out', F, 'documented'),
  ['P70', 'RD', 'out', F, 'unverified'],
  ...across('P7', 1, ['WRLL', 'WRLU'], 'out', { ...F_OUT, latch: 1 }, 'unverified'),
  ...across('P7', 1, ['NDRE', 'NDWE'], 'out', { ...F_OUT, latch: 0 }, 'unverified'),
  ...across('P7', 3, ['EA24', 'EA25'], 'out', F_OUT, 'unverified'),
  ['P75', 'NDR/B', 'in', F_IN, 'inferred'],
  ['P75', 'R/W', 'out', F_OUT, 'inferred'],
  ['P76', 'WAIT', 'in', F_IN, 'inferred'],
  ['P80', 'CS0', 'out', F, 'documented'],
  ['P81', 'CS1', 'out', { F: 1, F2: 0 }, 'documented'],
  ['P81', 'SDCS', 'out', { F: 1, F2: 1 }, 'unverified'],
  ['P82', 'CS2', 'out', { F: 1, F2: 0 }, 'inferred'],
  ['P82', 'CSZA', 'out', { F: 0, F2: 1 }, 'inferred'],
  ['P82', 'SDCS', 'out', { F: 1, F2: 1 }, 'inferred'],
  ['P83', 'CS3', 'out', { F: 1, F2: 0 }, 'inferred'],
  ['P83', 'CSXA', 'out', { F: 1, F2: 1 }, 'inferred'],
  ...across('P8', 4, ['CSZB', 'CSZC'], 'out', F, 'documented'),
  ...across('P8', 6, ['CSZD', 'CSXB'], 'out', { F: 1, F2: 0 }, 'documented'),
  ...across('P8', 6, ['ND0CE', 'ND1CE'], 'out', { F: 1, F2: 1 }, 'documented'),
  ['P90', 'TXD0', 'out', F_OUT, 'documented'],
  ['P91', 'RXD0', 'in', { C: 0 }, 'documented'],
  ['P92', 'CTS0', 'in', { C: 0 }, 'inferred'],
  ['P92', 'SCLK0IN', 'in', { C: 0 }, 'inferred'],
  ['P92', 'SCLK0', 'out', F_OUT, 'inferred'],
  ['P96', 'INT4', 'in', F, 'documented'],
  ...across('PA', 0, numbered('KI', 0), 'in', F, 'documented'),
  ['PC0', 'INT0', 'in', F_IN, 'inferred'],
  ['PC1', 'INT1', 'in', F_IN, 'unverified'],
  ['PC1', 'TA0IN', 'in', F_OUT, 'unverified'],
  ['PC2', 'INT2', 'in', F_IN, 'inferred'],
  ['PC3', 'INT3', 'in', F_IN, 'unverified'],
  ['PC3', 'TA2IN', 'in', F_OUT, 'unverified'],
  ...across('PC', 4, numbered('EA', 26, 3), 'out', F_IN, 'documented'),
  ...across('PF', 0, ['I2S0CKO', 'I2S0DO', 'I2S0WS', 'I2S1CKO', 'I2S1DO', 'I2S1WS'], 'out', F, 'documented'),
  ['PF7', 'SDCLK', 'out', F, 'documented'],
  ['PG3', 'ADTRG', 'in', F, 'documented'],
  ...across('PJ', 0, ['SDRAS', 'SDCAS', 'SDWE', 'SDLLDQM', 'SDLUDQM'], 'out', F, 'unverified'),
  ...across('PJ', 0, ['SRLLB', 'SRLUB', 'SRWR'], 'out', F, 'unverified'),
  ...across('PJ', 5, ['NDALE', 'NDCLE'], 'out', F_OUT, 'inferred'),
  ['PJ7', 'SDCKE', 'out', F, 'unverified'],
  ...across('PK', 0, ['LCP0', 'LLOAD', 'LFR', 'LVSYNC', 'LHSYNC', ...numbered('LGOE', 0, 3)], 'out', F, 'documented'),
  ...across('PL', 0, numbered('LD', 0), 'out', F, 'documented'),
  ['PM1', 'MLDALM', 'out', { F: 1, latch: 1 }, 'documented'],
  ['PM1', 'TA1OUT', 'out', { F: 1, latch: 0 }, 'documented'],
  ['PM2', 'ALARM', 'out', { F: 1, latch: 1 }, 'documented'],
  ['PM2', 'MLDALM', 'inverted out', { F: 1, latch: 0 }, 'inferred'],
  ['PM7', 'PWE', 'out', F, 'documented'],
  ...across('PP', 1, ['TA3OUT', 'TA5OUT', 'TA7OUT'], 'out', F_OUT, 'inferred'),
  ['PP3', 'INT5', 'in', F_IN, 'inferred'],
  ...across('PP', 4, ['INT6', 'INT7'], 'in', F_IN, 'unverified'),
  ...across('PP', 4, ['TB0IN0', 'TB1IN0'], 'in', F_OUT, 'unverified'),
  ...across('PP', 6, ['TB0OUT0', 'TB1OUT0'], 'out', F, 'documented'),
  ['PR0', 'SPDI', 'in', F_IN, 'inferred'],
  ...across('PR', 1, ['SPDO', 'SPCS', 'SPCLK'], 'out', F_OUT, 'inferred'),
  ...across('PT', 0, numbered('LD', 8), 'out', F, 'documented'),
  ...across('PU', 0, numbered('LD', 16, 5), 'out', F, 'documented'),
  ['PU5', 'LD21', 'out', F_OUT, 'documented'],
  ...across('PU', 6, numbered('LD', 22, 2), 'out', F, 'documented'),
  ['PV0', 'SCLK0', 'out', F_OUT, 'inferred'],
  ...across('PV', 6, ['SDA', 'SCL'], 'out', F_OUT, 'documented'),
  ...across('PV', 6, ['SDAIN', 'SCLIN'], 'in', F_OUT, 'documented'),
  ['PX4', 'CLKOUT', 'out', { F: 1, latch: 0 }, 'unverified'],
  ['PX4', 'LDIV', 'out', { F: 1, latch: 1 }, 'unverified'],
  ['PX5', 'X1USB', 'in', F_IN, 'inferred'],
];

/** The key outputs KO0-KO8 are nothing but open-drain port bits (p.137, 155). */
const OPEN_DRAIN: Record<string, PinFacts['openDrain']> = {
  ...Object.fromEntries([...numbered('PN', 0), 'PC7'].map((pin) => [pin, { by: 'F', basis: 'documented' }])),
  P90: { by: 'F2', basis: 'unverified' },
  PV6: { by: 'F2', basis: 'documented' },
  PV7: { by: 'F2', basis: 'documented' },
};

const FUNCTIONS_BY_PIN = new Map<string, PinFunction[]>();
for (const [pin, signal, direction, when, basis] of ROWS) {
  FUNCTIONS_BY_PIN.set(pin, [...(FUNCTIONS_BY_PIN.get(pin) ?? []), { signal, direction, when, basis }]);
}

export const PINS: readonly PinFacts[] = Object.entries(PORTS).flatMap(([port, bits]) =>
  [...bits].reverse().flatMap((letter, bit): PinFacts[] => {
    const kind = KINDS[letter];
    const name = `${port}${bit}`;
    const functions = FUNCTIONS_BY_PIN.get(name) ?? [];
    const pulledUp = port === PULLED_UP_PORT;
    return kind ? [{ name, port, bit, kind, pulledUp, openDrain: OPEN_DRAIN[name], functions }] : [];
  }),
);

/** The first pin that can carry a signal. */
export function pinOf(signal: string): string {
  const row = ROWS.find(([, name]) => name === signal);
  if (!row) throw new Error(`no pin carries ${signal}`);
  return row[0];
}

export const KEY_INPUTS: readonly string[] = numbered('KI', 0);

/** Active-low signals and serial lines: high until their block drives them, or while they have no pin. */
export const IDLE_HIGH_SIGNALS: readonly string[] = [
  ...['RD', 'WRLL', 'WRLU', 'R/W', 'WAIT', 'NDRE', 'NDWE', 'NDR/B', 'ND0CE', 'ND1CE'],
  ...['CS0', 'CS1', 'CS2', 'CS3', 'CSZA', 'CSZB', 'CSZC', 'CSZD', 'CSXA', 'CSXB', 'SDCS', 'SDRAS', 'SDCAS', 'SDWE'],
  ...['TXD0', 'RXD0', 'SPCS', 'SPDI', 'SDA', 'SCL', 'SDAIN', 'SCLIN', 'ADTRG', 'ALARM', 'PWE'],
  ...KEY_INPUTS,
];

/** The interrupt sources that an edge on a pin can lead to. */
export const PIN_INTERRUPTS: readonly string[] = [
  ...numbered('INT', 0),
  ...numbered('INTTA', 0, 4),
  ...['INTKEY', 'INTTB00', 'INTTB01', 'INTTB10', 'INTTB11', 'INTRX0', 'INTTX0', 'INTAD', 'INTADHP'],
  ...['INTSBI', 'INTRDY'],
];

/** Where BOOT mode's reset values differ from the SFR table's, which are MULTI mode's. */
export const BOOT_MODE_RESETS: readonly { register: string; value: number; basis: Basis }[] = [
  { register: 'P8', value: 0xff, basis: 'documented' },
  { register: 'P1FC', value: 0, basis: 'unverified' },
  { register: 'P4FC', value: 0, basis: 'inferred' },
  { register: 'P5FC', value: 0, basis: 'inferred' },
  { register: 'P6FC', value: 0, basis: 'inferred' },
  { register: 'P7FC', value: 0, basis: 'unverified' },
];
