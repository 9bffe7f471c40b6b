import * as z from 'zod';
import { fromText } from '../../../host/encodings';
import type { Adapter } from '../core/adapter';

const MAX_CHARACTERS = 2 ** 20;

/** What is typed goes in here. What the firmware sends is in the `output` events of the category `stdout`. */
export function serveSerial(adapter: Adapter): void {
  adapter.handle('tlcs900.serial.send', z.object({ text: z.string().max(MAX_CHARACTERS) }), ({ text }) => {
    adapter.session.input({ kind: 'uart', bytes: [...fromText(text, 'utf8')], whenReady: true });
  });
}
