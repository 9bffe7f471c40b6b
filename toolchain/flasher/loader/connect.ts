import { fromLittleEndian, toLittleEndian } from '../../../base/bytes';
import { DOWNLOAD_START, ROM_BAUDS } from '../../../chip/boot';
import type { Corrections } from '../../../chip/corrections';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { followCorrections } from '../../../chip/corrections/relocate';
import loader from '../../../firmware/loader/loader.generated.json';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import { bootOverUart, findUartRom } from '../link/uart-boot';
import { bootOverUsb, findUsbRom } from '../link/usb-boot';
import type { Wire } from '../link/wire';
import { clockFor, crystalBehind, LOADER_BAUDS, type ClockSetting } from './baud-rates';
import { LoaderClient, type LoaderRequest, type Reply } from './client';
import { RemoteMemory } from './memory';

// As in `loader.asm`.
const VERSION = 1;
const REVISION = 1;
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
  /** The project's. The loader follows those that move a register or a field. */
  readonly corrections?: Corrections;
}

/** The reply to `hello`: see `identity` in `loader.asm`. */
function identityIn({ data }: Reply) {
  const [version, baudLow, baudHigh, BR0CR, BR0ADD, SYSCR1, pll, SC0MOD0, revision = 0] = data;
  const romClock = { BR0CR, BR0ADD, SYSCR1, pll: pll !== 0 };
  return { version, revision, romBaud: fromLittleEndian([baudLow, baudHigh]), romClock, SC0MOD0 };
}

type Identity = ReturnType<typeof identityIn>;

/** Code of ours, for the chip as the project has corrected it. */
export function correctedCode({ wire, chip }: LoaderClient, code: { bytes: number[]; sfrUses: number[] }): Uint8Array {
  const bytes = Uint8Array.from(code.bytes);
  const missed = followCorrections(bytes, code.sfrUses, chip);
  if (missed.length > 0) {
    wire.emit({
      kind: 'warning',
      message: `the loader cannot follow the project's corrections of ${missed.join(', ')}`,
    });
  }
  return bytes;
}

function loaderBlock(client: LoaderClient, romBaud: number) {
  const bytes = correctedCode(client, loader);
  bytes.set(toLittleEndian(romBaud, 2), loader.romBaudOffset);
  return { address: DOWNLOAD_START, bytes };
}

/** After an interrupted job the loader may still be there, and the board needs no reset. */
function* findRunningLoader(client: LoaderClient): Task<boolean> {
  for (const baud of new Set([client.romBaud, ...ROM_BAUDS])) {
    client.romBaud = baud;
    yield* client.returnToRomRate();
    if (typeof (yield* client.attempt(HELLO, MS.probe)) === 'object') return true;
    if (client.hasHeardEcho) break;
  }
  return false;
}

function* startOverUart(client: LoaderClient): Task {
  const { wire, romBaud } = client;
  try {
    client.greeting = yield* findUartRom(wire);
  } catch (error) {
    const mayBeLoader = error instanceof DownloadError && ['no-answer', 'wrong-answer'].includes(error.code);
    if (mayBeLoader && (yield* findRunningLoader(client))) return wire.step('loader');
    throw error;
  }
  yield* bootOverUart(wire, loaderBlock(client, romBaud), romBaud, 'loader');
}

function* startOverUsb(client: LoaderClient): Task {
  const { wire } = client;
  if ((yield* findUsbRom(wire, USB_NAME)) === USB_NAME) wire.step('loader');
  else yield* bootOverUsb(wire, loaderBlock(client, 0), 'loader');
}

/** Whether both sides are then at that rate. If not, they are at the ROM's. */
function* tryRate(client: LoaderClient, baud: number, { BR0CR, BR0ADD, SYSCR1, pll }: ClockSetting): Task<boolean> {
  const { wire } = client;
  const setting = [BR0CR, BR0ADD, SYSCR1, Number(pll)];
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

/** Before a start, so that the port need not change its rate, and lose bytes, once the program is sending. */
export function* changeRate(client: LoaderClient, baud: number): Task {
  const { wire, crystalHz } = client;
  if (wire.baud === baud) return;
  if (baud === client.romBaud) return yield* client.returnToRomRate();
  const clock = crystalHz === undefined ? undefined : clockFor(baud, crystalHz);
  if (clock) yield* tryRate(client, baud, clock);
}

function* raiseRate(client: LoaderClient, identity: Identity, fastest: number, givenHz: number | undefined): Task {
  const { wire } = client;
  const { romBaud, romClock, SC0MOD0 } = identity;
  const crystalHz = (client.crystalHz = givenHz ?? crystalBehind(romClock, SC0MOD0, romBaud));
  wire.step('speed');
  if (crystalHz === undefined) {
    return wire.emit({ kind: 'warning', message: 'the crystal is not known, so the baud rate stays as it is' });
  }
  const rates = LOADER_BAUDS.filter((baud) => baud <= fastest && baud > romBaud && clockFor(baud, crystalHz));
  for (const baud of rates.slice(0, MAX_RATES_TRIED)) {
    const clock = clockFor(baud, crystalHz)!;
    if (yield* tryRate(client, baud, clock)) break;
    wire.emit({ kind: 'warning', message: `the line does not work at ${baud} bps` });
  }
  wire.emit({ kind: 'info', message: `Loader at ${wire.baud} bps, with a crystal of ${crystalHz / 1e6} MHz` });
}

/** The loader of an earlier release, left running by its last job, loads and starts this one. */
function* replaceLoader(client: LoaderClient, { romBaud, romClock }: Identity): Task<Identity> {
  const block = loaderBlock(client, romBaud);
  const ram = new RemoteMemory(client);
  yield* ram.write([block]);
  yield* ram.verify(block);
  yield* client.start(block.address, romClock.SYSCR1);
  yield* client.wire.transport.pause(MS.startUp);
  return identityIn(yield* client.ask(HELLO));
}

/** Downloads and starts the loader, and goes as fast as the line allows. */
export function* connectLoader(wire: Wire, options: LoaderOptions): Task<LoaderClient> {
  const { baud, loaderBaud, crystalHz, corrections } = options;
  const { transport } = wire;
  const client = new LoaderClient(wire, baud, new CorrectedChip(corrections));
  yield* transport.link === 'uart' ? startOverUart(client) : startOverUsb(client);
  yield* transport.pause(MS.startUp);
  let identity = identityIn(yield* client.ask(HELLO));
  if (identity.version === VERSION && identity.revision !== REVISION) identity = yield* replaceLoader(client, identity);
  if (identity.version !== VERSION || identity.revision !== REVISION) {
    throw new DownloadError('wrong-answer', 'a loader of another release is running', [
      'Reset the board in BOOT mode.',
    ]);
  }
  if (transport.link === 'uart')
    yield* raiseRate(client, identity, loaderBaud ?? transport.usualFastestBaud, crystalHz);
  return client;
}
