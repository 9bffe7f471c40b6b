import { sfrNamed } from '../../chip/sfr/table';
import { INTERRUPT_SOURCES } from '../../chip/vectors';
import type { MachineOptions } from '../../emulator/machine';
import { assembleText } from './assemble';
import { I2C, NAND_PINS, nandSteps, SPI } from './buses';
import { TestMachine } from './machine';
import { SDRAM, SRAM } from './system';

export const ROUNDS = 48;
/** A prime, so that rounds end anywhere in the blocks' periods. */
const ROUND_STATES = 2503;

/** Their handlers all run. */
export const BUSY_BLOCKS = [
  ...['INT0', 'INT4', 'INTALM', 'INTKEY', 'INTRTC', 'INTLCD', 'INTRX0', 'INTTX0', 'INTI2S1', 'INTAD'],
  ...['INTTA1', 'INTTA2', 'INTTA4', 'INTTA7', 'INTTB01', 'INTTB11', 'INTTC0', 'INTTC1'],
  ...['INTSBI', 'INTSPIRX', 'INTSPITX', 'INTRDY', 'INTRSC', 'INTUSB'],
];

const SOURCE = `
	org 3000h
start:	ld xwa,4000h		; micro DMA 1 moves a byte at each INTTA3
	ldc dmas1,xwa
	ldc dmad1,xwa
	ld a,10h
	ldc dmam1,a
	ld wa,50
	ldc dmac1,wa
	ei 0
loop:	ld b,40
work:	add xhl,(5000h)
	ld (100000h),xhl
	ld (400000h),xhl
	ld (10000h),xhl
	ld (MACMA),xhl
	ld (MACMB),xhl
	ld (WDCR),4Eh
	djnz b,work
	halt
	jr loop
handler:	incw 1,(5000h)
	reti
serial:	ld a,(SC0BUF)
	ld (SC0BUF),a
	reti
slave:	ld a,(SBIDBR)
	reti
usb:	ld (USBINTFR2),0
	ld a,(ENDPOINT1)
	ld (ENDPOINT2),a
	ld (EOP),0FBh
	reti
${INTERRUPT_SOURCES.map(({ name, vector }) => {
  return `\torg ${0xffff00 + vector}\n\tdd ${{ INTRX0: 'serial', INTSBI: 'slave', INTUSB: 'usb' }[name] ?? 'handler'}`;
}).join('\n')}`;

const SETTINGS = [
  { WDMOD: 0xe4, ...SRAM, ...SDRAM, SDRCR: 0x1b, MACCR: 0x30 },
  { ...NAND_PINS, P8FC2: 0xc2, P8FC: 0xc7, NDFMCR1: 0xc3 },
  { ...SPI.pins, SPIMD: 0x6045, SPICT: 0xe09f, SPIIE: 0x0f },
  { ...I2C, I2CAR: 0x84 },
  {
    LCDMODE0: 0x0c,
    LCDMODE1: 0x04,
    LCDSIZE: 0x11,
    LCDHSP: 199,
    LCDVSP: 79,
    LCDPRVSP: 4,
    LSAMH: 1,
    PKFC: 0xff,
    LCDCTL0: 1,
  },
  { TA01MOD: 0x05, TA0REG: 90, TA1REG: 200, TA01RUN: 0x0f, TA23MOD: 0x05, TA2REG: 250, TA3REG: 40, TA3FFCR: 3 },
  {
    TA23RUN: 0x0f,
    TA45MOD: 0xf5,
    TA4REG: 99,
    TA5FFCR: 3,
    TA45RUN: 0x0f,
    TA67MOD: 0x41,
    TA6REG: 0,
    TA7REG: 2,
    TA67RUN: 0x0f,
  },
  {
    TB0MOD: 0x25,
    TB0RG1L: 0,
    TB0RG1H: 3,
    TB0FFCR: 0xcb,
    TB0RUN: 0x0d,
    TB1MOD: 0x25,
    TB1RG1L: 9,
    TB1RG1H: 2,
    TB1RUN: 0x0d,
  },
  { PPCR: 0x06, PPFC: 0xc6, PCFC: 0x01, PNFC: 0x0f, PN: 0, PNCR: 0x0f, PAFC: 0x0f },
  { P9CR: 0x01, P9FC: 0xc1, BR0CR: 0x02, SC0MOD1: 0x80, SC0MOD0: 0x29, TSICR0: 0x98 },
  { ADCCLK: 4, ADMOD1: 0xb3, ADMOD0: 0x18 },
  { PMFC: 0x06, MELALMC: 0x01, MELFL: 0x08, MELFH: 0x80, ALM: 0x01 },
  { MELALMC: 0xc1, ALMINT: 0x02, RESTR: 0xb0, PAGER: 0x88 },
  { DMASEL: 0x01, DMA0V: 0x9c / 4, DMA1V: 0x64 / 4, HDMAS0: 0x10000, HDMAD0: 0x1800, HDMAM0: 0x0a, HDMACA0: 16 },
  { HDMACB0: 20, HDMAE: 1, PFFC: 0xbf, I2S0C: 0x2004, I2S0CTL: 0x00c9, DMAR: 1, I2S1C: 0x2008, I2S1CTL: 0x00c9 },
];

