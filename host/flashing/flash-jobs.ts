import path from 'node:path';
import { BuildError, errorText, formatDiagnostic, InputError } from '../../base/diagnostics';
import type { DownloadEvent, DownloadFailure, EraseQuestion, Link } from '../../toolchain/flasher/common/events';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import { planDownload } from '../../toolchain/flasher/plan/plan';
import { probe } from '../../toolchain/flasher/probe';
import { describeFindings } from '../../toolchain/flasher/probe/findings';
import { readFlash } from '../../toolchain/flasher/read';
import { NoAddressError } from '../../toolchain/images/load-image';
import {
  flashDevice,
  listPorts,
  monitorDevice,
  onPort,
  type Monitor,
  type PortInfo,
  type PortOptions,
} from './flash-device';
import { loadForFlash, saverFor } from './flash-files';
import { addFindings, correctionsAt, projectFileFor } from './project-corrections';

interface Subject {
  readonly program: string;
  readonly loadAddress?: number;
  readonly loader: boolean;
}

interface Connection {
  readonly port: string;
  readonly baud: number;
  readonly crystalHz?: number;
}

interface Question {
  readonly text: string;
  readonly about: 'write' | 'erase' | 'corrections';
}

/** What an editor asks of the flasher. Each runs in a process of its own, which alone loads the native modules. */
export type FlashJob =
  | { readonly kind: 'ports'; readonly remoteName?: string }
  | (Subject & { readonly kind: 'plan'; readonly link: Link })
  | (Subject & Connection & { readonly kind: 'flash'; readonly monitorBaud?: number })
  /** `place` is a file or folder of the project. */
  | (Connection & { readonly kind: 'backup'; readonly place: string; readonly file: string })
  | (Connection & { readonly kind: 'probe'; readonly place: string })
  | (Connection & { readonly kind: 'monitor' });

/** What may follow a job. With a `backup`, the whole flash is saved in that file before it is changed. */
export type FlashControl =
  | { readonly kind: 'answer'; readonly isYes: boolean; readonly backup?: string }
  | { readonly kind: 'send'; readonly text: string }
  | { readonly kind: 'cancel' };

export type FlashReport =
  | DownloadEvent
  | ({ readonly kind: 'question' } & Question)
  | { readonly kind: 'findings'; readonly lines: readonly string[] }
  /** The port is now the terminal's, until the job is cancelled. */
  | { readonly kind: 'connected' }
  | { readonly kind: 'serial'; readonly text: string }
  | { readonly kind: 'ports'; readonly ports: readonly PortInfo[]; readonly problems: readonly string[] };

type Reply = Omit<FlashControl & { kind: 'answer' }, 'kind'>;

const MAX_ERRORS_SHOWN = 5;

function failureOf(error: unknown): DownloadFailure {
  if (error instanceof DownloadError) return error.failure;
  if (error instanceof BuildError) {
    const errors = error.diagnostics.filter(({ severity }) => severity === 'error').slice(0, MAX_ERRORS_SHOWN);
    const checks = errors.map((one) => formatDiagnostic({ ...one, file: path.basename(one.file) }));
    return {
      code: 'bad-image',
      message: errors.some(({ file }) => /\.[ch]$/i.test(file))
        ? 'the program does not compile'
        : 'the program does not assemble',
      checks,
    };
  }
  if (error instanceof NoAddressError) {
    return { code: 'bad-image', message: 'a raw binary does not say where it starts: type its address', checks: [] };
  }
  const message = errorText(error);
  const file = error instanceof InputError ? error.place?.file : undefined;
  return { code: 'bad-image', message, checks: file === undefined ? [] : [`Check ${file}.`] };
}

/** Does one job. A plan ends with `plan` or `failed`, and any other with `done` or `failed`, which a monitor outlasts. */
export class FlashJobRunner {
  private readonly cancellation = new AbortController();
  private answer: (reply: Reply) => void = () => {};
  private send: (bytes: Uint8Array) => void = () => {};

  constructor(private readonly report: (report: FlashReport) => void) {}

  control(message: FlashControl): void {
    if (message.kind === 'send') return this.send(Buffer.from(message.text));
    if (message.kind === 'cancel') this.cancellation.abort();
    this.answer(message.kind === 'answer' ? message : { isYes: false });
  }

  async run(job: FlashJob): Promise<void> {
    try {
      await this.work(job);
    } catch (error) {
      this.report({ kind: 'failed', ...failureOf(error) });
    }
  }

  private async work(job: FlashJob): Promise<unknown> {
    switch (job.kind) {
      case 'ports':
        return this.report({ kind: 'ports', ...(await listPorts(job.remoteName)) });
      case 'plan': {
        const { image } = loadForFlash(job.program, { loadAddress: job.loadAddress });
        return this.report({ kind: 'plan', ...planDownload(image, job.link, job) });
      }
      case 'flash': {
        const { image, corrections, mustFillFlash } = loadForFlash(job.program, { loadAddress: job.loadAddress });
        const confirm = async ({ message, sectors }: EraseQuestion) => {
          const { isYes, backup } = await this.ask({ text: message, about: sectors.length > 0 ? 'erase' : 'write' });
          return isYes && (backup === undefined || saverFor(backup));
        };
        const options = { ...this.optionsFor(job), loader: job.loader, corrections, mustFillFlash, confirm };
        return flashDevice(image, options, job.monitorBaud ? this.monitorAt(job.monitorBaud) : undefined);
      }
      case 'backup': {
        const options = { ...this.optionsFor(job), corrections: correctionsAt(job.place) };
        const save = saverFor(job.file);
        return onPort(options, (transport) => readFlash(undefined, save, transport, options));
      }
      case 'probe':
        return this.probe(job, job.place);
      case 'monitor':
        return monitorDevice(this.optionsFor(job), this.monitorAt(job.baud));
    }
  }

  private async probe(connection: Connection, place: string): Promise<void> {
    let seconds = 0;
    const usual = this.optionsFor(connection);
    // The job is done only once its offer is answered.
    const onEvent = (event: DownloadEvent) =>
      event.kind === 'done' ? (seconds = event.seconds) : usual.onEvent!(event);
    const options = { ...usual, onEvent, corrections: correctionsAt(place) };
    const findings = await onPort(options, (transport) => probe(transport, options));
    const file = projectFileFor(place);
    this.report({ kind: 'findings', lines: describeFindings(findings) });
    const { isYes } = await this.ask({
      text: `Add these corrections, and the boot ROM, to ${file}?`,
      about: 'corrections',
    });
    if (isYes) this.report({ kind: 'info', message: addFindings(file, findings) });
    const added = isYes ? 'added them to' : 'did not change';
    const message = `Measured ${findings.corrections.measured.length} facts and ${added} ${path.basename(file)}`;
    this.report({ kind: 'done', message, seconds });
  }

  private optionsFor({ port, baud, crystalHz }: Connection): PortOptions {
    const onEvent = (event: DownloadEvent) => event.kind !== 'failed' && this.report(event);
    return { port, baud, crystalHz, signal: this.cancellation.signal, onEvent };
  }

  private ask(question: Question): Promise<Reply> {
    this.report({ kind: 'question', ...question });
    return new Promise((resolve) => (this.answer = resolve));
  }

  private monitorAt(baud: number): Monitor {
    const decoder = new TextDecoder();
    const open: Monitor['open'] = (send) => {
      this.send = send;
      this.report({ kind: 'connected' });
      return Promise.resolve((bytes) => this.report({ kind: 'serial', text: decoder.decode(bytes, { stream: true }) }));
    };
    return { baud, open };
  }
}
