import path from 'node:path';
import { BuildError, errorText, formatDiagnostic, InputError } from '../../base/diagnostics';
import type { DownloadEvent, DownloadFailure, EraseQuestion, Link } from '../../toolchain/flasher/common/events';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import { planDownload } from '../../toolchain/flasher/plan/plan';
import { NoAddressError } from '../../toolchain/images/load-image';
import { flashDevice, listPorts, type PortInfo } from './flash-device';
import { loadForFlash } from './flash-files';

interface Subject {
  readonly program: string;
  readonly loadAddress?: number;
  readonly loader: boolean;
}

/** What an editor asks of the flasher. Each runs in a process of its own, which alone loads the native modules. */
export type FlashJob =
  | { readonly kind: 'ports' }
  | (Subject & { readonly kind: 'plan'; readonly link: Link })
  | (Subject & { readonly kind: 'flash'; readonly port: string; readonly baud: number; readonly crystalHz?: number });

/** What may follow a `flash` job. */
export type FlashControl = { readonly kind: 'answer'; readonly isYes: boolean } | { readonly kind: 'cancel' };

export type FlashReport =
  | DownloadEvent
  | ({ readonly kind: 'question' } & EraseQuestion)
  | { readonly kind: 'ports'; readonly ports: readonly PortInfo[]; readonly problems: readonly string[] };

const MAX_ERRORS_SHOWN = 5;

function failureOf(error: unknown): DownloadFailure {
  if (error instanceof DownloadError) return error.failure;
  if (error instanceof BuildError) {
    const errors = error.diagnostics.filter(({ severity }) => severity === 'error').slice(0, MAX_ERRORS_SHOWN);
    const checks = errors.map((one) => formatDiagnostic({ ...one, file: path.basename(one.file) }));
    return { code: 'bad-image', message: 'the program does not assemble', checks };
  }
  if (error instanceof NoAddressError) {
    return { code: 'bad-image', message: 'a raw binary does not say where it starts: type its address', checks: [] };
  }
  const message = errorText(error);
  const file = error instanceof InputError ? error.place?.file : undefined;
  return { code: 'bad-image', message, checks: file === undefined ? [] : [`Check ${file}.`] };
}

/** Does one job. A plan ends with `plan` or `failed`, and a download with `done` or `failed`. */
export class FlashJobRunner {
  private readonly cancellation = new AbortController();
  private answer: (isYes: boolean) => void = () => {};

  constructor(private readonly report: (report: FlashReport) => void) {}

  control(message: FlashControl): void {
    if (message.kind === 'cancel') this.cancellation.abort();
    this.answer(message.kind === 'answer' && message.isYes);
  }

  async run(job: FlashJob): Promise<void> {
    try {
      if (job.kind === 'ports') return this.report({ kind: 'ports', ...(await listPorts()) });
      const { image: program } = loadForFlash(job.program, { loadAddress: job.loadAddress });
      if (job.kind === 'plan') return this.report({ kind: 'plan', ...planDownload(program, job.link, job) });
      await flashDevice(program, {
        ...job,
        signal: this.cancellation.signal,
        onEvent: (event) => event.kind !== 'failed' && this.report(event),
        confirm: (question) => {
          this.report({ kind: 'question', ...question });
          return new Promise((resolve) => (this.answer = resolve));
        },
      });
    } catch (error) {
      this.report({ kind: 'failed', ...failureOf(error) });
    }
  }
}