const USB_DESCRIPTORS = [
  ...[18, 1, 0x10, 1, 0, 0, 0, 64, 9, 0x12, 1, 0, 0, 1, 0, 0, 0, 1],
  ...[9, 2, 32, 0, 1, 1, 0, 0x80, 50, 9, 4, 0, 0, 2, 0xff, 0, 0, 0],
  ...[7, 5, 0x01, 2, 64, 0, 0, 7, 5, 0x82, 2, 64, 0, 0, 0, 0, 0, 0],
];

const QUICK_PARTS = {
  card: { type: 'sd-card', startUpMs: 0 },
  eeprom: { type: 'i2c-eeprom', writeMs: 0.2 },
  master: { type: 'i2c-master', hz: 200_000 },
};

export const newMachine = (options?: MachineOptions) => new TestMachine({ board: { parts: QUICK_PARTS }, ...options });

/** Every block is at work, and `playRound` keeps it so. */
export function busyMachine() {
  const machine = newMachine().boot(assembleText(SOURCE));
  // After this sleep USB is enumerated, and the RTC's first interrupt is a few rounds away.
  machine.chip.clocks.setMode('IDLE2');
  machine.write({ RESTR: 0xb0, PAGER: 0x88, PLLCR1: 0xe1 }).runMs(5);
  machine.chip.bus.poke(sfrNamed('DESCRIPTOR_RAM')!.address, USB_DESCRIPTORS);
  machine.write({ SYSCR0: 0x70, USBCR1: 0x83, USBREADY: 0, USBINTMR2: 0x5a, PU: 0x40, PUCR: 0x40 }).runMs(52);
  machine.chip.clocks.setMode('RUN');
  for (const settings of SETTINGS) machine.write(settings);
  for (const [index, { name, register, shift }] of INTERRUPT_SOURCES.entries()) {
    if (!BUSY_BLOCKS.includes(name)) continue;
    machine.write({ [register]: machine.read(register) | ((1 + (index % 6)) << shift) });
  }
  return machine;
}

const command = (index: number, crc = 0xff) => [0x40 | index, 0, 0, 0, 0, crc, 0xff, 0xff];
/** Wakes the card, and writes its first block. */
const CARD_BYTES = [...command(0, 0x95), ...command(1), ...command(24), 0xfe, ...Array(514).fill(0x5a)];

/** Works the blocks as firmware and the world would, then runs. What it does follows from the round alone. */
export function playRound(machine: TestMachine, round: number, slices = 1): string[] {
  const outputs: string[] = [];
  const stop = machine.chip.output.on((output) => output.kind !== 'notice' && outputs.push(JSON.stringify(output)));
  const { sfrs } = machine.chip;
  for (let at = 18 * round; at < 18 * (round + 1); at++) {
    sfrs.read(0x834, 1);
    sfrs.write(0x830, 1, CARD_BYTES[at] ?? 0xff);
  }
  for (let word = 0; word < 8; word++) machine.write({ I2S1BUF: round * 0x01030507 + word });
  const flash = nandSteps(machine, 0x2010);
  if (round % 2 === 0)
    flash
      .command(0x80, 0, round, 0, 0)
      .write([...Array(20).keys()], 0x05)
      .command(0x10);
  else flash.command(0x00, 0, round - 1, 0, 0).write([], 0x204);
  const on = round % 4 < 2;
  machine.input({ kind: 'uart', bytes: [round, 0x55] });
  machine.input({ kind: 'key', key: '5', down: on });
  machine.input({ kind: 'switch', name: 'button', on });
  machine.input({ kind: 'touch', x: round / 64, y: 0.5, down: on });
  machine.input({ kind: 'analogue', channel: 1, volts: round / 20 });
  machine.input({ kind: 'i2c', address: round % 2 ? 0x42 : 0x50, write: [0, round, round, 1] });
  machine.input({ kind: 'nand-flip', page: round, byte: 1, bit: 2 });
  machine.input({ kind: 'usb', action: 'out', endpoint: 1, bytes: [round] });
  machine.input({ kind: 'usb', action: 'in', endpoint: 2, length: 64 });
  if (round === ROUNDS - 8) machine.write({ SYSCR1: 1 });
  const from = machine.states;
  for (let slice = 1; slice <= slices; slice++)
    machine.run({ untilStates: from + Math.ceil((ROUND_STATES * slice) / slices) });
  stop();
  return outputs;
}
