import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RULES } from '../../../../adapter/simulation/rules';
import { findingsOf, firmwareFrom, programOf } from '../../../support/rules';

const LOCK = 'ld (PLLCR1),80h|lock: bit 5,(PLLCR0)|jr z,lock';
const UART = 'ld (BR0CR),01h|ld (SC0MOD0),29h';
const TXD = 'ldw (P9CR),0101h';
const TIMER = 'ld (TA01MOD),01h|ld (TA0REG),10|ld (INTETA01),03h';
const vector = (slot: string) => `jr done|handler: reti|here: org 0FFFF${slot}h|dd handler|org here`;
const SDRAM = 'ld (MSAR1),40h|ld (MAMR1),0FFh|ld (B1CSH),8Dh|ld (P8FC2),02h|ld (P8FC),06h';
const SDRAM_READY = `${SDRAM}|ld (SDACR),81h|ld (SDCMM),01h`;
const I2S = (divisors = '2010h') => `ld (PFFC),07h|ldw (I2S0C),${divisors}|ld (I2S0CTL),11h`;
const words = (count: number) => `ld b,${count}|fill: ld (I2S0BUF),xwa|djnz b,fill`;
const LCD = (line: number, frame: number) =>
  `ld (PKFC),0FFh|ld (PLFC),0FFh|ld (LCDMODE0),01h|ld (LCDSIZE),75h|ldw (LCDHSP),${line}|ldw (LCDVSP),${frame}|ld (LCDCTL0),01h`;
const SPI = 'ld (PRCR),0Eh|ld (PRFC),0Fh|ld (SPIMD),47h';
const I2C = 'ld (SBICR0),80h|ld (SBICR2),18h';
const PROTECT = 'ld (EMCCR1),5Ah|ld (EMCCR2),0A5h|ld (EMCCR1),0A5h|ld (EMCCR2),5Ah';
/** Calls a routine that is first copied to an address. */
const runAt = (address: string, code: string) =>
  `ld xhl,from|ld xde,${address}|ld bc,to-from|ldir (xde+),(xhl+)|call ${address}|jr done|from: ${code}|ret|to:`;
const inWindow = (code: string) => `call 400000h|jr done|here: org 400000h|${code}|ret|org here`;
const BYTES = { kind: 'uart', bytes: [1, 2, 3] };

