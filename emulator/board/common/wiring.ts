import { hexH } from '../../../base/hex';

/** A place on a bus, by which two parts can be seen to want the same one. */
export const spiPlace = (selectPin: string) => `SPI ${selectPin}`;
export const i2cPlace = (address: number) => `I2C ${hexH(address)}`;
export const busPlace = (selectLine: string) => `bus ${selectLine}`;

/** What the parts of one board know of each other. */
export class Wiring {
  /** The name of the part at each place that one has taken. */
  readonly places = new Map<string, string>();
  /** VREFH. */
  referenceVolts = 3.3;
  /** For each of the board's own I2C masters: whether it is making a transfer. */
  readonly i2cMasters: (() => boolean)[] = [];
}
