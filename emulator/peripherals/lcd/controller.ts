import { Emitter } from '../../../base/emitter';
import { addressH } from '../../../base/hex';
import { formatHz } from '../../../base/units';
import { RAM_START } from '../../../chip/memory-map';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import type { Alarm } from '../../time/alarm';
import { fetchLine, type LineEffect } from './fetch';
import { frameBuffer, FrameStore } from './frame-store';
import { locatePixel, type FrameLayout, type PixelLocation } from './layout';
import { render, type Picture } from './render';
import { LcdSettings } from './settings';
import { driveSyncSignals } from './sync-signals';

export interface PictureOptions {
  /** Display RAM as it is now, under the registers as they are now, even if the controller is not started. */
  readonly live?: boolean;
  /** For a monochrome or grey panel on which 0 is light. */
  readonly invertGreys?: boolean;
}

export interface DisplayFormat {
  /** In the SFR table's words: "TFT 64K colours, 16 bpp". */
  readonly mode: string;
  readonly bitsPerPixel: number;
  readonly width: number;
  readonly height: number;
  /** Of the main picture's first pixel. */
  readonly address: number;
  readonly refreshHz: number;
}

/** In place of a line number: the next event is LVSYNC. */
const SYNC = -1;
const UNMODELLED_PIN_SETTINGS = ['LCDMODE1.AUTOINV', 'LCDMODE1.FREDGE'];

/** The LCD controller (3.19). It fetches one line an event, and latches addresses and geometry at each LVSYNC. */
export class LcdController {
  /** Firmware has set LCDCTL0.START. */
  readonly started = new Emitter();
  /** The line with this number was left out, because the fetch of an earlier one had not ended. */
  readonly starved = new Emitter<number>();
  private readonly settings: LcdSettings;
  private readonly store = new FrameStore();
  private readonly start: Field;
  private readonly blank: Field;
  private readonly invert: Field;
  private readonly oncePerFrame: Field;
  private readonly interrupt: InterruptLine;
  private readonly alarm: Alarm;
  private readonly updateSignals: () => void;
  private readonly state;

  constructor(private readonly chip: Chip) {
    const settings = (this.settings = new LcdSettings(chip));
    this.state = chip.state('LCDC', () => ({
      layout: null as FrameLayout | null,
      frameStart: 0,
      syncs: 0,
      nextLine: SYNC,
      /** The state count at which the last fetch ends. */
      fetchedAt: 0,
      frames: 0,
      completeLayout: null as FrameLayout | null,
    }));
    chip.registry.add('LCD frames', this.store);
    chip.wasReset.on(() => this.store.clear());
    this.start = settings.field('LCDCTL0.START');
    this.blank = settings.field('LCDCTL0.ALL0');
    this.invert = settings.field('LCDMODE1.LDINV');
    this.oncePerFrame = settings.field('LCDMODE1.INTMODE');
    this.interrupt = chip.interrupts.line('INTLCD');
    const advance = () => (this.state.nextLine === SYNC ? this.beginFrame() : this.scanLine());
    this.alarm = chip.clocks.system.alarm('LCD line', advance, { periodic: ['INTLCD'] });
    this.updateSignals = driveSyncSignals(chip, settings, this.state);

    for (const name of ['LCDCTL0', 'LCDCTL1', 'LCDCTL2', 'LCDMODE0', 'LCDMODE1', 'LCDSIZE']) {
      chip.sfrs.register(name).onWrite(() => this.reconsider());
    }
    this.start.register.onWrite((_, previous) => {
      if (this.running && !this.start.of(previous)) this.started.emit();
    });
    chip.describe('LCDC', () => this.describe());
  }

  get running(): boolean {
    return this.start.isSet;
  }

  /** Complete frames since reset. */
  get frames(): number {
    return this.state.frames;
  }

  /** What the registers ask for now; undefined while the mode or the size is a reserved code. */
  get format(): DisplayFormat | undefined {
    const { layout } = this.settings;
    if (!layout) return undefined;
    const { mode, bitsPerPixel, width, height, areas, lineCycles, frameLines } = layout;
    const refreshHz = this.chip.clocks.systemHz / (lineCycles * frameLines);
    return { mode, bitsPerPixel, width, height, address: areas[0].address, refreshHz };
  }

  /** Why the programmed line or frame period cannot hold the picture. */
  get timingProblem(): string | undefined {
    return this.settings.timingProblem;
  }

  /** The last complete frame, as it was fetched; undefined before the first. */
  picture({ live = false, invertGreys = false }: PictureOptions = {}): Picture | undefined {
    const layout = this.layoutOf(live);
    return layout && render(layout, live ? this.fetchNow(layout) : this.store.complete, invertGreys);
  }

