import { addressH, hexH } from '../../../base/hex';
import { weakestBasis } from '../../../chip/basis';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { codeOf, fieldNamed, type SfrField } from '../../../chip/sfr/table';
import type { LcdController, PictureOptions } from '../../../emulator/peripherals/lcd/controller';
import { COLOUR_BITS, type PixelLocation } from '../../../emulator/peripherals/lcd/layout';
import type { Picture } from '../../../emulator/peripherals/lcd/render';
import { deflate, sameBytes, toText } from '../../../host/encodings';
import { LCD, type Band, type LcdFrame, type LcdMessage, type Point } from '../../../protocol/lcd';
import { sfrFieldValue } from '../../debug/expressions/values';
import { HeldInputs } from '../../simulation/session/held-inputs';
import type { Session } from '../../simulation/session/session';
import { Speedometer } from '../../simulation/session/speedometer';
import type { Adapter } from '../core/adapter';
import { pixelWatchName } from '../core/watch-names';
import { perLaunch, servePublisher, type Publisher } from './common/publisher';
import type { Watchpoints } from './watchpoints';

const NO_FRAME_YET =
  'The LCD controller is started, but has not finished its first frame. The eye in the toolbar shows display RAM as it is now.';

const FORMAT_FIELDS = [
  ['LCDMODE0', 'MODE'],
  ['LCDSIZE', 'SEG'],
  ['LCDSIZE', 'COM'],
] as const;

function describeLocation({ address, bit, bits }: PixelLocation): string {
  if (bits % 8 === 0) return addressH(address);
  return `${addressH(address)}, ${bits === 1 ? `bit ${bit}` : `bits ${bit + bits - 1}:${bit}`}`;
}

class LcdPublisher implements Publisher<LcdMessage, LcdFrame> {
  private readonly lcd: LcdController;
  private readonly formatFields: readonly { path: string; field: SfrField; read: () => number }[];
  private options: PictureOptions = {};
  private inspected: Point | undefined;
  private shown: Picture | undefined;
  /** The controller's count of frames when `shown` was made, if only a new frame can change it. */
  private shownAt: number | undefined;

  constructor(
    private readonly session: Session,
    private readonly pen: HeldInputs,
    private readonly speedometer: Speedometer,
    private readonly watchpoints: Watchpoints,
  ) {
    this.lcd = session.machine.peripherals.lcd;
    const facts = new CorrectedChip(session.firmware.corrections);
    this.formatFields = FORMAT_FIELDS.map(([register, name]) => {
      const sfr = facts.sfrNamed(register)!;
      const field = fieldNamed(sfr, name)!;
      return { path: `${register}.${name}`, field, read: sfrFieldValue(session.target, sfr, field).get };
    });
  }

  frame(): LcdFrame {
    const { lcd, session, options, inspected } = this;
    const { format } = lcd;
    const band = this.nextBand();
    const location = inspected && lcd.pixelAddress(inspected.x, inspected.y, options);
    return {
      size: this.shown && { width: this.shown.width, height: this.shown.height },
      band,
      dark: options.live && this.shown ? undefined : this.darkReason(),
      timingProblem: lcd.running ? lcd.timingProblem : undefined,
      facts: format ? [`${format.width} × ${format.height}`, format.mode, `${format.refreshHz.toFixed(1)} Hz`] : [],
      doubt: lcd.running || this.shown ? this.doubt() : undefined,
      speed: this.speedometer.describe(),
      isGrey: format !== undefined && !(format.bitsPerPixel in COLOUR_BITS),
      hasTouchPanel: session.machine.chip.inputs.kinds.includes('touch'),
      pixel: location && {
        ...inspected,
        place: this.describePixel(location),
        colour: this.colourNow(inspected, location),
      },
      watchpoints: this.watchpoints.all.filter(({ pixel }) => pixel),
    };
  }