/** For each rule: programs that break it, each with the instruction to blame, and programs like them that do not. */
const CASES = {
  'no-rmw': {
    bad: [
      ['set 0,(TA0REG)', 'set 0,(TA0REG)'],
      ['ld xix,P1CR|or (xix),1', 'or (xix),1'],
      ['ld (TA0REG),1|ld xix,TA0REG|inc 1,(xix)', 'inc 1,(xix)'],
    ],
    good: ['ld (TA0REG),1|set 0,(TA01RUN)'],
  },
  'read-only': { bad: [['ld (ADREG0H),1', 'ld (ADREG0H),1']], good: ['ld a,(ADREG0H)'] },
  'write-only': { bad: [['ld a,(P1CR)', 'ld a,(P1CR)']], good: ['ld (P1CR),a'] },
  'unnamed-sfr': {
    bad: [
      ['ld a,(1FE0h)', 'ld a,(1FE0h)'],
      ['ld xix,1FE0h|ld (xix),a', 'ld (xix),a'],
    ],
    good: ['ld (2000h),a'],
  },
  'access-size': {
    bad: [
      ['ld (I2S0BUF),wa', 'ld (I2S0BUF),wa'],
      ['ld a,(PG)', 'ld a,(PG)'],
    ],
    good: ['ld (I2S0BUF),xwa|ld wa,(PG)'],
  },
  'reserved-code': {
    bad: [['ld a,0|again: ld (SYSCR1),a|inc 1,a|cp a,6|jr nz,again', 'ld (SYSCR1),a']],
    good: ['ld (SYSCR1),4', 'set 1,(LCDMODE0)'],
  },
  'fixed-bits': { bad: [['ld (INTE0),11h', 'ld (INTE0),11h']], good: ['ld (INTE0),01h'] },
  'pll-lock': {
    bad: [
      ['ld (PLLCR1),80h|ld (PLLCR0),40h', 'ld (PLLCR0),40h'],
      ['ld (PLLCR0),40h', 'ld (PLLCR0),40h'],
    ],
    good: [`${LOCK}|ld (PLLCR0),40h`],
  },
  'pll-stop': {
    bad: [[`${LOCK}|ld (PLLCR0),40h|ld (PLLCR1),0`, 'ld (PLLCR1),0']],
    good: [`${LOCK}|ld (PLLCR0),40h|ld (PLLCR0),0|ld (PLLCR1),0`],
  },
  'stop-with-pll': {
    bad: [[`${LOCK}|ld (PLLCR0),40h|ld (SYSCR2),24h|halt`, 'halt']],
    good: [`${LOCK}|ld (PLLCR0),40h|halt`, 'ld (SYSCR2),24h|halt'],
  },
  'halt-forever': {
    bad: [
      [`${TIMER}|ld (TA01RUN),0Dh|halt`, 'halt'],
      [`${TIMER}|ld (TA01RUN),05h|ei 0|halt`, 'halt'],
      [`${TIMER}|ld (TA01RUN),0Dh|ld (SYSCR2),28h|ei 0|halt`, 'halt'],
      ['ld (TA01RUN),0Dh|ei 0|halt', 'halt'],
    ],
    good: [
      'halt',
      'ld wa,1|ldc dmac0,wa|ld a,1Ch|ldc dmam0,a|ei 6|ld (DMAR),1|nop|halt',
      `${TIMER}|di|halt`,
      'ld (INTE0),1|ld (SYSCR2),28h|halt',
      `${TIMER}|ld (TA01RUN),0Dh|ei 0|halt|ld (TA01RUN),0|halt|${vector('58')}`,
      `${TIMER}|ld (TA01RUN),0Dh|ei 0|halt|di|nop|halt|${vector('58')}`,
    ],
  },
  'power-cut-setup': { bad: [['ld (WDMOD),80h|ld (PMCCTL),80h', 'ld (PMCCTL),80h']], good: ['ld (PMCCTL),80h'] },
  'protected-write': {
    bad: [[`${PROTECT}|ld (SYSCR1),1`, 'ld (SYSCR1),1']],
    good: [`${PROTECT}|${PROTECT}|ld (SYSCR1),1`],
  },
  'sdram-not-ready': {
    bad: [
      [`${SDRAM}|ld (SDACR),81h|ld (400000h),a`, 'ld (400000h),a'],
      [`${SDRAM_READY}|ld (SDCMM),05h|ld a,(400000h)`, 'ld a,(400000h)'],
    ],
    good: [`${SDRAM_READY}|ld (400000h),a`, `${SDRAM}|ld a,(900000h)`],
  },
  'sdram-code': {
    bad: ['halt', 'ld (SYSCR1),1', 'ld (SDCMM),2'].map((code) => [
      `${SDRAM_READY}|ld (SDRCR),1|${runAt('400000h', code)}`,
      code,
    ]),
    good: [`${SDRAM_READY}|${runAt('400000h', 'ld (SYSCR1),0')}`, `${SDRAM_READY}|${runAt('8000h', 'ld (SYSCR1),1')}`],
  },
  'sdram-blocks': {
    bad: [['ld (B1CSH),8Dh|ld (B2CSH),0CDh', 'ld (B2CSH),0CDh']],
    good: ['ld (B1CSH),8Dh|ld (B2CSH),0CDh|ld (B1CSH),0'],
  },
  'sdram-refresh': {
    bad: [[`${SDRAM_READY}|ld (SDRCR),1|ld (SYSCR2),28h|halt`, 'halt']],
    good: [`${SDRAM_READY}|ld (SDRCR),1|halt`, `${SDRAM_READY}|ld (SDCMM),5|ld (SYSCR2),28h|halt`],
  },
  'program-bank': {
    bad: [[inWindow('ldw (LOCALPY),8001h'), 'ldw (LOCALPY),8001h']],
    good: [inWindow('ldw (LOCALPY),8002h|ldw (LOCALPX),8002h|ldw (LOCALRY),8001h'), 'ldw (LOCALPY),8001h'],
  },
  'common-bank': {
    bad: [['ldw (LOCALRX),8000h', 'ldw (LOCALRX),8000h']],
    good: ['ldw (LOCALRX),0', 'ld (LOCALRX+1),80h|ld (LOCALRX),2'],
  },
  'unwritten-read': {
    bad: [
      ['ld a,(5000h)', 'ld a,(5000h)'],
      ['incw 1,(count)|jr done|count: ds 2', 'incw 1,(count)'],
      ['ld xhl,5000h|ld xde,6000h|ld bc,4|ldir (xde+),(xhl+)', 'ldir (xde+),(xhl+)'],
      [
        'ld xix,5000h|ld bc,900|fill: ld (xix+),0|djnz bc,fill|ld xix,5000h|ld bc,901|sum: add a,(xix+)|djnz bc,sum',
        'add a,(xix+)',
      ],
    ],
    good: [
      'ld (5000h),1|ld a,(5000h)|ld a,(start)|push xiy|pop xiy',
      'ldw (5000h),1|ld (5002h),0|ld xwa,(5000h)',
      'ld (5000h),1|ld xhl,5000h|ld xde,6000h|ld bc,4|ldir (xde+),(xhl+)',
      'ld xhl,5000h|ld xde,6000h|ld a,(xhl+)|ld (xde+),a',
      'res 0,(5000h)|and (5001h),0|pushw (5002h)|cpw (46000h),55AAh',
    ],
  },
  'stack-in-code': {
    bad: [
      ['ld xsp,top|push wa|jr done|unused: nop|nop|top:', 'push wa'],
      ['ld xsp,3100h|again: nop|nop|nop|nop|call again', 'call again'],
    ],
    good: ['ld xsp,3000h|push xwa', 'ld xsp,top|push xwa|jr done|ds 8|top:', 'ld (patch),0|patch: nop'],
  },
  'stack-overflow': {
    bad: [
      ['ld xsp,top|push xwa|push xbc|push xde|jr done|count: dw 0|stack: ds 8|top:', 'push xde'],
      ['ld xsp,top|lda xsp,(xsp-10)|jr done|count: dw 0|stack: ds 8|top:', 'lda xsp,(xsp-0Ah)'],
    ],
    good: ['ld xsp,top|push xwa|push xbc|jr done|count: dw 0|stack: ds 8|top:'],
  },
  'stack-out-of-ram': {
    bad: [
      ['ld xsp,0|push wa', 'push wa'],
      ['ld xsp,2000h|push wa', 'push wa'],
      ['pop xwa', 'pop xwa'],
    ],
    good: ['push xwa|pop xwa', `${SDRAM_READY}|ld xsp,400100h|push xwa|pop xwa`],
  },
  'empty-vector': {
    bad: [[`${TIMER}|ld (TA01RUN),05h|ei 0`, 'jr done']],
    good: [`${TIMER}|ld (TA01RUN),05h|ei 0|${vector('58')}`],
  },
  watchdog: {
    ms: 8,
    bad: [[`ld (WDMOD),80h|${vector('24')}`, 'jr done']],
    good: ['ld (WDMOD),80h|feed: ld (WDCR),4Eh|ld bc,1000|wait: djnz bc,wait|jr feed'],
  },
  'dma-end-setup': {
    bad: [['ld wa,1|ldc dmac0,wa|ld a,1Ch|ldc dmam0,a|ld (INTETC01),1|ei 6|ld (DMAR),1', 'jr done']],
    good: ['ld (SIMC),81h|ld wa,1|ldc dmac0,wa|ld a,1Ch|ldc dmam0,a|ld (INTETC01),1|ei 6|ld (DMAR),1'],
  },
  'pin-is-port': {
    bad: [
      [`${UART}|ld (SC0BUF),a`, 'ld (SC0BUF),a'],
      ['ld (TA1FFCR),0Eh|ld (TA01RUN),05h', 'ld (TA01RUN),5'],
      ['ld (MELALMC),1|ld (MELFL),9|ld (MELFH),80h|halt', 'ld (MELFH),80h'],
      [`${LCD(400, 250)}|ld (PLFC),0|ld (LCDCTL0),0|ld (LCDCTL0),1`, 'ld (LCDCTL0),1'],
      [`${SPI}|ld (PRFC),07h|set 3,(SPICT)`, 'set 3,(SPICT)'],
      [`${SPI}|ld (PRFC),0Eh|set 0,(SPICT)`, 'set 0,(SPICT)'],
      [I2C, 'ld (SBICR2),18h'],
    ],
    good: [
      `${SPI}|set 3,(SPICT)`,
      `${SPI}|set 0,(SPICT)`,
      `ld (PV),0C0h|ld (PVCR),0C0h|ld (PVFC),0C0h|ld (PVFC2),0C0h|${I2C}`,
      `${TXD}|${UART}|ld (SC0BUF),a`,
      'ld (TA01RUN),05h',
      'ld (TA1FFCR),0Eh|ld (TA01RUN),05h|ld (PM),0|ld (PMFC),02h',
      'ld (TB0MOD),39h|ld (TA1FFCR),0Eh|ld (TA01RUN),05h',
    ],
  },
  'uart-overrun': {
    input: BYTES,
    ms: 5,
    bad: [[UART, 'jr done']],
    good: [`${UART}|again: ld a,(SC0BUF)|jr again`, 'nop'],
  },
  'uart-overwrite': {
    bad: [[`${TXD}|${UART}|ld (SC0BUF),a|ld (SC0BUF),b`, 'ld (SC0BUF),b']],
    good: [`${TXD}|${UART}|ld (SC0BUF),a|wait: bit 7,(INTES0)|jr z,wait|ld (SC0BUF),b`],
  },
  'i2s-overrun': { bad: [[words(33), 'ld (I2S0BUF),xwa']], good: [words(32)] },
  'i2s-underrun': {
    bad: [[`${I2S()}|${words(2)}|ld (I2S0CTL),0D1h`, 'jr done']],
    good: [`${I2S()}|${words(2)}|ld (I2S0CTL),0D1h|ld bc,1000|wait: djnz bc,wait|ld (I2S0CTL),11h`],
  },
  'i2s-clock': {
    bad: [[`${LOCK}|ld (PLLCR0),40h|${I2S('2004h')}|ld (I2S0CTL),0D1h`, 'ld (I2S0CTL),0D1h']],
    good: [`${LOCK}|ld (PLLCR0),40h|${I2S('2006h')}|ld (I2S0CTL),0D1h`],
  },
  'spi-overrun': {
    bad: [[`${SPI}|ld (SPITD0),wa|ld (SPITD0),wa|ld (SPITD0),wa`, 'ld (SPITD0),wa']],
    good: [`${SPI}|ld (SPITD0),a`],
  },
  'spi-underrun': { bad: [[`${SPI}|ld a,(SPIRD0)`, 'ld a,(SPIRD0)']], good: [SPI] },
  'lcd-timing': {
    bad: [LCD(30, 250), LCD(400, 200), LCD(0, 0)].map((code) => [code, 'ld (LCDCTL0),1']),
    good: [LCD(400, 250)],
  },
  'melody-divisor': { bad: [['ld (MELFH),80h', 'ld (MELFH),80h']], good: ['ld (MELFH),80h|ld (MELFL),9'] },
  'rtc-value': {
    bad: [
      ['ld (MINR),45', 'ld (MINR),2Dh'],
      ['ld (SECR),60h', 'ld (SECR),60h'],
    ],
    good: ['ld (MINR),45h|ld (HOURR),23h'],
  },
};