  /** Where the pixel at (x, y) of the same `picture` comes from. The address is logical, for the `lcd` purpose. */
  pixelAddress(x: number, y: number, { live = false }: PictureOptions = {}): PixelLocation | undefined {
    const layout = this.layoutOf(live);
    return layout && locatePixel(layout, x, y);
  }

  /** Why the panel shows nothing, as a sentence; undefined if it shows something. */
  darkReason(): string | undefined {
    const { bus, clocks } = this.chip;
    const { layout } = this.settings;
    if (!this.running) return 'The LCD controller is not started: LCDCTL0.START is 0.';
    if (!layout) return `The LCD controller is started, but ${this.settings.reservedCode}.`;
    if (!clocks.system.running) return `The chip is in ${clocks.mode}, which stops the LCD controller's clock.`;
    if (this.blank.isSet) return 'LCDCTL0.ALL0 is 1, which blanks the picture.';
    const { address } = layout.areas[0];
    const where = `Display RAM at ${addressH(address)} (LSAMH, LSAMM, LSAML)`;
    if (address < RAM_START) return `${where} starts among the SFRs.`;
    if (!bus.isMapped(address, 'lcd')) return `${where} is not mapped to any memory.`;
    const isZero = (bytes: Uint8Array) => bytes.every((byte) => byte === 0);
    if (isZero(this.store.complete) && isZero(this.fetchNow(layout))) return `${where} holds nothing but blank pixels.`;
    return undefined;
  }

  private layoutOf(live: boolean): FrameLayout | undefined {
    return live ? this.settings.layout : (this.state.completeLayout ?? undefined);
  }

  private get effect(): LineEffect {
    if (this.blank.isSet) return 'blank';
    return this.invert.isSet ? 'invert' : 'none';
  }

  private fetchNow(layout: FrameLayout): Uint8Array {
    const frame = frameBuffer(layout.frameBytes);
    for (let y = 0; y < layout.height; y++) fetchLine(this.chip, layout, y, frame, this.effect);
    return frame;
  }

  private reconsider(): void {
    if (this.running && !this.state.layout) return this.beginFrame();
    if (!this.running) {
      this.state.layout = null;
      this.alarm.cancel();
    }
    this.updateSignals();
  }

  private beginFrame(): void {
    const { state, chip, settings } = this;
    const layout = (state.layout = settings.layout ?? null);
    if (layout) {
      state.frameStart = chip.clocks.system.now;
      state.syncs++;
      state.nextLine = 0;
      this.store.begin(layout.frameBytes);
      this.alarm.at(state.frameStart + layout.blankLines * layout.lineCycles);
      for (const path of UNMODELLED_PIN_SETTINGS) {
        if (settings.field(path).isSet) chip.notice(`${path} is not modelled: it changes LCD pins, not the picture.`);
      }
      if (settings.hasUnmodelledRotation) {
        chip.notice('LCD rotation is modelled only for 8, 16 and 24 bits a pixel: the picture is shown upright.');
      }
    }
    this.updateSignals();
  }

  private scanLine(): void {
    const { state, chip } = this;
    const { states } = chip.scheduler;
    const layout = state.layout!;
    const y = state.nextLine++;
    if (states < state.fetchedAt) this.starved.emit(y);
    else {
      fetchLine(chip, layout, y, this.store.scanning, this.effect);
      state.fetchedAt = states + chip.arbiter.take(layout.fetchStates, 'lcd');
    }
    if (y === 0 || !this.oncePerFrame.isSet) this.interrupt.raise();
    let dueLine = layout.blankLines + state.nextLine;
    if (state.nextLine === layout.height) {
      this.store.finish();
      state.completeLayout = layout;
      state.frames++;
      state.nextLine = SYNC;
      dueLine = layout.frameLines;
    }
    this.alarm.at(state.frameStart + dueLine * layout.lineCycles);
  }

  private describe(): string[] {
    const { format, settings } = this;
    const { layout } = settings;
    if (!this.running) return ['stopped'];
    if (!format || !layout) return [`started, but ${settings.reservedCode}`];
    const share = (layout.fetchStates * layout.height) / (layout.lineCycles * layout.frameLines);
    const sub = layout.areas.at(1);
    return [
      `${format.width}x${format.height}, ${format.mode}, ${formatHz(Number(format.refreshHz.toFixed(1)))}`,
      `display RAM at ${addressH(format.address)}; takes ${(100 * Math.min(share, 1)).toFixed(1)} % of the bus`,
      ...(sub
        ? [`sub picture ${sub.width}x${sub.height} at (${sub.left}, ${sub.top}) from ${addressH(sub.address)}`]
        : []),
      `INTLCD each ${this.oncePerFrame.isSet ? 'frame' : 'line'}`,
      ...(this.timingProblem ? [this.timingProblem] : []),
    ];
  }
}
