import type { PartKind } from '../common/part';
import { busPlace, i2cPlace, spiPlace } from '../common/wiring';
import { analogueInputs } from './analogue-inputs';
import { i2cEeprom } from './i2c-eeprom';
import { i2cMaster } from './i2c-master';
import { i2sDac } from './i2s-dac';
import { keyMatrix } from './key-matrix';
import { led } from './led';
import { nandFlash } from './nand-flash';
import { norFlash } from './nor-flash';
import { sdram, sram } from './ram';
import { registers } from './registers';
import { sdCard } from './sd-card';
import { serialPort } from './serial-port';
import { speaker } from './speaker';
import { switchPart } from './switch';
import { touchPanel } from './touch-panel';
import { usbHost } from './usb-host';
import { wire } from './wire';

export const PART_KINDS: readonly PartKind[] = [
  norFlash,
  sram,
  sdram,
  touchPanel,
  analogueInputs,
  speaker,
  i2sDac,
  serialPort,
  keyMatrix,
  led,
  switchPart,
  wire,
  sdCard,
  i2cEeprom,
  i2cMaster,
  nandFlash,
  usbHost,
  registers,
];

/** The board that needs no project file. A project's `board.parts` adds to it, changes a part, or removes one. */
export const DEFAULT_PARTS: Record<string, { type: string; [setting: string]: unknown }> = {
  flash: { type: 'nor-flash' },
  sram: { type: 'sram' },
  sdram: { type: 'sdram' },
  nand0: { type: 'nand-flash' },
  nand1: { type: 'nand-flash', chipEnable: 1, dataBits: 16, pageBytes: 2048, blocks: 2048 },
  card: { type: 'sd-card' },
  eeprom: { type: 'i2c-eeprom' },
  master: { type: 'i2c-master' },
  touch: { type: 'touch-panel' },
  analogue: { type: 'analogue-inputs' },
  speaker: { type: 'speaker' },
  dac: { type: 'i2s-dac' },
  serial: { type: 'serial-port' },
  usb: { type: 'usb-host' },
  keypad: { type: 'key-matrix' },
  led0: { type: 'led', pin: 'PP1', colour: 'red' },
  led1: { type: 'led', pin: 'PP2', colour: 'yellow' },
  led2: { type: 'led', pin: 'PP6', colour: 'green' },
  led3: { type: 'led', pin: 'PP7', colour: 'blue' },
  button: { type: 'switch', pin: 'PC0', momentary: true },
  switch1: { type: 'switch', pin: 'PC1' },
  switch2: { type: 'switch', pin: 'PC2' },
};

/** Default parts that give way when a part of the user's, or a `registers` part, takes their place. */
export const DEFAULT_PLACES: ReadonlyMap<string, string> = new Map([
  ['sram', busPlace('CS0')],
  ['card', spiPlace('PR2')],
  ['eeprom', i2cPlace(0x50)],
]);
