import * as z from 'zod';
import { nextTurn } from '../../../host/timers';
import { STEP_TITLES, type DownloadEvent } from '../../../toolchain/flasher/common/events';
import type { EmulatedDownload } from '../../simulation/launch/emulated-download';
import { closeImages } from '../../simulation/launch/launch';
import type { Adapter } from '../core/adapter';

const SLICE_MS = 25;
const PROGRESS_ID = 'download';

/** Downloads into the emulator: `tlcs900.download` events tell how one goes, and the client's progress bar follows. */
export class Downloads {
  private current: EmulatedDownload | undefined;
  private showsBar = false;
  private readonly events: DownloadEvent[] = [];

  constructor(private readonly adapter: Adapter) {
    adapter.capabilities.supportsCancelRequest = true;
    adapter.handle('tlcs900.cancelDownload', z.object({}), () => this.cancel());
    adapter.handle('cancel', z.object({ progressId: z.string().optional() }), ({ progressId }) => {
      if (progressId === PROGRESS_ID) this.cancel();
    });
  }

  cancel(): void {
    this.current?.cancel();
    this.current = undefined;
    this.flush();
  }

  /** In slices, so that requests are answered meanwhile. Rejects with `DownloadError`. */
  async run(download: EmulatedDownload): Promise<void> {
    this.current = download;
    this.listen(download);
    this.showsBar = true;
    this.progress('progressStart', { title: 'Boot download', cancellable: true });
    try {
      for (let isOver = false; !isOver; this.flush()) {
        await nextTurn();
        for (const end = performance.now() + SLICE_MS; !isOver && performance.now() < end;) isOver = download.advance();
      }
    } catch (error) {
      closeImages(download.machine);
      throw error;
    } finally {
      if (this.current === download) this.current = undefined;
      this.showsBar = false;
      this.flush();
      this.progress('progressEnd', {});
    }
  }

  /** Within the session that has just been launched. */
  follow(download: EmulatedDownload): void {
    const { session } = this.adapter;
    this.current = download;
    this.listen(download);
    download.follow(session);
    session.sliced.on(() => this.flush());
  }

  private listen(download: EmulatedDownload): void {
    const { adapter } = this;
    const warn = (warning: string) => adapter.print(`Warning: ${warning}.\n`);
    download.events.on((event) => {
      this.events.push(event);
      if (event.kind === 'done') adapter.print(`${event.message}.\n`);
      if (event.kind === 'failed') adapter.print(`The download failed: ${event.message}.\n`, 'stderr');
      if (event.kind === 'plan') event.warnings.forEach(warn);
      if (event.kind === 'warning') warn(event.message);
    });
  }

  private flush(): void {
    const events = this.events.splice(0);
    if (events.length > 0) this.adapter.event('tlcs900.download', { events });
    const last = events.findLast((event) => event.kind === 'progress');
    if (!last || !this.showsBar) return;
    this.progress('progressUpdate', { message: STEP_TITLES[last.step], percentage: (100 * last.done) / last.total });
  }

  private progress(event: string, body: object): void {
    if (this.adapter.client.features.supportsProgressReporting)
      this.adapter.event(event, { progressId: PROGRESS_ID, ...body });
  }
}
