import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { createConnection } from 'vscode-languageserver/node';
import { nodeFiles } from '../../host/files/node-files';
import { EditCount } from './threads/between-threads';

const resourceLimits = {
  // By default a thread reserves 512 MB of addresses for its code, which is too much under `ulimit -v`.
  codeRangeSizeMb: 32,
  // With a limit of 2 GB or more, V8 lets the heap grow to four times what is live. Below that, to twice at most.
  maxOldGenerationSizeMb: 1536,
};

async function serveOnStdio(): Promise<void> {
  const edits = new EditCount();
  const analyser = new Worker(process.argv[1], { argv: ['lsp'], workerData: edits.memory, resourceLimits });
  // Half a server is of no use, and clients start a server again when it ends.
  analyser.on('error', ({ message }) => process.stderr.write(`tlcs900: the analyser failed: ${message}\n`));
  analyser.on('exit', () => process.exit(1));
  const { serve } = await import('./server');
  serve(createConnection(process.stdin, process.stdout), nodeFiles, analyser, edits);
}

async function analyseForMainThread(): Promise<void> {
  const { serveAnalysis } = await import('./analyser');
  serveAnalysis(parentPort!, nodeFiles, new EditCount(workerData as SharedArrayBuffer));
}

/** The `lsp` command. The analyser's thread runs it too, and so shares the command's bundle. */
export function startLanguageServer(): Promise<void> {
  return isMainThread ? serveOnStdio() : analyseForMainThread();
}
