import { expect, test } from 'vitest';
import { sfrNamed } from '../../../chip/sfr/table';
import { differences } from '../../support/snapshots';
import { firmware } from '../../support/system';

const board = { parts: { wire: { type: 'wire', pins: ['PT0', 'PW0'] } } };
/** INTTA0 comes at level 2 and INTTA1 starts micro DMA. The SD card is selected. */
const SET_UP = {
  ...{ TA01MOD: 0x05, TA0REG: 37, TA1REG: 53, INTETA01: 0x02, DMA0V: 0x17, TA01RUN: 0x07 },
  ...{ PTCR: 0x3f, PRCR: 0x0e, PRFC: 0x0f, SPIMD: 0x6043, SPICT: 0x8d, NDFMCR1: 0x01, NDFMCR0: 0x5080 },
};
/** Two banks of the flash whose code, at one address, switches to the other and goes straight on. */
const BANKS = [1, 2].map(
  (bank) =>
    `org ${bank}*400000h|phase 800000h|add hl,${bank}|ldw (LOCALPZ),${0x8003 - bank}|add de,${bank}|ret|dephase`,
);

/** Runs a loop, and returns all that can be seen of it. XIZ sums what the interrupts found. */
function observe(body: string, translate, setUp = {}) {
  const lines = `|ldw (LOCALPZ),8001h|ei 0\nloop:|inc 1,xbc|${body}|jr loop\ntick:|add xiz,(xsp+2)|reti|${BANKS.join('|')}`;
  const machine = firmware(lines.replaceAll('|', '\n\t'), { INTTA0: 'tick' }, { board, translate }).write({
    ...SET_UP,
    ...setUp,
  });
  const { cpu, bus, sfrs, trace } = machine.chip;
  const seen = [];
  const overhear = () => seen.push([machine.states, cpu.instructionAddress, cpu.stackPointer, cpu.iff].join());
  machine.peripherals.ports.pin('PT1').probe(overhear);
  // A listener keeps compiled code from repeating a write by itself.
  if (!('WDMOD' in setUp)) sfrs.register('WDCR').onWrite(overhear);
  const { address } = sfrNamed('PL');
  bus.watches.add({
    start: address,
    end: address + 1,
    reads: true,
    writes: true,
    hit: () => seen.push(machine.register('BC')),
  });
  machine.runStates(20_000);
  trace.read((records, count) => seen.push(...records.subarray(0, 4 * count)));
  machine.runStates(10_000);
  return { seen: seen.join(), snapshot: machine.snapshot(), jit: machine.jit };
}

test.each([
  ['toggles a pin that leads nowhere', 'chg 5,(PT)|add l,(PT)'],
  ['toggles a pin that is probed', 'ld (PT),c'],
  ['reads a pin through a wire from one that it writes', 'ld a,c|and a,1|ld (PT),a|add l,(PW)'],
  ['turns a pin round', 'ld (PTCR),c|set 5,(PT)|add l,(PT)'],
  ['writes a port that is watched', 'ld (PL),c'],
  ['has a pointer that leads to a port or to RAM', 'ld xix,PT|bit 0,c|jr z,$+7|ld xix,8000h|inc 3,(xix)'],
  ['feeds the watchdog with something on the stack', 'push bc|ld (WDCR),4Eh|pop bc'],
  ['brings a timer forward', 'ld a,c|or a,3|ld (TA0REG),a'],
  ['exchanges bytes by SPI', 'ld (SPITD0),c|bit 0,(SPIST)|jr z,$-4|add l,(SPIRD0)'],
  ['divides by what it reads from the SPI', 'ldw (SPICT),81h|ldw (SPIMD),0C041h|div wa,(SPIRD0)'],
  ['waits for the NAND strobe', 'ld (NDFDTR0),c'],
  ['masks interrupts', 'di|inc 1,xhl|inc 1,xde|ei 0'],
  ['saves and restores IFF and the bank', 'push sr|di|ldf 2|inc 1,xhl|pop sr'],
  ['steps through the register banks', 'incf|inc 1,xhl'],
  ['switches the bank that it runs in', 'call 800000h'],
])('a hot loop that %s runs translated, and as it does interpreted', (_, body) => {
  const interpreted = observe(body, false);
  for (const translate of [true, 'always']) {
    const translated = observe(body, translate);
    expect(differences(translated.snapshot, interpreted.snapshot)).toEqual([]);
    expect(translated.seen === interpreted.seen).toBe(true);
    expect(translated.jit[translate === true ? 'instructionsRun' : 'instructionsRunInRegions']).toBeGreaterThan(200);
  }
});

const CAPTURE = 'ld (TB0MOD),MODE|add hl,(TB0CP0L)|rlc 1,hl';
const TIMER = { WDMOD: 0x80, TB0RG1L: 200, TB0RG1H: 0, TB0MOD: 0x21, TB0RUN: 0x05 };

test.each([
  ['feeds the watchdog', 'ld (WDCR),4Eh', {}],
  ['feeds the watchdog only at first', 'cp bc,300|jr nc,$+7|ld (WDCR),4Eh', {}],
  ['writes changing codes to the watchdog', 'ld a,c|and a,4|or a,4Ah|ld (WDCR),a', {}],
  ['captures a timer that runs free', CAPTURE.replace('MODE', '1'), {}],
  ['captures a slower timer', CAPTURE.replace('MODE', '3'), {}],
  ['captures a timer that clears', CAPTURE.replace('MODE', '5'), {}],
  ['captures a timer that has stopped', CAPTURE.replace('MODE', '1'), { TB0RUN: 0x04 }],
  ['captures a timer and so inverts its output', CAPTURE.replace('MODE', '1'), { TB0FFCR: 0xd3 }],
  ['captures twice, and reads by bytes', 'ld (TB0MOD),1|nop|ld (TB0MOD),1|add l,(TB0CP0L)|add h,(TB0CP0H)', {}],
  ['captures while a high byte is held', `add e,(TB0CP0L)|ld (TB0MOD),1|${CAPTURE.replace('MODE', '1')}`, {}],
  ['captures through a pointer', 'ld xix,TB0MOD|ld (xix),1|add hl,(TB0CP0L)', {}],
  ['captures and feeds the watchdog', `${CAPTURE.replace('MODE', '1')}|ld (WDCR),4Eh|ld (WDCR),4Eh`, {}],
])('a hot loop that %s repeats its write as it does interpreted', (_, body, setUp) => {
  const [interpreted, ...others] = [false, true, 'always'].map((tier) => observe(body, tier, { ...TIMER, ...setUp }));
  for (const translated of others) {
    expect(differences(translated.snapshot, interpreted.snapshot)).toEqual([]);
    expect(translated.seen === interpreted.seen).toBe(true);
  }
});
