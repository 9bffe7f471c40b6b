import { HALT_MODES } from '../vectors';

type Guard<T> = (value: unknown) => value is T;

const quantity: Guard<number> = (value): value is number => typeof value === 'number' && value >= 0;
const flag: Guard<boolean> = (value) => typeof value === 'boolean';
const sign = oneOf(-1, 0, 1);

function oneOf<const T extends readonly (string | number)[]>(...values: T): Guard<T[number]> {
  return (value): value is T[number] => values.includes(value as string | number);
}

function either<A, B>(isA: Guard<A>, isB: Guard<B>): Guard<A | B> {
  return (value) => isA(value) || isB(value);
}

function record<T>(guards: { [Key in keyof T]: Guard<T[Key]> }): Guard<Readonly<T>> {
  const entries = Object.entries<Guard<unknown>>(guards);
  return (value): value is T =>
    typeof value === 'object' && value !== null && entries.every(([key, is]) => is(Reflect.get(value, key)));
}

/** What a field's codes can select. The emulator acts on these values, and never on the text beside them. */
export const SETTING_TYPES = {
  bits: quantity,
  bytes: quantity,
  channels: quantity,
  cycles: quantity,
  divisor: quantity,
  factor: quantity,
  pixels: quantity,
  states: quantity,
  'adc trigger': oneOf('INTTB00', 'INTTB10', 'ADTRG', 'I2S'),
  'bit order': oneOf('MSB first', 'LSB first'),
  /** A chip-select block. */
  block: oneOf(0, 1, 2, 3),
  comparison: oneOf('below', 'at or above'),
  'counter command': record({ clears: flag, runs: flag }),
  'dma steps': record({ source: sign, destination: sign }),
  'halt mode': oneOf(...HALT_MODES),
  'i2s clock': oneOf('fSYS', 'fPLL'),
  justification: oneOf('I2S', 'left-justified', 'right-justified'),
  'lcd mode': record({ panel: oneOf('STN', 'TFT'), bitsPerPixel: quantity }),
  'lcd orientation': oneOf('upright', 'flip x', 'flip y', 'flip xy', 'rotate'),
  level: oneOf('low', 'high'),
  /** The signs with which the two terms are added. */
  'mac operation': record({ accumulator: sign, product: sign }),
  /** The register whose lowest byte starts the calculation, or the start bit. */
  'mac trigger': oneOf('MACMA', 'MACMB', 'MACORL', 'MACORH', 'MOPST'),
  memory: oneOf('internal', 'SRAM', 'SDRAM'),
  'sbi mode': oneOf('port', 'I2C'),
  'sdram command': oneOf('none', 'initialise', 'precharge', 'enter self refresh', 'exit self refresh'),
  'spi data': oneOf('transmitted', 'received'),
  /** A divisor of fSYS, the even timer's match, the input pin or the 32 kHz clock. */
  'timer clock': either(quantity, oneOf('match', 'pin', 'fs')),
  'uart clock': oneOf('timer', 'generator', 'fIO', 'pin'),
  'usb clock': oneOf('off', 'X1USB', 'PLL1'),
  'usb command': oneOf(
    'SET_DATA0',
    'RESET',
    'STALL',
    'INVALID',
    'FIFO_DISABLE',
    'FIFO_ENABLE',
    'INIT_DESCRIPTOR',
    'FIFO_CLEAR',
    'STALL_CLEAR',
  ),
  'usb direction': oneOf('OUT', 'IN'),
  'usb status': oneOf('READY', 'DATAIN', 'FULL', 'TX_ERR', 'RX_ERR', 'BUSY', 'STALL', 'INVALID'),
  /** Interrupt endpoints that toggle use the code for bulk. */
  'usb transfer': oneOf('control', 'isochronous', 'bulk', 'interrupt without toggle'),
  waits: record({ waits: quantity, usesWaitPin: flag }),
  'watchdog command': oneOf('clear', 'disable'),
} satisfies Record<string, Guard<unknown>>;

export type SettingType = keyof typeof SETTING_TYPES;
export type Setting<Type extends SettingType> = (typeof SETTING_TYPES)[Type] extends Guard<infer T> ? T : never;
