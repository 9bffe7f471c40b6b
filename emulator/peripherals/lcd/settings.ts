import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Setting } from '../../../chip/sfr/settings';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import { COLOUR_BITS, type FrameLayout, type LcdTiming, type Orientation, type PictureArea } from './layout';

const UPRIGHT: Orientation = { transposed: false, reverseColumns: false, reverseRows: false };

/**
 * All unverified: the direction of the rotation (clockwise here), that LCDSIZE
 * describes the panel and not the image, and that the start address names the image's last word where rows are reversed.
 */
const ORIENTATIONS: Readonly<Record<Setting<'lcd orientation'>, Orientation>> = {
  upright: UPRIGHT,
  'flip x': { ...UPRIGHT, reverseColumns: true },
  'flip y': { ...UPRIGHT, reverseRows: true },
  'flip xy': { ...UPRIGHT, reverseColumns: true, reverseRows: true },
  rotate: { ...UPRIGHT, transposed: true, reverseRows: true },
};

/** States for a line: bytes / `bytesPerState` + `overhead` (p.103, p.105). The overhead for SRAM is unverified. */
const FETCH_COSTS: Readonly<Record<Setting<'memory'>, { bytesPerState?: number; overhead: number }>> = {
  internal: { bytesPerState: 4, overhead: 1 },
  SDRAM: { bytesPerState: 2, overhead: 8 },
  SRAM: { overhead: 0 },
};

const DUMMY_CLOCKS = 2;
const TRAILING_LINES = 1;
const STN_BUS_BITS = 8;

/** LCP0 clocks that shift out one pixel (p.528). */
function clocksPerPixel({ panel, bitsPerPixel }: Setting<'lcd mode'>): number {
  return panel === 'TFT' ? 1 : (bitsPerPixel in COLOUR_BITS ? 3 : 1) / STN_BUS_BITS;
}

/** What the LCDC's registers ask for at this moment. Nothing here changes any state. */
export class LcdSettings {
  private readonly mode: () => Setting<'lcd mode'> | undefined;
  private readonly width: () => number | undefined;
  private readonly height: () => number | undefined;
  private readonly fields = new Map<string, Field>();

  constructor(private readonly chip: Chip) {
    this.mode = this.field('LCDMODE0.MODE').decoder('lcd mode');
    this.width = this.field('LCDSIZE.SEG').decoder('pixels');
    this.height = this.field('LCDSIZE.COM').decoder('pixels');
  }

  field(path: string): Field {
    let field = this.fields.get(path);
    if (!field) this.fields.set(path, (field = this.chip.sfrs.field(path)));
    return field;
  }

  /** Why there is no layout. */
  get reservedCode(): string | undefined {
    const needed = { 'LCDMODE0.MODE': this.mode(), 'LCDSIZE.SEG': this.width(), 'LCDSIZE.COM': this.height() };
    const path = Object.entries(needed).find(([, setting]) => !setting)?.[0];
    return path && `${path} is ${this.field(path).value}, a reserved code`;
  }

  /** Why the programmed periods cannot hold the picture (p.524-528). */
  get timingProblem(): string | undefined {
    const [mode, width, height] = [this.mode(), this.width(), this.height()];
    if (!mode || !width || !height) return undefined;
    const { lineClocks, frameLines, blankLines } = this.periods;
    const clocks = width * clocksPerPixel(mode) + DUMMY_CLOCKS;
    if (lineClocks < clocks) {
      return `a line of ${width} pixels needs ${clocks} LCP0 clocks, but LCDHSP gives ${lineClocks}`;
    }
    const lines = blankLines + height + TRAILING_LINES;
    if (frameLines < lines)
      return `a frame of ${height} picture lines needs ${lines} in all, but LCDVSP gives ${frameLines}`;
    return undefined;
  }

