import type { SoundClip } from '../../protocol/board';
import { bytesOf } from '../common/widgets';

/** Clips are played this long after they arrive, so that the next is there in time. */
const DELAY_SECONDS = 0.1;
const MAX_DELAY_SECONDS = 0.4;
const FULL_SCALE = 32768;

/** Plays clips through Web Audio, each at its place in emulated time. */
export class Player {
  private context: AudioContext | undefined;
  /** The context's time less emulated time. */
  private offset = -Infinity;

  constructor(private readonly changed: () => void) {}

  /** The browser wants a click before it makes a sound. */
  get isBlocked(): boolean {
    return this.context?.state === 'suspended' && !navigator.userActivation.hasBeenActive;
  }

  play({ sampleRate, seconds, pcm }: SoundClip): void {
    const context = (this.context ??= Object.assign(new AudioContext({ sampleRate }), { onstatechange: this.changed }));
    if (context.state !== 'running') return this.unblock();
    const samples = new Int16Array(bytesOf(pcm).buffer);
    const buffer = context.createBuffer(2, samples.length / 2, sampleRate);
    for (const channel of [0, 1]) {
      const levels = buffer.getChannelData(channel);
      for (let i = 0; i < levels.length; i++) levels[i] = samples[2 * i + channel] / FULL_SCALE;
    }
    const delay = seconds + this.offset - context.currentTime;
    if (delay < 0 || delay > MAX_DELAY_SECONDS) {
      // On a whole sample, or each joint would click.
      this.offset = Math.round((context.currentTime + DELAY_SECONDS - seconds) * sampleRate) / sampleRate;
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(seconds + this.offset);
  }

  unblock(): void {
    void this.context?.resume();
  }

  /** Also silences what is waiting. */
  stop(): void {
    void this.context?.close();
    this.context = undefined;
    this.offset = -Infinity;
  }
}
