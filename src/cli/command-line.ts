import { Command } from 'commander';
import manifest from '../../package.json';
import { registerBuild } from './build';
import { registerCompileCommands } from './compile-commands';
import { registerDap } from './dap';
import { registerDisasm } from './disasm';
import { registerExport } from './export';
import { registerFlashJob } from './flash-job';
import { registerFlash } from './flash/command';
import { registerLsp } from './lsp';
import { registerName } from './name';
import { registerRun } from './run/command';
import { registerTest } from './test/command';

/** In the order of the help text. Each imports its heavy modules when it runs, so that start-up stays quick. */
const COMMANDS = [
  registerBuild,
  registerDisasm,
  registerName,
  registerRun,
  registerFlash,
  registerTest,
  registerExport,
  registerCompileCommands,
  registerDap,
  registerLsp,
  registerFlashJob,
];

/** Wrong usage throws, and does not end the process. */
export function commandLine(): Command {
  const program = new Command('tlcs900')
    .description(manifest.description)
    .version(manifest.version)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  for (const register of COMMANDS) register(program);
  return program;
}
