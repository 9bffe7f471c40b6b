import { fromLittleEndian, toLittleEndian } from '../../../base/bytes';
import { DOWNLOAD_START, ROM_BAUDS } from '../../../chip/boot';
import loader from '../../../firmware/loader/loader.generated.json';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import { bootOverUart, findUartRom } from '../link/uart-boot';
import { bootOverUsb, findUsbRom } from '../link/usb-boot';
import type { Wire } from '../link/wire';
import { clockFor, crystalBehind, LOADER_BAUDS } from './baud-rates';
import { LoaderClient, type LoaderRequest, type Reply } from './client';

// As in `loader.asm`.
const VERSION = 1;
const USB_NAME = 'tlcs900 loader ';

const HELLO: LoaderRequest = { command: 'hello', text: 'Hello' };
const MS = { probe: 400, startUp: 30, rateChange: 20 };
const MAX_RATES_TRIED = 3;

export interface LoaderOptions {
  /** Of the boot ROM. */
  readonly baud: number;
  /** The most that the loader is asked for. */
  readonly loaderBaud?: number;
  /** Only needed if it cannot be worked out from how the ROM has set the UART. */
  readonly crystalHz?: number;
}

/** The reply to `hello`: see `identity` in `loader.asm`. */
function identityIn({ data }: Reply) {
  const [version, baudLow, baudHigh, BR0CR, BR0ADD, SYSCR1, pll, SC0MOD0] = data;
  const romClock = { BR0CR, BR0ADD, SYSCR1, pll: pll !== 0 };
  return { version, romBaud: fromLittleEndian([baudLow, baudHigh]), romClock, SC0MOD0 };
}

type Identity = ReturnType<typeof identityIn>;

function loaderBlock(romBaud: number) {
  const bytes = Uint8Array.from(loader.bytes);
  bytes.set(toLittleEndian(romBaud, 2), loader.romBaudOffset);
  return { address: DOWNLOAD_START, bytes };
}

/** After an interrupted job the loader may still be there, and the board needs no reset. */
function* findRunningLoader(client: LoaderClient): Task<boolean> {
  for (const baud of new Set([client.romBaud, ...ROM_BAUDS])) {
    client.romBaud = baud;
    yield* client.returnToRomRate();
    if (typeof (yield* client.attempt(HELLO, MS.probe)) === 'object') return true;
  }
  return false;
}

function* startOverUart(client: LoaderClient): Task {
  const { wire, romBaud } = client;
  try {
    yield* findUartRom(wire);
  } catch (error) {
    const mayBeLoader = error instanceof DownloadError && ['no-answer', 'wrong-answer'].includes(error.code);
    if (mayBeLoader && (yield* findRunningLoader(client))) return wire.step('loader');
    throw error;
  }
  yield* bootOverUart(wire, loaderBlock(romBaud), romBaud, 'loader');
}

function* startOverUsb({ wire }: LoaderClient): Task {
  if ((yield* findUsbRom(wire, USB_NAME)) === USB_NAME) wire.step('loader');
  else yield* bootOverUsb(wire, loaderBlock(0), 'loader');
}

/** Whether both sides are then at that rate. If not, they are at the ROM's. */
function* tryRate(client: LoaderClient, baud: number, setting: readonly number[]): Task<boolean> {
  const { wire } = client;
  yield* client.attempt({ command: 'set clock', address: fromLittleEndian(setting), text: `Change to ${baud} bps` });
  yield* wire.transport.pause(MS.rateChange);
  if (yield* wire.setBaud(baud)) {
    for (const isRepeat of [false, true]) {
      if (typeof (yield* client.attempt(HELLO, MS.probe, isRepeat)) === 'object') return true;
    }
  }
  yield* client.returnToRomRate();
  return false;
}

function* raiseRate(client: LoaderClient, identity: Identity, fastest: number, givenHz: number | undefined): Task {
  const { wire } = client;
  const { romBaud, romClock, SC0MOD0 } = identity;
  const crystalHz = givenHz ?? crystalBehind(romClock, SC0MOD0, romBaud);
  wire.step('speed');
  if (crystalHz === undefined) {
    return wire.emit({ kind: 'warning', message: 'the crystal is not known, so the baud rate stays as it is' });
  }
  const rates = LOADER_BAUDS.filter((baud) => baud <= fastest && baud > romBaud && clockFor(baud, crystalHz));
  for (const baud of rates.slice(0, MAX_RATES_TRIED)) {
    const clock = clockFor(baud, crystalHz)!;
    if (yield* tryRate(client, baud, [clock.BR0CR, clock.BR0ADD, clock.SYSCR1, Number(clock.pll)])) break;
    wire.emit({ kind: 'warning', message: `the line does not work at ${baud} bps` });
  }
  wire.emit({ kind: 'info', message: `Loader at ${wire.baud} bps, with a crystal of ${crystalHz / 1e6} MHz` });
}

/** Downloads and starts the loader, and goes as fast as the line allows. */
export function* connectLoader(wire: Wire, { baud, loaderBaud, crystalHz }: LoaderOptions): Task<LoaderClient> {
  const { transport } = wire;
  const client = new LoaderClient(wire, baud);
  yield* transport.link === 'uart' ? startOverUart(client) : startOverUsb(client);
  yield* transport.pause(MS.startUp);
  const identity = identityIn(yield* client.ask(HELLO));
  if (identity.version !== VERSION) {
    throw new DownloadError('wrong-answer', 'a loader of another release is running', ['Reset the board.']);
  }
  if (transport.link === 'uart')
    yield* raiseRate(client, identity, loaderBaud ?? transport.usualFastestBaud, crystalHz);
  return client;
}
