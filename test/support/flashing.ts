import { EmulatorUart, EmulatorUsb } from '../../adapter/simulation/launch/emulator-transport';
import { NorFlash } from '../../emulator/board/parts/nor-flash';
import type { Cells } from '../../emulator/board/parts/nor-flash/cells';
import type { MachineOptions } from '../../emulator/machine';
import type { AddressRange, DownloadEvent, Link } from '../../toolchain/flasher/common/events';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import { download, type DownloadOptions } from '../../toolchain/flasher/download';
import type { Task, Transport } from '../../toolchain/flasher/link/transport';
import type { KeptData, KeptStore } from '../../toolchain/flasher/nor/kept-data';
import { readFlash, readNand } from '../../toolchain/flasher/read';
import type { Image, Segment } from '../../toolchain/object/program';
import { TestMachine } from './machine';

export const imageOf = (...pieces: [address: number, bytes: ArrayLike<number>][]): Image => ({
  segments: pieces.map(([address, bytes]) => ({ address, bytes: Uint8Array.from(bytes) })),
});

/** At FF0000H. Small and quick. */
export const SMALL_FLASH = { type: 'nor-flash', sizeKB: 64, sectorKB: 4, sectorEraseMs: 4 };

class MemoryKeptStore implements KeptStore {
  readonly all = new Set<KeptData>();

  save(file: string, { segments }: Image) {
    const kept = { file, image: { segments: structuredClone(segments) }, release: () => this.all.delete(kept) };
    this.all.add(kept);
    return kept;
  }

  leftOver = () => [...this.all];
}

/** A board in BOOT mode, with a cable to the flasher. */
export class FlashingBench {
  readonly machine: TestMachine;
  readonly keptStore = new MemoryKeptStore();
  events: DownloadEvent[] = [];
  /** May change the cable, to inject faults. */
  tamper: (cable: EmulatorUart | EmulatorUsb) => void = () => {};

  constructor(
    readonly link: Link,
    flash: object | null = SMALL_FLASH,
    crystalHz = 10e6,
    { parts = {}, ...options }: MachineOptions & { parts?: object } = {},
  ) {
    this.machine = new TestMachine({ startMode: 'BOOT', board: { crystalHz, parts: { flash, ...parts } }, ...options });
  }

  get flash() {
    return this.machine.board.first(NorFlash)!;
  }

  get sent() {
    return this.events.flatMap((event) => (event.kind === 'log' && event.direction === 'sent' ? event.text : []));
  }

  get messages() {
    return this.events.flatMap((event) => ('message' in event ? event.message : [])).join('\n');
  }

  fill(address: number, bytes: Uint8Array) {
    bytes.forEach((byte, index) => this.flash.poke((address + index) % this.flash.size, Uint8Array.of(byte)));
  }

  contents(address: number, length: number) {
    return Uint8Array.from({ length }, (_, index) => this.flash.peek((address + index) % this.flash.size));
  }

  reset(startMode = 'BOOT') {
    this.machine.input({ kind: 'reset', startMode });
  }

  /** `done`, or the failure's code. `stopAt` abandons the job at an event, as a killed PC would. */
  download(image: Image, options: DownloadOptions = {}, stopAt?: (event: DownloadEvent) => boolean) {
    const all = { confirm: () => true, keptStore: this.keptStore, ...options };
    const outcome = this.run((cable, onEvent) => download(image, cable, { ...all, onEvent }), stopAt);
    return typeof outcome === 'string' ? outcome : 'done';
  }

  /** `done` or the failure's code, and what was saved. */
  read(range?: AddressRange, options = {}) {
    let saved: Segment | undefined;
    const save = (segment: Segment) => ((saved = segment), 'backup.bin');
    const outcome = this.run((cable, onEvent) => readFlash(range, save, cable, { ...options, onEvent })) ?? 'done';
    return { outcome, ...saved };
  }

  /** The cells, whatever the part is showing. */
  get cells(): Uint8Array {
    return (this.flash as unknown as { cells: Cells }).cells.memory.view(0, this.flash.size);
  }

  run<T>(
    taskFor: (cable: Transport, onEvent: (event: DownloadEvent) => void) => Task<T>,
    stopAt: (event: DownloadEvent) => boolean = () => false,
  ) {
    const { machine } = this;
    const cable = this.link === 'uart' ? new EmulatorUart(machine) : new EmulatorUsb(machine);
    this.tamper(cable);
    const unplug = machine.chip.output.on((output) => cable.hear(output));
    let isKilled = false;
    this.events = [];
    const task = taskFor(cable, (event) => (this.events.push(event), (isKilled ||= stopAt(event))));
    try {
      for (const deadline = cable.nowMs() + 120_000; cable.nowMs() < deadline; machine.runMs(1)) {
        const { done, value } = task.next();
        if (done) return value;
        if (isKilled) return 'killed';
      }
      return 'hangs';
    } catch (error) {
      if (error instanceof DownloadError) return error.code;
      throw error;
    } finally {
      unplug();
    }
  }
}

export function nandBench(link: Link, settings: object) {
  return new FlashingBench(link, null, 10e6, { parts: { nand1: null, nand0: { type: 'nand-flash', ...settings } } });
}

/** The image is empty unless it was committed. */
export function readNandOf(bench: FlashingBench, options: object, stopAt?: (event: DownloadEvent) => boolean) {
  const pieces: Uint8Array[] = [];
  let image = Buffer.alloc(0);
  const sink = {
    write: (bytes: Uint8Array) => void pieces.push(bytes),
    commit: () => ((image = Buffer.concat(pieces)), 'nand.bin'),
  };
  const outcome = bench.run((cable, onEvent) => readNand(sink, cable, { ...options, onEvent }), stopAt);
  return { outcome: typeof outcome === 'string' ? outcome : 'done', image };
}
