import { BAUD_CODES, DEFAULT_BAUD } from '../../chip/boot';
import type { DownloadEvent, Step } from './common/events';
import { DownloadError, IF_CANCELLED } from './common/failure';
import type { Task, Transport } from './link/transport';
import { Wire } from './link/wire';
import type { LoaderClient } from './loader/client';
import { connectLoader, type LoaderOptions } from './loader/connect';
import { loaderSteps } from './plan/plan';

const IN_ROM: readonly (Step | undefined)[] = ['connect', 'baud', 'records', 'sum', 'result', 'loader'];

export interface ConnectionOptions extends Partial<LoaderOptions> {
  readonly onEvent?: (event: DownloadEvent) => void;
}

/** Ends the events with `done` or `failed`. `work` gives the last words and the result. */
export function* reported<T>(
  transport: Transport,
  options: ConnectionOptions,
  work: (wire: Wire) => Task<[string, T]>,
): Task<T> {
  const wire = new Wire(transport, options.onEvent ?? (() => {}));
  try {
    const { baud = DEFAULT_BAUD } = options;
    if (!BAUD_CODES.has(baud)) throw new DownloadError('baud-refused', `the boot ROM has no code for ${baud} bps`);
    const [message, result] = yield* work(wire);
    wire.emit({ kind: 'done', message, seconds: wire.ms / 1000 });
    return result;
  } catch (error) {
    if (error instanceof DownloadError) {
      const step = wire.currentStep;
      error.link = transport.link;
      if (error.code === 'cancelled') {
        error.ownChecks = IF_CANCELLED[IN_ROM.includes(step) ? 'inRom' : step === 'write' ? 'writing' : 'harmless'];
      }
      wire.emit({ kind: 'failed', ...error.failure });
    }
    throw error;
  }
}

/** A job that downloads no program. `steps` are those that follow the start of the loader. */
export function loaderJob<T>(
  transport: Transport,
  options: ConnectionOptions,
  steps: readonly Step[],
  work: (client: LoaderClient) => Task<[string, T]>,
): Task<T> {
  return reported(transport, options, function* (wire) {
    wire.emit({
      kind: 'plan',
      ranges: [],
      steps: [...loaderSteps(transport.link), ...steps],
      usesLoader: true,
      warnings: [],
    });
    return yield* work(yield* connectLoader(wire, { ...options, baud: options.baud ?? DEFAULT_BAUD }));
  });
}
