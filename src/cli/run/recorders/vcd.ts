import { warn } from '../../common/report';
import type { Recorder } from './recorder';

export const vcd: Recorder = {
  name: 'vcd',
  description: 'write pins and interrupts as a VCD file, for sigrok, PulseView or GTKWave',
  choices: [
    {
      name: 'signals',
      description:
        'what --vcd holds, such as P90,PC,TA1OUT,INTTA1,spi (default: all that change, but LCD and I2S lines)',
    },
  ],
  async start(session, file, [list]) {
    const { VcdRecording } = await import('../../../../adapter/simulation/signals/vcd-recording');
    const recording = new VcdRecording(session, list);
    return () => {
      if (!recording.writeTo(file)) warn('no pin and no interrupt changed, so the VCD file shows only steady levels');
    };
  },
};
