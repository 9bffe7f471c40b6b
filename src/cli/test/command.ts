import { InvalidArgumentError, Option, type Command } from 'commander';
import { addBuildFlags, type BuildFlags } from '../common/build-options';
import { integerOption } from '../common/options';

export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
}

export interface TestOptions extends BuildFlags {
  filter?: RegExp;
  shard?: Shard;
  junit?: string;
  lcov?: string;
  coverage?: boolean;
  update?: boolean;
  strict?: boolean;
  timeout?: number;
  jobs?: number;
  verbose?: boolean;
  json?: boolean;
  selection?: boolean;
  worker?: boolean;
}

const MAX_TIMEOUT_MS = 24 * 3600 * 1000;
const MAX_JOBS = 256;

function filterOption(text: string): RegExp {
  try {
    return new RegExp(text, 'i');
  } catch {
    throw new InvalidArgumentError('Write part of a name, or a regular expression such as "uart|lcd".');
  }
}

function shardOption(text: string): Shard {
  const [index, count] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Write i/n with i from 1 to n, such as 2/4.');
}

const countOption = (most: number) => (text: string) => {
  const value = integerOption(text);
  if (value < 1 || value > most) throw new InvalidArgumentError(`Write a number from 1 to ${most}.`);
  return value;
};

export function registerTest(program: Command): void {
  addBuildFlags(program.command('test'), 0)
    .description('run firmware tests')
    .argument('[path...]', 'test files, or folders to search for *.test.asm and *.test.c (default: this folder)')
    .option('--filter <pattern>', 'only the tests whose name matches this regular expression', filterOption)
    .option('--shard <i/n>', 'only part i of n, for a CI matrix', shardOption)
    .option('--junit <file>', 'write the results as JUnit XML')
    .option('--lcov <file>', 'write line and branch coverage as an lcov file')
    .option('--coverage', 'show the coverage of each source file')
    .option('--update', 'write the pictures of @lcd instead of failing on them')
    .option('--strict', 'fail a test that breaks a data book rule')
    .option(
      '--timeout <ms>',
      'the emulated milliseconds that a test may take (default: 5000)',
      countOption(MAX_TIMEOUT_MS),
    )
    .option('-j, --jobs <count>', 'files to run at once (default: one for each processor)', countOption(MAX_JOBS))
    .option('--verbose', 'list the tests that pass too')
    .option('--json', 'print one JSON object for each event, and nothing else')
    // The editor's choice of tests may be too long for a command line.
    .addOption(new Option('--selection', 'read the files and tests to run from stdin, as JSON').hideHelp())
    .addOption(new Option('--worker', 'run the files that the main thread sends').hideHelp())
    .action(async (paths: string[], options: TestOptions) => {
      if (options.worker) return (await import('./worker')).serveJobs();
      const { execute } = await import('./execute');
      process.exitCode = await execute(paths, options);
    });
}
