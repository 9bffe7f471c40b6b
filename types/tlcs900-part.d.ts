// Types for a board part of your own. Keep this file beside the part, and write this above the part's function:
//
//   /** @type {import('./tlcs900-part').Attach} */
//
// The manual's page is docs/parts.md.

/**
 * A part's default export. It is called once for each start, and declares all that the part has. `settings` is the
 * part's entry in tlcs900.json.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Attach<Settings = Record<string, any>> = (board: Board, settings: Settings) => void;

/**
 * Handlers change the part's state. All that it drives or shows is a function of that state, which is why a step back
 * needs no code of yours.
 */
export interface Board {
  /** The part's key in tlcs900.json. */
  readonly name: string;
  /** Emulated seconds since power-on. */
  readonly now: number;

  /**
   * Returns its argument, which is from now on saved, and restored by a step back. Keep all that changes in it:
   * numbers, strings, booleans, arrays, plain objects, typed arrays, maps and sets.
   */
  state<T extends object>(initial: T): T;
  /** State for a large memory. It costs only what is written, and can come from an image file. */
  storage(size: number, options?: StorageOptions): Storage;

  /** A pin of the chip, by port and bit, as in "PC0". */
  pin(name: string): Pin;
  /** A wire between two pins, or a contact that is closed while `closed` gives true. */
  connect(pin: string, otherPin: string, closed?: () => boolean): void;
  /** Drives AN0 to AN5. `volts` is asked again after each of the part's handlers. */
  analogue(channel: number, volts: () => number): void;

  /** Joins the SPI bus. The part is selected while the pin `select` is low. */
  spi(select: string, device: SpiDevice): void;
  /** Joins the I2C bus, at a 7-bit address: a number, or text such as "48h". */
  i2c(address: number | string, device: I2cDevice): void;
  /** Joins TXD0 and RXD0, beside the terminal. */
  uart(device?: UartDevice): Uart;
  /** Joins the external bus, on a chip select: CS0 to CS3, CSXA, CSXB, or CSZA to CSZD. */
  bus(select: string, device: BusDevice): void;

  /** A timer in emulated time. It is not running yet. */
  timer(handler: () => void): Timer;
  /** Takes `@input part PART NAME VALUE`, and the same from a file of inputs or the Debug Console. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  input(name: string, handler: (value: any) => void): void;
  /** Writes a line to the Debug Console, or to stderr. `console.log` does the same. */
  log(...values: unknown[]): void;

  /** Shows a value in the Board panel. */
  readout(label: string, value: () => string | number): void;
  /** A slider in the Board panel, and an input of the same name that takes a number. */
  slider(name: string, slider: Slider): void;
  /** A button in the Board panel, and an input of the same name that takes true or false. */
  button(name: string, button: Button): void;
  /** A light in the Board panel. */
  light(label: string, light: Light | PinLight): void;
  /** A small display in the Board panel, of characters or of pixels. */
  display(label: string, display: TextDisplay | PixelDisplay): void;
}

export interface StorageOptions {
  /** The value of a byte that was never written. By default FFH. */
  readonly blank?: number;
  /** A raw file, relative to tlcs900.json, with the contents from offset 0. */
  readonly image?: string;
  /** Whether changes go to the image file. */
  readonly writable?: boolean;
}

export interface Storage {
  readonly size: number;
  read(offset: number): number;
  write(offset: number, bytes: number | ArrayLike<number>): void;
}

/** On one net `low` beats `high`, which beats `pull-down`, which beats `pull-up`. */
export type Drive = boolean | 0 | 1 | 'low' | 'high' | 'pull-down' | 'pull-up' | 'open';

export interface Pin {
  /** True while the pin is high. */
  readonly level: boolean;
  /** `drive` is asked again after each of the part's handlers. */
  drive(drive: () => Drive): void;
  onEdge(handler: (level: boolean) => void): void;
}

export interface SpiDevice {
  /** Takes a byte from the chip, and returns the byte that goes out with it. Nothing counts as FFH. */
  exchange(byte: number): number | void;
  /** The select pin has gone low. */
  select?(): void;
  /** The select pin has gone high. */
  deselect?(): void;
}

export interface I2cDevice {
  /** The part is addressed, after a start or a repeated start. Return false to withhold the acknowledge. */
  start?(isRead: boolean): unknown;
  /** Takes a byte from the master. Return false to withhold the acknowledge. */
  write?(byte: number): unknown;
  /** Returns the next byte for the master. */
  read?(): number | void;
  /** A stop condition has ended a transfer with the part. */
  stop?(): void;
}

export interface UartDevice {
  /** Takes a byte that the chip has sent. */
  receive?(byte: number): void;
  /** The rate at which the part sends. By default it is the UART's own. */
  readonly baud?: number;
}

export interface Uart {
  /** Queues bytes for the chip, which arrive at the line's rate. Text goes as UTF-8. */
  send(bytes: number | string | ArrayLike<number>): void;
}

export interface BusDevice {
  /** The bytes that it decodes, a power of two. It repeats by that. By default 256. */
  readonly size?: number;
  /** With 8, the default, each call is for a byte. With 16, an aligned word is one call, with a `size` of 2. */
  readonly dataBits?: 8 | 16;
  read?(offset: number, size: number): number | void;
  write?(offset: number, value: number, size: number): void;
  /** A byte for the debugger, with no change of state. Without it, `read` is called and its changes are undone. */
  peek?(offset: number): number | void;
}

export interface Timer {
  /** Fires once, in place of whatever was set before. */
  after(seconds: number): void;
  /** Fires again and again, in place of whatever was set before. */
  every(seconds: number): void;
  cancel(): void;
}

export interface Slider {
  readonly min: number;
  readonly max: number;
  /** By default a hundredth of the range. */
  readonly step?: number;
  readonly unit?: string;
  get(): number;
  set(value: number): void;
}

export interface Button {
  /** A switch that stays, not a button that is held. */
  readonly toggle?: boolean;
  /** Makes it a key at this row and column of the part's keypad, from 0. The PC's key of that name presses it too. */
  readonly key?: readonly [row: number, column: number];
  /** Small print under the name. */
  readonly note?: string;
  get(): boolean;
  set(on: boolean): void;
}

export type Colour = 'red' | 'green' | 'yellow' | 'blue' | 'white';

export interface Light {
  readonly colour?: Colour;
  /** Whether it is lit, or its brightness from 0 to 1. */
  get(): boolean | number;
}

/** It follows a pin, and is dimmed by PWM. */
export interface PinLight {
  readonly colour?: Colour;
  readonly pin: string;
  readonly activeLow?: boolean;
}

export interface TextDisplay {
  readonly columns: number;
  readonly rows: number;
  /** The text of a row, from 0. */
  text(row: number): string;
}

export interface PixelDisplay {
  /** At most 320 by 240. */
  readonly width: number;
  readonly height: number;
  /** Whether the pixel is lit, or its colour as "#RRGGBB". */
  pixel(x: number, y: number): boolean | number | string;
}
