import type { Decoder } from './decoder';
import { i2cDecoder } from './i2c';
import { spiDecoder } from './spi';
import { uartDecoder } from './uart';

export const DECODERS: readonly Decoder[] = [
  uartDecoder('UART sent', 'TXD0'),
  uartDecoder('UART received', 'RXD0'),
  spiDecoder('SPI sent', 'SPDO'),
  spiDecoder('SPI received', 'SPDI'),
  i2cDecoder,
];
