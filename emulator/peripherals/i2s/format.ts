import type { Setting } from '../../../chip/sfr/settings';
import type { Field } from '../../bus/sfr/field';

/** How the words of the FIFO become frames on the wire. Lengths are in bit clocks. */
export interface I2sFormat {
  readonly frameBits: number;
  readonly sampleBits: number;
  readonly channels: number;
  readonly justification: Setting<'justification'> | 'reserved';
  readonly lsbFirst: boolean;
}

const WORD_BITS = 32;

/** `field` takes a name without the channel's number. */
export function readFormat(field: (name: string) => Field): I2sFormat {
  const divisor = field('WS');
  return {
    frameBits: divisor.value || 2 ** divisor.facts.width,
    sampleBits: field('BIT').setting('bits')!,
    channels: field('FSEL').setting('channels')!,
    justification: field('DTFMT').setting('justification') ?? 'reserved',
    lsbFirst: field('DIR').setting('bit order') === 'LSB first',
  };
}

export function framesPerWord({ sampleBits, channels }: I2sFormat): number {
  return WORD_BITS / (sampleBits * channels);
}

/** Signed. Unverified: samples go in the order of their addresses, left before right. */
function sampleOf(word: number, index: number, sampleBits: number): number {
  return (word << (WORD_BITS - sampleBits * (index + 1))) >> (WORD_BITS - sampleBits);
}

/** Left and right in turn, scaled to 16 bits. A monaural sample is both. */
export function stereoSamples(words: readonly number[], { sampleBits, channels }: I2sFormat): number[] {
  const samples: number[] = [];
  for (const word of words) {
    for (let index = 0; index < WORD_BITS / sampleBits; index++) {
      const sample = sampleOf(word, index, sampleBits) << (16 - sampleBits);
      samples.push(sample);
      if (channels === 1) samples.push(sample);
    }
  }
  return samples;
}

/** Of an odd frame, the right slot has the extra bit clock. */
export function leftSlotBits({ frameBits }: I2sFormat): number {
  return frameBits >> 1;
}

/** The data line, so many bit clocks after a word's first frame began (p.501). Unverified: it is low between samples. */
export function dataBit(word: number, bitClock: number, format: I2sFormat): boolean {
  const { frameBits, sampleBits, channels, justification, lsbFirst } = format;
  const left = leftSlotBits(format);
  const inFrame = bitClock % frameBits;
  const slot = inFrame < left ? 0 : 1;
  let delay = justification === 'I2S' ? 1 : 0;
  if (justification === 'right-justified') delay = (slot === 0 ? left : frameBits - left) - sampleBits;
  const position = inFrame - slot * left - delay;
  if (slot >= channels || position < 0 || position >= sampleBits) return false;
  const sample = sampleOf(word, Math.floor(bitClock / frameBits) * channels + slot, sampleBits);
  return ((sample >> (lsbFirst ? position : sampleBits - 1 - position)) & 1) === 1;
}
