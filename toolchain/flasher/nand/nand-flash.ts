import { toLittleEndian } from '../../../base/bytes';
import { hexBytes } from '../../../base/hex';
import { counted } from '../../../base/numbers';
import { DOWNLOAD_START } from '../../../chip/boot';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import type { LoaderClient } from '../loader/client';
import { erased, isBlank, RemoteMemory } from '../loader/memory';
import { read, write, writeSfrs, type BusStep } from '../loader/script';
import { geometryOf, SMALL_PAGE, type NandGeometry, type NandPart } from './nand-part';

/** Pages are copied here, and go to the PC as any other memory does. It fits the smallest RAM of the family. */
const STAGE = { address: DOWNLOAD_START, bytes: 0x11000 };
/** NDFMCR0 (p.246). The strobes have 3 states low and 2 high: 50 and 33 ns at 60 MHz. */
const CONTROL = { timing: 0x9000, enable: [0x10, 0x08], command: 0xa0, address: 0xc0 };
const COMMAND = { id: 0x90, reset: 0xff };
const ID_BYTES = 5;
/** A reset takes 500 µs at most. */
const RESET_MS = 2;
const MS_PER_PAGE = 4;
const READINGS = 3;
const MAX_PAGES_NAMED = 5;

export interface NandOptions {
  /** By default ND0CE. */
  readonly chipEnable?: 0 | 1;
  /** For a part whose ID does not tell it. */
  readonly geometry?: NandGeometry;
}

/** Only the enable that is asked for becomes an output. Which codes give NDRE and NDWE their pins is unverified. */
function pinsFor(chipEnable: number): Record<string, number> {
  const enable = 0x40 << chipEnable;
  return { P8: 0xff, P8FC2: enable, P8FC: enable, P7: 0x61, P7FC: 0x26, P7CR: 0x06, PJFC: 0x60, PJCR: 0x60 };
}

/** Each bit as most readings have it. */
const majorityOf = ([a, b, c]: readonly Uint8Array[]) =>
  a.map((byte, i) => (byte & b[i]) | (byte & c[i]) | (b[i] & c[i]));

/** The board's NAND flash. It is only ever given the commands reset, ID and read. */
export class NandFlash {
  readonly pages: number;
  private readonly pageSize: number;
  private readonly ram: RemoteMemory;
  private readonly unsteady: number[] = [];

  private constructor(
    private readonly client: LoaderClient,
    readonly part: NandPart,
  ) {
    this.pages = part.blocks * part.pagesPerBlock;
    this.pageSize = part.pageBytes + part.spareBytes;
    this.ram = new RemoteMemory(client);
  }

  /** Throws `DownloadError`. */
  static *open(client: LoaderClient, { chipEnable = 0, geometry }: NandOptions): Task<NandFlash> {
    const { wire, chip } = client;
    const port = chip.sfrNamed('NDFDTR0')!.address;
    const atRest = CONTROL.timing | CONTROL.enable[chipEnable];
    const cycle = (lines: number, byte: number): BusStep[] => [
      ...writeSfrs(chip, { NDFMCR0: atRest | lines }),
      write(port, 1, byte),
      ...writeSfrs(chip, { NDFMCR0: atRest }),
    ];
    wire.step('identify');
    const setUp = writeSfrs(chip, { ...pinsFor(chipEnable), NDFMCR1: 0x01 });
    yield* client.script('Reset the NAND flash', [...setUp, ...cycle(CONTROL.command, COMMAND.reset)]);
    yield* wire.transport.pause(RESET_MS);
    const reads = Array.from({ length: ID_BYTES }, () => read(port, 1));
    const ask = [...cycle(CONTROL.command, COMMAND.id), ...cycle(CONTROL.address, 0), ...reads];
    const id = [...(yield* client.script('Ask for the NAND ID', ask)).data];
    if (id.every((byte) => byte === id[0])) {
      throw new DownloadError('no-flash', `no NAND flash answers on ND${chipEnable}CE`, [
        'It needs CE on P86 or P87, RE on P71, WE on P72, R/B on P75, ALE on PJ5 and CLE on PJ6.',
      ]);
    }
    const part = { ...geometryOf(id, geometry), chipEnable, id };
    const { dataBits, pageBytes, spareBytes, pagesPerBlock, blocks } = part;
    if (dataBits === 16) yield* client.script('Widen the bus', writeSfrs(chip, { P1FC: 0x01, NDFMCR1: 0x05 }));
    const layout = `${blocks} blocks of ${pagesPerBlock} pages of ${pageBytes} + ${spareBytes} bytes`;
    wire.emit({ kind: 'info', message: `NAND flash with the ID ${hexBytes(id)}: ${layout}, ${dataBits} bits wide` });
    return new NandFlash(client, part);
  }

