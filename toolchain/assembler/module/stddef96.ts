/** Runs of TMP96C141 registers at consecutive addresses; `-` is an unused one, and `/` joins names of one address. */
const REGISTERS: readonly (readonly [address: number, names: string])[] = [
  [0x00, 'P0 P1 P0CR - P1CR P1FC P2 P3 P2CR P2FC P3CR P3FC P4 P5 P4CR - P4FC'],
  [0x12, 'P6 P7 P6CR P7CR P6FC P7FC P8 P9 P8CR P9CR P8FC P9FC'],
  [0x20, 'TRUN - TREG0 TREG1 TMOD TFFCR/TFFCF TREG2 TREG3 P0MOD P1MOD PFFCR'],
  [0x30, 'TREG4L TREG4H TREG5L TREG5H CAP1L CAP1H CAP2L CAP2H T4MOD T4FFCR T45CR'],
  [0x40, 'TREG6L TREG6H TREG7L TREG7H CAP3L CAP3H CAP4L CAP4H T5MOD T5FFCR'],
  [0x4c, 'PG0REG PG1REG PG01CR'],
  [0x50, 'SC0BUF SC0CR SC0MOD BR0CR SC1BUF SC1CR SC1MOD BR1CR ODE'],
  [0x5c, 'WDMOD WDCR ADMOD'],
  [0x60, 'ADREG0L ADREG0H ADREG1L ADREG1H ADREG2L ADREG2H ADREG3L ADREG3H'],
  [0x68, 'B0CS B1CS B2CS'],
  [0x70, 'INTE0AD INTE45 INTE67 INTET10 INTEPW10 INTET54 INTET76 INTES0 INTES1 - - IIMC DMA0V DMA1V DMA2V DMA3V'],
];

const OTHER_NAMES = {
  IRAM: 0x80,
  IRAMEND: 0x47f,
  IEAREA: 0x8000,
  IEAREAEND: 0x81ff,
  IROM: 0x8200,
  IROMEND: 0xffff,
  EXTMEM: 0x10000,
  MEMEND: 0xffffff,
  STDDEF96INC: 1,
};

/**
 * What `include "stddef96.inc"` defines when no file has that name. Programs written for AS expect the registers of
 * the TMP96C141 there, not those of this chip.
 */
export const STDDEF96: ReadonlyMap<string, number> = new Map([
  ...Object.entries(OTHER_NAMES),
  ...REGISTERS.flatMap(([start, run]) =>
    run
      .split(' ')
      .flatMap((names, offset) =>
        names === '-' ? [] : names.split('/').map((name) => [name, start + offset] as const),
      ),
  ),
]);
