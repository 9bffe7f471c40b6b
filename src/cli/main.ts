import Module from 'node:module';
import { FolderCache } from '../../host/files/build-cache';
import { nodeFiles } from '../../host/files/node-files';
import { asShortWork } from '../../host/short-work';
import { reportFailure } from './common/report';
import { serveDap } from './dap';

// From Node 22 on, Node can keep compiled code in the user's temporary folder, which shortens every later start.
(Module as { enableCompileCache?: () => unknown }).enableCompileCache?.();

// Only the bundle keeps compiled C: run from its sources, the compiler could change unnoticed.
nodeFiles.cache = new FolderCache();
// The language server's worker builds again and again, which repays the engine's usual effort.
if (process.argv[2] !== 'lsp') nodeFiles.asShortWork = asShortWork;

function fail(error: unknown): never {
  process.exit(reportFailure(error));
}

for (const stream of [process.stdout, process.stderr]) {
  // The reader has what it wanted, as in `tlcs900 disasm rom.hex | head`. On Windows that can come as EOF.
  stream.on('error', (error: NodeJS.ErrnoException) =>
    error.code === 'EPIPE' || error.code === 'EOF' ? process.exit() : fail(error),
  );
}
process.on('uncaughtException', fail);

async function main(args: string[]): Promise<void> {
  // Every F5 waits for this start, which has no options to parse.
  if (args.length === 1 && args[0] === 'dap') return serveDap();
  const { commandLine } = await import('./command-line');
  await commandLine().parseAsync(args, { from: 'user' });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
