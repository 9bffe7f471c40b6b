import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { checked, finiteNumber, functionSchema, shown } from './arguments';
import { meterBrightness, type BrightnessMeter } from './brightness';
import type { PartRunner } from './part-runner';

/** Something that a part shows in the Board panel. `read` changes nothing, and never throws. */
export type Widget = { readonly label: string; readonly note?: string } & (
  | { readonly kind: 'readout'; read(): string }
  | ({ readonly kind: 'slider'; read(): number } & Omit<Required<SliderSettings>, 'get' | 'set'>)
  | { readonly kind: 'button'; readonly toggle: boolean; readonly key?: readonly [number, number]; read(): boolean }
  | { readonly kind: 'light'; readonly colour: string; read(): number; meter?(): BrightnessMeter }
  | { readonly kind: 'text'; readonly columns: number; read(): string[] }
  /** Red, green and blue for each pixel. */
  | { readonly kind: 'pixels'; readonly width: number; readonly height: number; read(): Uint8Array }
);

const MAX_READOUT_CHARACTERS = 200;
const LIT_PIXEL = 0xe8f4ff;

export const colourSchema = z.enum(['red', 'green', 'yellow', 'blue', 'white']).default('red');

export const sliderSchema = z
  .strictObject({
    min: z.number(),
    max: z.number(),
    step: z.number().positive().optional(),
    unit: z.string().default(''),
    get: functionSchema,
    set: functionSchema,
  })
  .refine(({ min, max }) => min < max, 'min must be less than max');
type SliderSettings = z.output<typeof sliderSchema>;

const keyIndex = z.int().min(0).max(255);

export const buttonSchema = z.strictObject({
  toggle: z.boolean().default(false),
  key: z.tuple([keyIndex, keyIndex]).optional(),
  note: z.string().optional(),
  get: functionSchema,
  set: functionSchema,
});

const lightSchema = z.strictObject({ colour: colourSchema, get: functionSchema });
const pinLightSchema = z.strictObject({ colour: colourSchema, pin: pinSchema, activeLow: z.boolean().default(false) });
const textSchema = z.strictObject({
  columns: z.int().min(1).max(132),
  rows: z.int().min(1).max(50),
  text: functionSchema,
});
const pixelsSchema = z.strictObject({
  width: z.int().min(1).max(320),
  height: z.int().min(1).max(240),
  pixel: functionSchema,
});

const has = (object: unknown, key: string) => typeof object === 'object' && object !== null && key in object;

export function readoutWidget(runner: PartRunner, label: string, value: unknown): Widget {
  const get = checked('board.readout', functionSchema, value);
  const read = runner.viewer<void, string>(() => String(get()).slice(0, MAX_READOUT_CHARACTERS), '?');
  return { kind: 'readout', label, read };
}

export function sliderWidget(runner: PartRunner, label: string, settings: SliderSettings): Widget {
  const { min, max, step = Number(((max - min) / 100).toPrecision(6)), unit, get } = settings;
  const read = runner.viewer<void, number>(() => finiteNumber(get(), `the slider "${label}"`), min);
  return { kind: 'slider', label, min, max, step, unit, read };
}

export function buttonWidget(runner: PartRunner, label: string, settings: z.output<typeof buttonSchema>): Widget {
  const { toggle, key, note, get } = settings;
  return { kind: 'button', label, note, toggle, key, read: runner.viewer<void, boolean>(() => Boolean(get()), false) };
}

export function lightWidget(runner: PartRunner, label: string, light: unknown): Widget {
  if (!has(light, 'pin')) {
    const { colour, get } = checked('board.light', lightSchema, light);
    const read = runner.viewer<void, number>(() => Math.min(Math.max(Number(get()) || 0, 0), 1), 0);
    return { kind: 'light', label, colour, read };
  }
  const { colour, pin: name, activeLow } = checked('board.light', pinLightSchema, light);
  const pin = runner.context.peripherals.ports.pin(name);
  const meter = () => meterBrightness(pin, activeLow, runner.context);
  return { kind: 'light', label, note: name, colour, read: () => Number(pin.level !== activeLow), meter };
}

function colourOf(pixel: unknown): number {
  if (typeof pixel !== 'string') return pixel ? LIT_PIXEL : 0;
  if (!/^#[\da-f]{6}$/i.test(pixel)) throw new Error(`expected a colour as "#RRGGBB", but got ${shown(pixel)}`);
  return parseInt(pixel.slice(1), 16);
}

function pixelsWidget(runner: PartRunner, label: string, display: unknown): Widget {
  const { width, height, ...handlers } = checked('board.display', pixelsSchema, display);
  const pixel = handlers.pixel as (x: number, y: number) => unknown;
  const draw = () => {
    const rgb = new Uint8Array(3 * width * height);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const colour = colourOf(pixel(x, y));
        rgb[at++] = colour >> 16;
        rgb[at++] = colour >> 8;
        rgb[at++] = colour;
      }
    }
    return rgb;
  };
  const read = runner.viewer<void, Uint8Array>(draw, new Uint8Array(3 * width * height));
  return { kind: 'pixels', label, width, height, read };
}

export function displayWidget(runner: PartRunner, label: string, display: unknown): Widget {
  if (has(display, 'pixel') || has(display, 'width')) return pixelsWidget(runner, label, display);
  const { columns, rows, ...handlers } = checked('board.display', textSchema, display);
  const text = handlers.text as (row: number) => unknown;
  const rowOf = (row: number) => {
    const given = text(row) ?? '';
    if (typeof given !== 'string') throw new Error(`expected the text of a row, but got ${shown(given)}`);
    return [...given.replace(/\p{Cc}/gu, ' ')].slice(0, columns).join('');
  };
  const allRows = (textOf: (row: number) => string) => Array.from({ length: rows }, (_, row) => textOf(row));
  const read = runner.viewer<void, string[]>(
    () => allRows(rowOf),
    allRows(() => ''),
  );
  return { kind: 'text', label, columns, read };
}
