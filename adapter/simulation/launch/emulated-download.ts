import { InputError } from '../../../base/diagnostics';
import { Emitter } from '../../../base/emitter';
import { SerialPort } from '../../../emulator/board/parts/serial-port';
import { UsbHost } from '../../../emulator/board/parts/usb-host';
import type { Machine } from '../../../emulator/machine';
import type { Snapshot } from '../../../emulator/state/registry';
import type { DownloadEvent, Link } from '../../../toolchain/flasher/common/events';
import { cancelled, DownloadError } from '../../../toolchain/flasher/common/failure';
import { download } from '../../../toolchain/flasher/download';
import type { Task } from '../../../toolchain/flasher/link/transport';
import { resetVectorOf } from '../../../toolchain/flasher/plan/plan';
import type { Image } from '../../../toolchain/object/program';
import type { Session } from '../session/session';
import { EmulatorUart, EmulatorUsb } from './emulator-transport';

/** The PC looks at its port this often, in emulated time. */
const LATENCY_SECONDS = 1e-3;
const MAX_LOOKS_FOR_START = 1000;

/** The flasher, at work on a machine that was reset in BOOT mode. The same program always takes the same time. */
export class EmulatedDownload {
  readonly events = new Emitter<DownloadEvent>();
  private readonly transport: EmulatorUart | EmulatorUsb;
  private readonly task: Task;
  private stopListening: () => void;
  private failure: DownloadError | undefined;
  private before: Snapshot | undefined;
  /** Where the machine is to stop; not while the loader may pass that address. */
  private goal: number | undefined;

  constructor(
    readonly machine: Machine,
    image: Image,
    link: Link,
    baud?: number,
  ) {
    const { board, chip } = machine;
    if (!(link === 'uart' ? board.first(SerialPort) : board.first(UsbHost))) {
      throw new InputError(
        `booting over ${link} needs a "${link === 'uart' ? 'serial-port' : 'usb-host'}" on the board`,
      );
    }
    this.transport = link === 'uart' ? new EmulatorUart(machine) : new EmulatorUsb(machine);
    this.stopListening = chip.output.on((output) => this.transport.hear(output));
    this.task = this.work({ ...image, entry: image.entry ?? image.segments[0].address }, baud);
  }

  /** Lets a moment pass. True once the machine stands before the program's first instruction. Throws `DownloadError`. */
  advance(): boolean {
    if (this.failure) throw this.failure;
    this.before ??= this.machine.snapshot();
    const isSent = this.poll(() => this.task.next());
    if (isSent) this.arrive();
    else this.runBriefly();
    return isSent;
  }

  finish(): void {
    while (!this.advance());
  }

  /** Takes effect at once. The next `advance` throws. */
  cancel(): void {
    this.pollQuietly(() => this.task.throw(cancelled()));
  }

  /** In place of `advance`: the download goes on as far as the session runs, so the ROM can be stepped. */
  follow(session: Session): void {
    this.stopListening();
    this.transport.input = (input) => session.input(input);
    const subscriptions = [
      session.output.on((output) => this.transport.hear(output)),
      session.sliced.on(() => {
        if (!session.searching && !session.timeline.isInPast) this.pollQuietly(() => this.task.next());
      }),
    ];
    this.stopListening = () => subscriptions.forEach((unsubscribe) => unsubscribe());
  }

  /** A program with a reset vector is started as its user would: by a reset in MULTI mode. */
  private *work(image: Image, baud: number | undefined): Task {
    const { transport } = this;
    const fromReset = resetVectorOf(image) !== undefined;
    const { corrections } = this.machine.chip.facts;
    let entry: number | undefined;
    const onEvent = (event: DownloadEvent) => {
      if (event.kind === 'plan') entry = event.entry;
      if (event.kind === 'plan' && !event.usesLoader) this.goal = entry;
      if (event.kind === 'step' && event.step === 'start') this.goal = entry;
      this.events.emit(event);
    };
    yield* download(image, transport, { baud, start: !fromReset, confirm: () => true, onEvent, corrections });
    if (fromReset) transport.input({ kind: 'reset', startMode: 'MULTI' });
  }

  private poll(step: () => IteratorResult<unknown>): boolean {
    try {
      const { done = false } = step();
      if (done) this.stopListening();
      return done;
    } catch (error) {
      this.stopListening();
      // An image file behind the flash must not be left half written.
      if (this.before) this.machine.restore(this.before);
      throw error;
    }
  }

  /** A `failed` event tells of a failure. */
  private pollQuietly(step: () => IteratorResult<unknown>): void {
    try {
      this.poll(step);
    } catch (error) {
      if (!(error instanceof DownloadError)) throw error;
      this.failure = error;
    }
  }

  private runBriefly(): void {
    const { machine, goal } = this;
    const { scheduler } = machine.chip;
    machine.setBreakpoints(goal === undefined ? [] : [goal]);
    machine.run({ untilTime: scheduler.now + scheduler.ticksIn(LATENCY_SECONDS), resume: true });
  }

  private arrive(): void {
    const { machine, goal } = this;
    for (let looks = 0; goal !== undefined && machine.chip.cpu.pc !== goal; looks++) {
      if (looks === MAX_LOOKS_FOR_START) throw new DownloadError('start-unconfirmed', 'the program did not start');
      this.runBriefly();
    }
    machine.setBreakpoints([]);
  }
}
