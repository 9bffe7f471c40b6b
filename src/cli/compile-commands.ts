import path from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../base/diagnostics';
import { textIfReadable } from '../../base/text';
import { nodeFiles } from '../../host/files/node-files';
import { writeFile } from '../../host/files/streamed-file';

async function compileCommands(program = '.'): Promise<void> {
  const { planBuild } = await import('../../toolchain/build/build-options');
  const { isCSource } = await import('../../toolchain/c-build/settings');
  const { compileCommandFiles } = await import('../../toolchain/c-build/compile-commands');
  const { options, project } = planBuild(program, nodeFiles);
  // For a file that is not listed, such as a test, clangd takes the flags of one that is.
  const sources = [...new Set([...(project?.buildOptions.sources ?? []), ...options.sources])].filter(isCSource);
  if (sources.length === 0) throw new InputError('this program has no C source', { file: path.resolve(program) });
  const folder = path.join(project?.folder ?? path.dirname(sources[0]), 'build');
  const texts = compileCommandFiles(sources, options, folder, nodeFiles);
  const list = [...texts.keys()].at(-1)!;
  if (!(textIfReadable(list, nodeFiles)?.includes('-D__TLCS900__') ?? true)) {
    throw new InputError('another tool has written this file: remove it if it is not needed', { file: list });
  }
  // An editor reads everything again when a file is touched.
  for (const [file, text] of texts) if (textIfReadable(file, nodeFiles) !== text) writeFile(file, text);
  console.log('%s', list);
}

export function registerCompileCommands(program: Command): void {
  program
    .command('compile-commands')
    .description("write build/compile_commands.json, for clangd and Microsoft's C/C++ extension")
    .argument('[program]', 'a C source or a project (default: the project in this folder)')
    .action(compileCommands);
}
