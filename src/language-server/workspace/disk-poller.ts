import type { FileSystem } from '../../../base/files';

const INTERVAL_MS = 1000;
/** With many files or a slow disk it looks less often: this many times its cost apart. */
const REST_PER_COST = 100;

/** Notices changes to the files of the open programs. Not every client watches the disk, and none beyond its workspace. */
export class DiskPoller {
  private stamps = new Map<string, string | undefined>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly disk: FileSystem,
    private readonly onChange: (paths: string[]) => void,
  ) {}

  watch(paths: readonly string[]): void {
    const { stamps, disk } = this;
    if (!disk.stampOf) return;
    this.stamps = new Map(paths.map((path) => [path, stamps.has(path) ? stamps.get(path) : disk.stampOf!(path)]));
    if (!this.timer) this.schedule(INTERVAL_MS);
  }

  private schedule(ms: number): void {
    this.timer = this.stamps.size > 0 ? setTimeout(() => this.poll(), ms).unref() : undefined;
  }

  private poll(): void {
    const began = performance.now();
    const before = this.stamps;
    this.stamps = new Map([...before.keys()].map((path) => [path, this.disk.stampOf!(path)]));
    const changed = [...before.keys()].filter((path) => before.get(path) !== this.stamps.get(path));
    this.schedule(Math.max(INTERVAL_MS, REST_PER_COST * (performance.now() - began)));
    if (changed.length > 0) this.onChange(changed);
  }
}
