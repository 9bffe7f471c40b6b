import * as z from 'zod';
import { pathParts } from '../../../base/find-file';
import type { Adapter } from '../core/adapter';

/** The body of the event `tlcs900.sourceChanged`: the running program is older than this file. */
export interface SourceChanged {
  readonly path: string;
}

/** With `tlcs900.sourceText`, a client tells of unsaved text. Without a text, the file is as on the disk again. */
export function serveSourceEdits(adapter: Adapter): void {
  const { edits } = adapter.client;
  edits.found.on((path) => {
    // A saved state is never built again, so a restart would change nothing.
    if (adapter.current?.sources) return;
    const name = pathParts(path).at(-1);
    adapter.print(
      `${name} has changed since it was built. Lines follow the edits, but the old code runs until a restart.\n`,
    );
    adapter.event('tlcs900.sourceChanged', { path } satisfies SourceChanged);
  });
  adapter.handle(
    'tlcs900.sourceText',
    z.object({ path: z.string(), text: z.string().optional() }),
    ({ path, text }) => {
      edits.setOpenText(path, text);
      edits.check(path);
    },
  );
}
