import { Mixer } from '../../../../emulator/board/sound-mixer';
import { warn } from '../../common/report';
import type { Recorder } from './recorder';

const RATE = 48_000;
const CHANNELS = 2;
const SAMPLE_BYTES = 2;
const FRAME_BYTES = SAMPLE_BYTES * CHANNELS;
const PCM = 1;
const FORMAT_CHUNK_BYTES = 16;
const HEADER_BYTES = 44;
/** The format counts bytes in 32 bits. */
const MAX_HOURS = 6;
const MAX_SECONDS = MAX_HOURS * 3600;

function header(dataBytes: number): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  bytes.write('RIFF', 0);
  bytes.writeUInt32LE(HEADER_BYTES - 8 + dataBytes, 4);
  bytes.write('WAVEfmt ', 8);
  bytes.writeUInt32LE(FORMAT_CHUNK_BYTES, 16);
  bytes.writeUInt16LE(PCM, 20);
  bytes.writeUInt16LE(CHANNELS, 22);
  bytes.writeUInt32LE(RATE, 24);
  bytes.writeUInt32LE(RATE * FRAME_BYTES, 28);
  bytes.writeUInt16LE(FRAME_BYTES, 32);
  bytes.writeUInt16LE(8 * SAMPLE_BYTES, 34);
  bytes.write('data', 36);
  bytes.writeUInt32LE(dataBytes, 40);
  return bytes;
}

export const wav: Recorder = {
  name: 'wav',
  description: 'write the sound of the speaker and the I2S DAC as a WAV file',
  start(session, file) {
    const { scheduler } = session.machine.chip;
    const end = scheduler.seconds + MAX_SECONDS;
    const mixer = new Mixer(RATE, scheduler.seconds);
    let rendered = scheduler.seconds;
    // A pipe cannot have its header mended, so that claims the most until then.
    file.write(header(MAX_SECONDS * RATE * FRAME_BYTES));
    session.output.on((output) => rendered < end && mixer.add(output));
    session.sliced.on(() => {
      // A second at a time: a slice of a sleeping program can span hours.
      for (const now = Math.min(scheduler.seconds, end); rendered < now;) {
        rendered = Math.min(rendered + 1, now);
        file.write(new Uint8Array(mixer.render(rendered).buffer));
      }
    });
    return Promise.resolve(() => {
      if (scheduler.seconds > end) warn(`a WAV file holds only the first ${MAX_HOURS} hours`);
      file.rewriteStart(header(file.length - HEADER_BYTES));
    });
  },
};
