import type { Machine } from '../../../../emulator/machine';
import type { Picture } from '../../../../emulator/peripherals/lcd/render';
import { warn } from '../../common/report';
import type { Recorder } from './recorder';

const BLANK_SIZE = { width: 320, height: 240 };

/** The last frame. A program that has ended, or has had no time for a frame, gets the one that would come next. */
function pictureOf({ peripherals: { lcd }, isFinallyHalted }: Machine): Picture {
  const last = lcd.picture();
  const next = lcd.running && (isFinallyHalted || !last) ? lcd.picture({ live: true }) : undefined;
  const { width, height } = BLANK_SIZE;
  return next ?? last ?? { width, height, rgba: Buffer.alloc(4 * width * height, Uint8Array.of(0, 0, 0, 255)) };
}

export const screenshot: Recorder = {
  name: 'screenshot',
  description: 'write the LCD picture at the end as a PNG file',
  async start({ machine }, file) {
    const { encodePng } = await import('../../../../host/png');
    return () => {
      const reason = machine.peripherals.lcd.darkReason();
      if (reason) warn(`the screen is dark. ${reason}`);
      file.write(encodePng(pictureOf(machine)));
    };
  },
};
