import { cacheCompiledCode } from './code-cache';
import { serveDap } from './dap';
import { reportFailure } from './report';

function fail(error: unknown): never {
  process.exit(reportFailure(error));
}

for (const stream of [process.stdout, process.stderr]) {
  // The reader has what it wanted, as in `tlcs900 disasm rom.hex | head`.
  stream.on('error', (error: NodeJS.ErrnoException) => (error.code === 'EPIPE' ? process.exit() : fail(error)));
}
process.on('uncaughtException', fail);

async function main(args: string[]): Promise<void> {
  // Every F5 waits for this start, which has no options to parse.
  if (args.length === 1 && args[0] === 'dap') {
    cacheCompiledCode('dap');
    return serveDap();
  }
  const { commandLine } = await import('./command-line');
  await commandLine()
    .hook('preAction', (_, command) => cacheCompiledCode(command.name()))
    .parseAsync(args, { from: 'user' });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
