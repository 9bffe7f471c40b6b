import { lastAtOrBefore } from '../../../../base/collections';
import { hexDigits, hexH } from '../../../../base/hex';
import type { Look, WaveOutline, WordBox } from '../../../../protocol/signals';
import type { DecodedWord } from '../../../simulation/signals/decoders/decoder';
import type { EdgeLog } from '../../../simulation/signals/edges/edge-log';

/** In ticks. Nothing is shown after `to`. */
export interface Viewport {
  readonly from: number;
  readonly to: number;
  readonly ticksPerPixel: number;
}

const LOOKS = ['low', 'high', 'unknown'] as const;
/** Three edges within this many pixels cannot be told apart. */
const BUSY_PIXELS = 3;
const MIN_WORD_PIXELS = 4;
/** Far outside any view, yet small enough to draw. */
const MAX_PIXELS = 1e6;
const ESCAPES: Record<number, string | undefined> = { 0x09: '\\t', 0x0a: '\\n', 0x0d: '\\r', 0x20: '␣' };

function pixelOf({ from, ticksPerPixel }: Viewport, time: number): number {
  return Math.max(Math.round((10 * (time - from)) / ticksPerPixel) / 10, -MAX_PIXELS);
}

/** Its size and its cost depend on the width of the view, not on the number of edges. */
export function outlineOf(log: EdgeLog, viewport: Viewport): WaveOutline {
  const { from, to, ticksPerPixel } = viewport;
  if (to < from) return [];
  const outline: [number, Look][] = [[0, LOOKS[log.levelAt(from)]]];
  const blur = BUSY_PIXELS * ticksPerPixel;
  for (let index = log.indexAt(from) + 1; log.time(index) <= to; index++) {
    if (log.time(index + 2) - log.time(index) < blur) {
      outline.push([pixelOf(viewport, log.time(index)), 'busy']);
      while (log.time(index) < to && log.time(index + 1) - log.time(index) < blur) {
        index = log.indexAt(log.time(index) + blur);
      }
    }
    outline.push([pixelOf(viewport, Math.min(log.time(index), to)), LOOKS[log.level(index)]]);
  }
  return outline;
}

export function textsOf({ kind, value, problem }: DecodedWord, isText = false): string[] {
  if (kind === 'start' || kind === 'stop') return kind === 'start' ? ['Start', 'S'] : ['Stop', 'P'];
  const character = !isText ? undefined : value > 0x20 && value < 0x7f ? String.fromCharCode(value) : ESCAPES[value];
  const [address, reads] = [value >> 1, (value & 1) !== 0];
  const texts =
    kind === 'address'
      ? [`${reads ? 'Read' : 'Write'} ${hexH(address)}`, `${reads ? 'R' : 'W'} ${hexDigits(address)}`]
      : character
        ? [`${character} ${hexH(value)}`, character]
        : [hexH(value), hexDigits(value)];
  return problem ? [`${texts[0]}, ${problem}`, ...texts] : texts;
}

export function boxesOf(words: readonly DecodedWord[], viewport: Viewport, isText?: boolean): WordBox[] {
  const boxes: WordBox[] = [];
  const least = MIN_WORD_PIXELS * viewport.ticksPerPixel;
  const lastBefore = (time: number) => lastAtOrBefore(words, time, ({ start }) => start);
  for (let index = Math.max(lastBefore(viewport.from), 0); words[index]?.start <= viewport.to; index++) {
    const word = words[index];
    const isCrowded = () => words[index + 2]?.end - words[index].start < 3 * least;
    while (words[index].start <= viewport.to && isCrowded())
      index = Math.max(lastBefore(words[index].start + 2 * least), index + 2);
    const { end } = words[index];
    if (end < viewport.from) continue;
    const place = { from: pixelOf(viewport, word.start), to: Math.min(pixelOf(viewport, end), MAX_PIXELS) };
    const look = word.problem ? 'problem' : word.start === word.end ? 'mark' : undefined;
    boxes.push(word === words[index] ? { ...place, texts: textsOf(word, isText), look } : { ...place, texts: [] });
  }
  return boxes;
}
