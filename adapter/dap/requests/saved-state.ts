import * as z from 'zod';
import { writeFile } from '../../../host/files/streamed-file';
import { saveState } from '../../simulation/saved-state/saved-state';
import type { Adapter } from '../core/adapter';

export function serveSavedState(adapter: Adapter): void {
  adapter.handle('tlcs900.saveState', z.object({ path: z.string().min(1) }), ({ path }) => {
    adapter.refuseWhileGoingBack();
    const bytes = saveState(adapter.launch);
    writeFile(path, bytes);
    return { bytes: bytes.length };
  });
}