describe.each(RULES.map(({ id }) => id))('%s', (id) => {
  const { bad, good, ms = 2.5, input } = CASES[id];
  const run = (lines: string) =>
    findingsOf(firmwareFrom(programOf(lines), { rules: { [id]: true } }), ms, { boot: 'direct', input });

  it.each(bad)('is broken by %s', async (lines, instruction) => {
    const found = (await run(lines)).filter(({ rule }) => rule === id);
    expect(found[0]?.instruction).toBe(instruction);
    expect(found[0].message).toMatch(/data book p\.\d+\)$/);
  });

  it.each(good)('finds nothing in %s', async (lines) => {
    expect((await run(lines)).map(({ message }) => message)).toEqual([]);
  });
});

it('blames DMA for what it does', async () => {
  const setUp = 'ld xwa,3000h|ldc dmas0,xwa|ld xwa,1FE0h|ldc dmad0,xwa|ld wa,1|ldc dmac0,wa|ei 0|ld (DMAR),1';
  const [{ message, place }] = await findingsOf(firmwareFrom(programOf(setUp)), 1);
  expect(message).toMatch(/^micro DMA 0: No register is known at 1FE0H/);
  expect(place).toBe('with the CPU at done: jr done');
});

it('lists every rule in the manual, with its basis', () => {
  const rows = readFileSync('docs/rules.md', 'utf8').matchAll(/^\| `([a-z0-9-]+)` +\|.*\| (\w+) +\|$/gm);
  expect([...rows].map(([, id, basis]) => [id, basis])).toEqual(RULES.map(({ id, basis }) => [id, basis]));
});

