import { Option, type Command } from 'commander';

export function registerLsp(program: Command): void {
  program
    .command('lsp')
    .description('serve the Language Server Protocol on stdin and stdout, for any editor')
    // Clients add these by habit.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(async () => (await import('../language-server/main')).startLanguageServer());
}