  /** In order. No ECC is applied: the spare area holds it, for the firmware to use. */
  *readAll(take: (bytes: Uint8Array) => void): Task {
    const { client, pages, pageSize, unsteady } = this;
    const perChunk = 2 ** Math.floor(Math.log2(STAGE.bytes / pageSize));
    for (let first = 0; first < pages; first += perChunk) {
      const count = Math.min(perChunk, pages - first);
      take(yield* this.readPages(first, count));
      client.wire.progress((first + count) * pageSize, pages * pageSize);
    }
    if (unsteady.length === 0) return;
    const named =
      unsteady.slice(0, MAX_PAGES_NAMED).join(', ') + (unsteady.length > MAX_PAGES_NAMED ? ' and more' : '');
    const message = `${counted(unsteady.length, 'page')} read differently each time (${named}): each bit is as in two of three readings`;
    client.wire.emit({ kind: 'warning', message });
  }

  /** A second reading of data must agree by CRC. A weak cell is usual in NAND flash, so where it does not, three readings vote. */
  private *readPages(first: number, count: number): Task<Uint8Array> {
    const bytes = yield* this.readOnce(first, count);
    if (isBlank(bytes)) return bytes;
    yield* this.stage(first, count);
    if ((yield* this.ram.contentsOf({ address: STAGE.address, bytes })) === 'same') return bytes;
    const readings = [bytes];
    while (readings.length < READINGS) readings.push(yield* this.readOnce(first, count));
    const voted = majorityOf(readings);
    for (let page = 0; page < count; page++) {
      const [start, end] = [page * this.pageSize, (page + 1) * this.pageSize];
      const differs = (reading: Uint8Array) =>
        reading.subarray(start, end).some((byte, i) => byte !== voted[start + i]);
      if (readings.some(differs)) this.unsteady.push(first + page);
    }
    return voted;
  }

  private *readOnce(first: number, count: number): Task<Uint8Array> {
    const bytes = erased(count * this.pageSize);
    yield* this.stage(first, count);
    for (const { address, length } of yield* this.ram.usedRanges({ address: STAGE.address, length: bytes.length })) {
      bytes.set(yield* this.ram.read(address, length), address - STAGE.address);
    }
    return bytes;
  }

  private *stage(first: number, count: number): Task {
    const { part, pages, pageSize } = this;
    // See `read_nand` in `loader.asm`.
    const words = [CONTROL.timing | CONTROL.enable[part.chipEnable], pageSize / 2, count];
    const cycles = [part.pageBytes === SMALL_PAGE ? 1 : 2, pages > 2 ** 16 ? 3 : 2];
    const data = Uint8Array.from([...words.flatMap((word) => toLittleEndian(word, 2)), ...cycles]);
    const text = `Fetch pages ${first} to ${first + count - 1}`;
    const request = { command: 'read NAND', address: STAGE.address, count: first, data, text } as const;
    const { status } = yield* this.client.ask({ ...request, busyMs: MS_PER_PAGE * count });
    if (status === 'OK') return;
    throw new DownloadError('unreadable', `pages ${first} to ${pages - 1} cannot be read: the NAND flash stays busy`, [
      'Check R/B on P75, and its pull-up.',
    ]);
  }
}
