import { STEP_TITLES, type DownloadEvent } from '../../../toolchain/flasher/common/events';
import { spanOf } from '../../../toolchain/flasher/common/spans';

const BAR_CELLS = 24;
const MAX_RANGES_SHOWN = 12;
const REDRAW_MS = 80;
/** Where the bar cannot be redrawn, it gets a line of its own this often. */
const LOGGED_EVERY_MS = 5000;
const CLEAR_LINE = '\r\x1b[K';

type Progress = Extract<DownloadEvent, { kind: 'progress' }>;

export function progressLine({ step, done, total, secondsLeft }: Progress): string {
  const share = total > 0 ? done / total : 1;
  const cells = Math.floor(BAR_CELLS * share);
  const clock = (seconds: number) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  const left = secondsLeft && done < total ? `, ${clock(secondsLeft)} left` : '';
  return `${STEP_TITLES[step]} [${'#'.repeat(cells).padEnd(BAR_CELLS, '-')}] ${Math.floor(100 * share)}%${left}`;
}

/** Shows a job on stderr, and its outcome on stdout unless that is taken. Failures are left to the caller. */
export class Display {
  private hasBar = false;
  private drawnAtMs = performance.now();

  constructor(
    private readonly verbose: boolean,
    private readonly isStdoutTaken = false,
  ) {}

  readonly show = (event: DownloadEvent): void => {
    switch (event.kind) {
      case 'plan':
        for (const { address, length, memory, holds } of event.ranges.slice(0, MAX_RANGES_SHOWN)) {
          this.line(
            `${spanOf(address, length)}  ${memory}, ${length} bytes${holds === 'program' ? '' : ` (${holds})`}`,
          );
        }
        if (event.ranges.length > MAX_RANGES_SHOWN)
          this.line(`and ${event.ranges.length - MAX_RANGES_SHOWN} more ranges`);
        for (const warning of event.warnings) this.line(`warning: ${warning}`);
        break;
      case 'step':
        this.redraw(`${STEP_TITLES[event.step]}...`);
        break;
      case 'progress':
        this.progress(event);
        break;
      case 'log':
        if (this.verbose)
          this.line(
            `${String(event.ms).padStart(7)} ms ${event.direction === 'sent' ? '>' : '<'} ${event.text}: ${event.hex}`,
          );
        break;
      case 'info':
      case 'warning':
        this.line(event.kind === 'info' ? event.message : `warning: ${event.message}`);
        break;
      case 'done':
        this.clear();
        console[this.isStdoutTaken ? 'error' : 'log']('%s', `${event.message} (${event.seconds.toFixed(1)} s)`);
        break;
      case 'failed':
        this.clear();
    }
  };

  clear(): void {
    if (this.hasBar) process.stderr.write(CLEAR_LINE);
    this.hasBar = false;
  }

  private progress(event: Progress): void {
    const { isTTY } = process.stderr;
    if (event.done < event.total && performance.now() - this.drawnAtMs < (isTTY ? REDRAW_MS : LOGGED_EVERY_MS)) return;
    this.drawnAtMs = performance.now();
    if (isTTY) this.redraw(progressLine(event));
    else this.line(progressLine(event));
  }

  private redraw(text: string): void {
    const { isTTY, columns } = process.stderr;
    if (!isTTY) return;
    process.stderr.write(CLEAR_LINE + text.slice(0, (columns || Infinity) - 1));
    this.hasBar = true;
  }

  private line(text: string): void {
    this.clear();
    console.error('%s', text);
  }
}
