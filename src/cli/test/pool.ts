import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { FileJob, FileResult, TestResult } from '../../../adapter/firmware-tests/results';

export type PoolMessage = FileJob | 'exit';
export type WorkerMessage = { readonly test: TestResult } | { readonly file: FileResult };

export interface Progress {
  test(file: string, result: TestResult): void;
  file(result: FileResult): void;
}

/** Runs one file at a time. */
interface Lane {
  run(job: FileJob): Promise<FileResult>;
  close(): unknown;
}

async function thisThread(progress: Progress): Promise<Lane> {
  const { runFile } = await import('../../../adapter/firmware-tests/run-file');
  const { nodePictures } = await import('../../../host/files/picture-store');
  return { run: (job) => runFile(job, nodePictures, (test) => progress.test(job.file, test)), close() {} };
}

/** The thread runs this same command, which shares its bundle. */
function workerThread(progress: Progress): Lane {
  let worker: Worker | undefined;
  const run = (job: FileJob) =>
    new Promise<FileResult>((resolve) => {
      const tests: TestResult[] = [];
      const thread = (worker ??= new Worker(process.argv[1], { argv: ['test', '--worker'] }));
      let reason = 'it ended early';
      const onMessage = (message: WorkerMessage) => {
        if ('file' in message) return finish(message.file);
        tests.push(message.test);
        progress.test(job.file, message.test);
      };
      const onError = ({ message }: Error) => (reason = message);
      // One file that brings its thread down must not cost the results of the others.
      const onExit = () => {
        worker = undefined;
        const errors = [{ file: job.file, line: 1, message: `the test runner failed: ${reason}` }];
        finish({ file: job.file, tests, errors, matched: tests.length, coverage: [] });
      };
      const finish = (result: FileResult): void => {
        thread.off('message', onMessage).off('error', onError).off('exit', onExit);
        resolve(result);
      };
      thread.on('message', onMessage).on('error', onError).on('exit', onExit).postMessage(job);
    });
  // A thread that is terminated could not save its compiled code.
  const close = async () => {
    if (!worker) return;
    worker.postMessage('exit' satisfies PoolMessage);
    await once(worker, 'exit');
  };
  return { run, close };
}

/** The results are in the order of the jobs; progress is told as it comes. */
export async function runJobs(jobs: readonly FileJob[], threads: number, progress: Progress): Promise<FileResult[]> {
  const count = Math.min(threads, jobs.length);
  const lanes =
    count === 1 ? [await thisThread(progress)] : Array.from({ length: count }, () => workerThread(progress));
  const results: FileResult[] = [];
  const waiting = [...jobs.entries()];
  const work = async (lane: Lane) => {
    for (let next; (next = waiting.shift());) {
      const [index, job] = next;
      results[index] = await lane.run(job);
      progress.file(results[index]);
    }
    await lane.close();
  };
  await Promise.all(lanes.map(work));
  return results;
}
