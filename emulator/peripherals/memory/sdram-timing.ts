import type { SfrFile } from '../../bus/sfr/register-file';

/** In bytes (p.225). */
export const SDRAM_WIDTH = 2;

/** States for a word with the shortest intervals (p.225, 226, 236). */
const SHORTEST = { read: { first: 4, next: 3 }, write: { first: 3, next: 2 }, burst: { first: 5, next: 1 } };
const REFRESHES_TO_INITIALISE = 8;
/** For the reserved code of SMUXW. */
const SMALLEST_PAGE_BYTES = 512;

export type SdramTiming = ReturnType<typeof readSdramTiming>;

/** In states. How the longer intervals add up, and the times of the commands, are estimates. */
export function readSdramTiming(sfrs: SfrFile) {
  const clocksOf = (name: string) => sfrs.field(`SDCISR.${name}`).setting('states')!;
  const [modeSet, writeRecovery, precharge, rowToColumn] = ['STMRD', 'STWR', 'STRP', 'STRCD'].map(clocksOf);
  const rowCycle = sfrs.field('SDCISR.STRC').value + 1;
  const shift = sfrs.field('SDACR.SRDS').value;
  const slowerRow = precharge - 1 + (rowToColumn - 1);
  const { read, write, burst } = SHORTEST;
  return {
    read: { first: read.first + slowerRow + shift, next: read.next + shift },
    write: { first: write.first + slowerRow + writeRecovery - 1, next: write.next },
    /** What a burst takes beyond a state for each word. */
    burstStart: burst.first - burst.next + slowerRow + shift,
    pageBytes: sfrs.field('SDACR.SMUXW').setting('bytes') ?? SMALLEST_PAGE_BYTES,
    precharge,
    refresh: precharge + rowCycle,
    initialisation: precharge + REFRESHES_TO_INITIALISE * rowCycle + modeSet,
  };
}
