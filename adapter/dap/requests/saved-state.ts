import * as z from 'zod';
import { saveState } from '../../engine/saved-state/saved-state';
import { writeFile } from '../../host/write-file';
import type { Adapter } from '../adapter';

export function serveSavedState(adapter: Adapter): void {
  adapter.handle('tlcs900.saveState', z.object({ path: z.string().min(1) }), ({ path }) => {
    adapter.refuseWhileGoingBack();
    const bytes = saveState(adapter.launch, adapter.files);
    writeFile(path, bytes);
    return { bytes: bytes.length };
  });
}
