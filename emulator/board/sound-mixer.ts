import type { Output, Sound } from '../core/io';

const FULL_SCALE = 32767;
/** Keeps rounding in times from moving a sample to its neighbour's place. */
const TOLERANCE = 1e-4;

/** Turns the machine's sound outputs into 16-bit stereo PCM. The result does not depend on how the time is sliced. */
export class Mixer {
  /** By source, in order of time: the sound that is playing and those to come. */
  private readonly queues = new Map<string, Sound[]>();
  /** The next frame to render, counted from emulated time 0. */
  private position: number;

  constructor(
    readonly sampleRate: number,
    fromSeconds = 0,
  ) {
    this.position = this.frameAt(fromSeconds);
  }

  /** Takes any output, and keeps those that are sound. */
  add(output: Output): void {
    if (output.kind !== 'tone' && output.kind !== 'samples') return;
    let queue = this.queues.get(output.source);
    if (!queue) this.queues.set(output.source, (queue = []));
    while (queue.length > 0 && queue[queue.length - 1].seconds >= output.seconds) queue.pop();
    queue.push(output);
  }

  /** Left and right in turn, from where the last call ended up to an emulated time that the machine has reached. */
  render(untilSeconds: number): Int16Array {
    const start = this.position;
    const end = Math.max(this.frameAt(untilSeconds), start);
    const mix = new Float32Array(2 * (end - start));
    for (const queue of this.queues.values()) {
      queue.forEach((sound, index) => {
        const from = Math.max(this.frameAt(sound.seconds), start);
        const to = Math.min(this.frameAt(queue.at(index + 1)?.seconds ?? Infinity), end);
        if (from < to) this.play(sound, mix.subarray(2 * (from - start), 2 * (to - start)), from);
      });
    }
    this.skipTo(untilSeconds);
    return Int16Array.from(mix, (value) => Math.round(Math.min(Math.max(value, -FULL_SCALE - 1), FULL_SCALE)));
  }

  /** Moves on without rendering, for a listener that has fallen behind. */
  skipTo(seconds: number): void {
    this.position = Math.max(this.frameAt(seconds), this.position);
    for (const queue of this.queues.values()) {
      const begun = queue.filter((sound) => this.frameAt(sound.seconds) <= this.position).length;
      queue.splice(0, Math.max(begun - 1, 0));
    }
  }

  private frameAt(seconds: number): number {
    return Math.ceil(seconds * this.sampleRate - TOLERANCE);
  }

  /** Samples are held, as a plain DAC holds them; a square wave is averaged over each frame, which tames aliasing. */
  private play(sound: Sound, mix: Float32Array, firstFrame: number): void {
    const step = sound.hz / this.sampleRate;
    const origin = sound.seconds * this.sampleRate;
    if (step === 0) return;
    for (let at = 0, frame = firstFrame; at < mix.length; at += 2, frame++) {
      const phase = (frame - origin) * step;
      if (sound.kind === 'tone') {
        const level = (sound.volume * FULL_SCALE * (triangle(phase + step) - triangle(phase))) / step;
        mix[at] += level;
        mix[at + 1] += level;
      } else {
        const index = 2 * Math.max(Math.floor(phase + TOLERANCE * step), 0);
        if (index >= sound.samples.length) return;
        mix[at] += sound.samples[index];
        mix[at + 1] += sound.samples[index + 1];
      }
    }
  }
}

/** The integral of a square wave of period 1. */
function triangle(phase: number): number {
  return Math.abs(phase - Math.round(phase));
}
