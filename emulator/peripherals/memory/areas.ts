import type { Register } from '../../bus/sfr/register';
import type { SfrFile } from '../../bus/sfr/register-file';
import { readSdramTiming, SDRAM_WIDTH } from './sdram-timing';
import type { SelectLine } from './select-lines';

/** p.191. */
const CYCLE_STATES = 2;
/** For the wait code that the data book does not define. Unverified: taken as the value after reset. */
const WAITS_IF_UNDEFINED = 1;
const START_SHIFT = 16;

export interface CycleTiming {
  /** States of the first bus cycle of an access and of each further one, with waits and strobe delays. */
  readonly first: number;
  readonly next: number;
  readonly usesWaitPin: boolean;
}

/** What the registers of one chip-select block say, or those of EX, which serve where no block matches. */
export interface ChipSelectArea {
  /** Undefined for EX. */
  readonly block: number | undefined;
  readonly enabled: boolean;
  readonly start: number;
  /** The address bits that must equal those of `start`. */
  readonly compared: number;
  readonly select: SelectLine | undefined;
  /** In bytes. */
  readonly width: 1 | 2;
  readonly recovery: boolean;
  readonly read: CycleTiming;
  readonly write: CycleTiming;
  /** For page ROM: the size of a page, and the states of each read in it but the first. */
  readonly page: { readonly bytes: number; readonly states: number } | undefined;
}

const BLOCKS = [0, 1, 2, 3] as const;
const PAGE_ROM_BLOCK = 2;

/** A mask field is named after the address bits that it stands for, as in M0V20 and M0V14_9. */
function comparedBits(mask: Register): number {
  let compared = -1 << 8;
  let lowest = Infinity;
  for (const { name } of mask.facts.fields) {
    const [high, low = high] = name.split('V')[1].split('_').map(Number);
    if (mask.field(name).isSet) compared &= ~((2 << high) - (1 << low));
    lowest = Math.min(lowest, low);
  }
  return compared & (-1 << lowest);
}

/** The blocks in order of priority, then EX. */
export function readAreas(sfrs: SfrFile): ChipSelectArea[] {
  const value = (path: string) => sfrs.field(path).value;
  /** Each step of a delay's code makes the cycle a state longer (inferred). */
  const delay = (path: string) => Math.floor(sfrs.field(path).setting('states') ?? 0);

  const cycle = (path: string, delays: number): CycleTiming => {
    const { waits = WAITS_IF_UNDEFINED, usesWaitPin = false } = sfrs.field(path).setting('waits') ?? {};
    const states = CYCLE_STATES + waits + delays;
    return { first: states, next: states, usesWaitPin };
  };
  const bus = (name: string, readDelays = 0, writeDelays = 0) => ({
    width: sfrs.field(`${name}CSH.${name}BUS`).setting('bytes') === 1 ? (1 as const) : (2 as const),
    recovery: value(`${name}CSH.${name}REC`) !== 0,
    read: cycle(`${name}CSL.${name}WR`, readDelays),
    write: cycle(`${name}CSL.${name}WW`, writeDelays),
  });
  const sdram = () => {
    const { read, write } = readSdramTiming(sfrs);
    const usesWaitPin = false;
    return {
      select: 'SDCS',
      width: SDRAM_WIDTH,
      read: { ...read, usesWaitPin },
      write: { ...write, usesWaitPin },
    } as const;
  };
  const pageMode = () => {
    const states = sfrs.field('PMEMCR.OPWR').setting('states');
    return value('PMEMCR.OPGE') && states ? { bytes: sfrs.field('PMEMCR.PR').setting('bytes')!, states } : undefined;
  };

  const blocks = BLOCKS.map((block): ChipSelectArea => {
    const [name, select, readTiming] = [`B${block}`, `CS${block}`, `RDTMGCR${block >> 1}`] as const;
    const selectDelay = sfrs.field('CSTMGCR.TACSEL').setting('block') === block ? delay('CSTMGCR.TAC') : 0;
    const readDelay = delay(`${readTiming}.${name}TCRS`) + delay(`${readTiming}.${name}TCRH`);
    const writeDelay =
      sfrs.field('WRTMGCR.TCWSEL').setting('block') === block ? delay('WRTMGCR.TCWS') + delay('WRTMGCR.TCWH') : 0;
    const isSdram = sfrs.field(`${name}CSH.${name}OM`).setting('memory') === 'SDRAM';
    const coversAll = name === 'B2' && !value('B2CSH.B2M');
    return {
      block,
      enabled: value(`${name}CSH.${name}E`) !== 0,
      start: sfrs.register(`MSAR${block}`).value << START_SHIFT,
      compared: coversAll ? 0 : comparedBits(sfrs.register(`MAMR${block}`)),
      select,
      ...bus(name, selectDelay + readDelay, selectDelay + writeDelay),
      ...(isSdram ? sdram() : {}),
      page: block === PAGE_ROM_BLOCK && !isSdram ? pageMode() : undefined,
    };
  });
  const rest = { block: undefined, enabled: true, start: 0, compared: 0, select: undefined, page: undefined };
  return [...blocks, { ...rest, ...bus('BEX') }];
}

export function areaAt(areas: readonly ChipSelectArea[], address: number): ChipSelectArea {
  return areas.find(({ enabled, start, compared }) => enabled && ((address ^ start) & compared) === 0)!;
}