describe('settings', () => {
  const rulesBrokenBy = async (lines: string, project?: object) =>
    (await findingsOf(firmwareFrom(programOf(lines), project), 2)).map(({ rule, basis }) => `${rule} ${basis}`);

  it('switch a rule off', async () => {
    expect(await rulesBrokenBy('set 0,(TA0REG)|ld a,(5000h)', { rules: { 'no-rmw': false } })).toEqual([
      'unwritten-read inferred',
    ]);
  });

  it('leave out what rests on unverified facts unless it is asked for', async () => {
    const lines = `${PROTECT}|ld (SYSCR1),1|ld (LCDSIZE),0FFh`;
    expect(await rulesBrokenBy(lines)).toEqual([]);
    expect(await rulesBrokenBy(lines, { rules: { 'protected-write': true, 'reserved-code': true } })).toEqual([
      'protected-write unverified',
      'reserved-code unverified',
    ]);
    expect(await rulesBrokenBy(LCD(400, 200))).toEqual([]);
    expect(await rulesBrokenBy(LCD(400, 0))).toEqual(['lcd-timing inferred']);
  });

  it('name a misspelt rule', () => {
    expect(() => firmwareFrom(programOf('nop'), { rules: { 'no-rwm': false } })).toThrow('did you mean "no-rmw"?');
  });
});
