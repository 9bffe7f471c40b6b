import { parentPort } from 'node:worker_threads';
import { runFile } from '../../../adapter/firmware-tests/run-file';
import { nodePictures } from '../../../host/files/picture-store';
import type { PoolMessage, WorkerMessage } from './pool';

export function serveJobs(): void {
  const port = parentPort;
  if (!port) throw new Error('--worker is only for the threads that this command starts');
  const post = (message: WorkerMessage) => port.postMessage(message);
  port.on('message', (job: PoolMessage) => {
    if (job === 'exit') process.exit();
    // A rejection ends the thread, which the pool reports.
    void runFile(job, nodePictures, (test) => post({ test })).then((file) => post({ file }));
  });
}