  get layout(): FrameLayout | undefined {
    const [mode, width, height] = [this.mode(), this.width(), this.height()];
    if (!mode || !width || !height) return undefined;
    const { bitsPerPixel } = mode;
    const orientation = this.orientation(bitsPerPixel);
    const areas: PictureArea[] = [];
    let frameBytes = 0;
    const addArea = (
      start: number,
      place: Pick<PictureArea, 'left' | 'top' | 'width' | 'height'>,
      alignment: number,
    ) => {
      const bytesOf = (pixels: number) => Math.ceil((pixels * bitsPerPixel) / (8 * alignment)) * alignment;
      const [columns, rows] = orientation.transposed ? [place.height, place.width] : [place.width, place.height];
      const stride = bytesOf(columns);
      const address = (orientation.reverseRows ? start + 2 - stride * rows : start) & ADDRESS_MASK;
      areas.push({ ...place, address, stride, offset: frameBytes, lineBytes: bytesOf(place.width) });
      frameBytes += bytesOf(place.width) * place.height;
    };
    // Lines of the main picture are padded to whole longs (p.542).
    addArea(this.startAddress('LSAM', 'LMSA'), { left: 0, top: 0, width, height }, 4);
    if (this.field('LCDCTL0.PIPE').isSet) addArea(this.startAddress('LSAS', 'LSSA'), this.subPicture, 1);
    const timing = this.timing(width * clocksPerPixel(mode), areas[0]);
    const name = this.field('LCDMODE0.MODE').meaning!;
    return { mode: name, bitsPerPixel, width, height, orientation, areas, frameBytes, ...timing };
  }

  /** A rotation of pixels that are not whole bytes, which is shown upright. */
  get hasUnmodelledRotation(): boolean {
    const bits = this.mode()?.bitsPerPixel;
    return bits !== undefined && this.orientation(bits) !== this.orientation(8);
  }

  private orientation(bitsPerPixel: number): Orientation {
    const wanted = ORIENTATIONS[this.field('LCDMODE1.LDC').setting('lcd orientation') ?? 'upright'];
    return wanted.transposed && bitsPerPixel % 8 !== 0 ? UPRIGHT : wanted;
  }

  private get subPicture() {
    return {
      left: this.field('LSAHX.SAHX').value,
      top: this.field('LSAHY.SAHY').value,
      width: this.field('LSASS.SAS').value,
      height: this.field('LSACS.SAC').value,
    };
  }

  private get periods() {
    return {
      lineClocks: this.field('LCDHSP.LH').value + 1,
      frameLines: this.field('LCDVSP.LVP').value + 1,
      blankLines: this.field('LCDPRVSP.PLV').value,
    };
  }

  private startAddress(prefix: string, field: string): number {
    const [low, middle, high] = ['L', 'M', 'H'].map((part) => this.field(`${prefix}${part}.${field}`).value);
    return (high << 16) | (middle << 8) | (low << 1);
  }

  /** Periods too short for the picture are stretched to hold it: what the chip does with them is not known. */
  private timing(dataClocks: number, main: PictureArea): LcdTiming {
    const { lineClocks, frameLines, blankLines } = this.periods;
    const factor = this.field('LCDMODE1.SCPW2').setting('factor')!;
    const clockCycles = this.field('LCDMODE0.SCPW').setting('cycles')! * factor;
    return {
      clockCycles,
      lineCycles: Math.max(lineClocks, dataClocks) * clockCycles,
      frameLines: Math.max(frameLines, blankLines + main.height),
      blankLines,
      fetchStates: this.fetchStates(main),
    };
  }

  private fetchStates({ address, lineBytes }: PictureArea): number {
    const cost = FETCH_COSTS[this.field('LCDMODE0.RAMTYPE').setting('memory') ?? 'internal'];
    if (cost.bytesPerState) return lineBytes / cost.bytesPerState + cost.overhead;
    const { width, firstCycle } = this.chip.bus.external.routeOf(address, 'lcd');
    return (lineBytes / width) * firstCycle + cost.overhead;
  }
}
