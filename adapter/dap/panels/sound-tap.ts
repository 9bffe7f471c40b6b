import type { Unsubscribe } from '../../../base/emitter';
import { formatHz } from '../../../base/units';
import { Speaker } from '../../../emulator/board/parts/speaker';
import { Mixer } from '../../../emulator/board/sound-mixer';
import { toText } from '../../../host/encodings';
import type { SoundClip } from '../../../protocol/board';
import type { Session } from '../../simulation/session/session';

const SAMPLE_RATE = 48_000;
/** Sound that has waited for longer is dropped. */
const MAX_WAIT_SECONDS = 0.25;

/** Listens to the board's speakers and converters, in a replay of the past as well. */
export class SoundTap {
  private readonly undo: Unsubscribe[];
  /** Made again after the machine has jumped in time. */
  private mixer: Mixer | undefined;
  private stream: { hz: number; until: number } | undefined;

  constructor(private readonly session: Session) {
    const { output, registry, scheduler } = session.machine.chip;
    this.undo = [
      output.on((sound) => {
        this.mixer?.add(sound);
        if (sound.kind !== 'samples') return;
        this.stream = { hz: sound.hz, until: sound.seconds + sound.samples.length / 2 / sound.hz };
      }),
      registry.restored.on(() => (this.mixer = this.stream = undefined)),
      session.sliced.on(() => this.mixer?.skipTo(scheduler.seconds - MAX_WAIT_SECONDS)),
    ];
  }

  get playing(): string | undefined {
    const { board, chip } = this.session.machine;
    const tones = [...board.all(Speaker).values()].filter(({ hz }) => hz > 0);
    const sounds = tones.map(({ hz }) => `${formatHz(Math.round(hz))} tone`);
    if (this.stream && chip.scheduler.seconds < this.stream.until + MAX_WAIT_SECONDS) {
      sounds.push(`I2S at ${formatHz(this.stream.hz)}`);
    }
    return sounds.join(', ') || undefined;
  }

  /** The sound since the last call; nothing for silence. */
  take(): SoundClip | undefined {
    const end = Math.floor(this.session.machine.chip.scheduler.seconds * SAMPLE_RATE);
    const samples = (this.mixer ??= this.startMixer(end / SAMPLE_RATE)).render(end / SAMPLE_RATE);
    if (samples.every((sample) => sample === 0)) return undefined;
    const seconds = (end - samples.length / 2) / SAMPLE_RATE;
    return { sampleRate: SAMPLE_RATE, seconds, pcm: toText(samples, 'base64') };
  }

  close(): void {
    for (const undo of this.undo) undo();
  }

  private startMixer(seconds: number): Mixer {
    const mixer = new Mixer(SAMPLE_RATE, seconds);
    for (const [source, { hz, volume }] of this.session.machine.board.all(Speaker)) {
      mixer.add({ kind: 'tone', source, seconds, hz, volume });
    }
    return mixer;
  }
}
