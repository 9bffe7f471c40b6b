import type { Command } from 'commander';

export async function serveDap(): Promise<void> {
  const { serveOnStdio } = await import('../../adapter/dap/server');
  serveOnStdio();
}

export function registerDap(program: Command): void {
  program.command('dap').description('serve the Debug Adapter Protocol on stdin and stdout').action(serveDap);
}
