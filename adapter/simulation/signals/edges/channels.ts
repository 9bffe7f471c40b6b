import { InputError } from '../../../../base/diagnostics';
import { PINS } from '../../../../chip/pins';
import { INTERRUPT_SOURCES } from '../../../../chip/vectors';
import type { Machine } from '../../../../emulator/machine';

/** What can be chosen: a pin is one channel, and an interrupt source two. */
export const SIGNAL_NAMES: readonly string[] = [...PINS, ...INTERRUPT_SOURCES].map(({ name }) => name);

const PIN_NAMES = new Set(PINS.map(({ name }) => name));

export function isPin(name: string): boolean {
  return PIN_NAMES.has(name);
}

export function channelsOf(signal: string): string[] {
  return isPin(signal) ? [signal] : [`${signal}_request`, `${signal}_handler`];
}

/** The pins that can have a function. */
function pinsFor(signal: string): string[] {
  return PINS.filter(({ functions }) => functions.some((one) => one.signal === signal)).map(({ name }) => name);
}

/** The LCD's and the I2S's lines: their millions of edges slow the machine, so they are recorded only by name. */
export function isBulky(functionName: string): boolean {
  return /^(L[A-Z]|I2S)/.test(functionName);
}

export function isBulkyNow({ peripherals: { ports } }: Machine, channel: string): boolean {
  return isPin(channel) && ports.functionsOf(channel).some(isBulky);
}

const GROUPS = new Map([
  ['UART', ['TXD0', 'RXD0']],
  ['SPI', ['SPDI', 'SPDO', 'SPCS', 'SPCLK']],
  ['I2C', ['SDA', 'SCL']],
]);

function signalsCalled(word: string): string[] {
  if (SIGNAL_NAMES.includes(word)) return [word];
  const port = PINS.filter(({ port }) => port === word).map(({ name }) => name);
  return [...port, ...(GROUPS.get(word) ?? [word]).flatMap(pinsFor)];
}

/** A list such as "P90, TA1OUT, PC, spi, INTTA1". Throws `InputError`. */
export function parseSignals(list: string): string[] {
  const words = list.split(/[\s,]+/).filter(Boolean);
  const kinds = 'a pin (P90), a port (PC), a pin function (TA1OUT), an interrupt source (INTTA1), uart, spi or i2c';
  if (words.length === 0) throw new InputError(`no signal is named: write ${kinds}`);
  const signals = words.flatMap((word) => {
    const found = signalsCalled(word.toUpperCase());
    if (found.length === 0) throw new InputError(`there is no signal ${word}: write ${kinds}`);
    return found;
  });
  return [...new Set(signals)];
}
