import { spawn } from 'node:child_process';
import type { FlashControl, FlashJob, FlashReport } from '../../../host/flashing/flash-jobs';
import type { CliProcess } from '../common/cli-process';
import { tailOf } from '../common/tail';

export interface JobProcess {
  send(message: FlashControl): void;
  /** Resolves when the process has ended, with why, in case it has not reported an end. */
  readonly ended: Promise<string>;
}

const MAX_STDERR = 500;
/** A driver can hang in a call that nothing interrupts. */
const CANCEL_TIMEOUT_MS = 5000;

/** Runs a job of the flasher in a process of its own. */
export function startJob(
  { command, args, env }: CliProcess,
  job: FlashJob,
  take: (report: FlashReport) => void,
): JobProcess {
  const child = spawn(command, args, { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  const stderr = tailOf(child.stderr!, MAX_STDERR);
  let killer: NodeJS.Timeout | undefined;
  child.on('message', take);
  const ended = new Promise<string>((resolve) => {
    child.on('error', ({ message }) => resolve(message));
    child.on('close', (status, signal) => resolve(stderr().trim() || `it ended with ${signal ?? `status ${status}`}`));
  }).finally(() => clearTimeout(killer));
  const send = (message: FlashJob | FlashControl) => {
    if (!child.connected) return;
    // A message that crosses the end of the process is of no account.
    child.send(message, () => {});
    if (message.kind === 'cancel') killer ??= setTimeout(() => child.kill(), CANCEL_TIMEOUT_MS);
  };
  send(job);
  return { send, ended };
}