  receive(message: LcdMessage): void {
    switch (message.kind) {
      case 'options':
        this.options = message;
        this.shownAt = undefined;
        break;
      case 'inspect':
        this.inspected = message.point;
        break;
      case 'touch':
        return this.pen.press('pen', { ...message, down: true }, { kind: 'touch', down: false });
      case 'lift':
        return this.pen.letGo('pen');
      case 'watch':
        return this.watch(message.point);
      case 'unwatch':
        return this.watchpoints.remove(message.label);
    }
  }

  private nextBand(): Band | undefined {
    const { lcd, options, shown } = this;
    const shownAt = this.session.isRunning && !options.live ? lcd.frames : undefined;
    if (shownAt !== undefined && shownAt === this.shownAt) return undefined;
    this.shownAt = shownAt;
    this.shown = lcd.picture(options);
    return this.shown && changedBand(this.shown, shown);
  }

  private doubt(): LcdFrame['doubt'] {
    const doubted = this.formatFields.flatMap(({ path, field, read }) => {
      const value = read();
      const basis = codeOf(field, value)?.basis ?? field.basis;
      return basis === 'documented' ? [] : { code: `${path} = ${value}`, basis };
    });
    if (doubted.length === 0) return undefined;
    return { codes: doubted.map(({ code }) => code), basis: weakestBasis(...doubted.map(({ basis }) => basis)) };
  }

  private darkReason(): string | undefined {
    return this.lcd.darkReason() ?? (this.shown ? undefined : NO_FRAME_YET);
  }

  /** The picture is of the last whole frame, so at a stop display RAM may be ahead of it. */
  private colourNow({ x, y }: Point, { address }: PixelLocation): string | undefined {
    const options = { ...this.options, live: true };
    if (this.session.isRunning || this.lcd.pixelAddress(x, y, options)?.address !== address) return undefined;
    const picture = this.lcd.picture(options);
    const start = 4 * (y * (picture?.width ?? 0) + x);
    return picture && `#${toText(picture.rgba.subarray(start, start + 3), 'hex').toUpperCase()}`;
  }

  private describePixel(location: PixelLocation): string {
    const { address, length, bit, bits } = location;
    const { bus } = this.session.machine.chip;
    let bytes = 0;
    for (let i = 0; i < length; i++) bytes |= bus.peek(address + i, 'lcd') << (8 * i);
    return `${hexH((bytes >>> bit) & (2 ** bits - 1), Math.ceil(bits / 4))} at ${describeLocation(location)}`;
  }

  private watch(pixel: Point): void {
    const location = this.lcd.pixelAddress(pixel.x, pixel.y, this.options);
    if (!location) throw new Error(`the picture has no pixel (${pixel.x}, ${pixel.y})`);
    this.watchpoints.add(pixelWatchName(pixel, location.address, location.length));
  }
}

export function serveLcd(adapter: Adapter, watchpoints: Watchpoints): void {
  const pen = perLaunch(adapter, (session) => new HeldInputs(session));
  const speedometer = perLaunch(adapter, (session) => new Speedometer(session));
  servePublisher(adapter, {
    channel: LCD,
    intervalMs: 14,
    outlivesLaunch: true,
    open({ session }, refresh) {
      const held = pen();
      const stopListening = watchpoints.changed.on(refresh);
      const close = () => {
        stopListening();
        held.letGoOfAll();
      };
      return Object.assign(new LcdPublisher(session, held, speedometer(), watchpoints), { close });
    },
  });
}

/** The lines that differ from those shown. Under SSH or WSL a frame crosses a network, so it is kept small. */
function changedBand({ width, height, rgba }: Picture, shown: Picture | undefined): Band | undefined {
  const lines = (pixels: Uint8Array, from: number, to: number) => pixels.subarray(4 * width * from, 4 * width * to);
  let [top, bottom] = [0, height];
  if (shown?.width === width && shown.height === height) {
    const isSame = (y: number) => sameBytes(lines(rgba, y, y + 1), lines(shown.rgba, y, y + 1));
    while (top < bottom && isSame(top)) top++;
    while (top < bottom && isSame(bottom - 1)) bottom--;
  }
  if (top === bottom) return undefined;
  return { top, deflated: toText(deflate(lines(rgba, top, bottom), 4), 'base64') };
}
