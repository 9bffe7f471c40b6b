import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { BuildError } from '../../base/diagnostics';
import { parseInteger } from '../../base/numbers';
import { nodeFiles } from '../../host/files/node-files';
import { writeFile } from '../../host/files/streamed-file';
import type { BuildOptions } from '../../toolchain/build/build';
import { DIALECTS, type Dialect } from '../../toolchain/expressions/dialect';
import { repeated } from './common/options';
import { refuseSameName, refuseSourceName, refuseToOverwrite } from './common/output';
import { printDiagnostics } from './common/report';

type Definition = [name: string, value: string | number];

interface AsmOptions {
  output: string;
  include?: string[];
  define?: Definition[];
  dialect?: Dialect;
  link?: string;
  listing?: string;
}

function definitionOption(text: string): Definition {
  const [, name, value = '1'] = /^([A-Za-z_.][\w.]*)(?:=(.+))?$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write NAME or NAME=VALUE.');
  return [name, parseInteger(value) ?? value];
}

/** The command line adds to the project file, and wins where the two differ. */
async function buildOptionsOf(sources: string[], options: AsmOptions): Promise<BuildOptions> {
  const { isProject, planBuild } = await import('../../toolchain/build/build-options');
  const { findProject } = await import('../../toolchain/build/project');
  const link = options.link && path.resolve(options.link);
  const named = sources.map((source) => path.resolve(source));
  const isSpeltOut = named.length > 1 || (link && named.length === 1 && !isProject(named[0], nodeFiles));
  const base: BuildOptions = isSpeltOut
    ? { ...findProject(named[0], nodeFiles)?.buildOptions, sources: named }
    : planBuild(named[0] ?? link ?? '.', nodeFiles).options;
  return {
    sources: base.sources,
    dialect: options.dialect ?? base.dialect,
    includePaths: [...(options.include ?? []).map((folder) => path.resolve(folder)), ...(base.includePaths ?? [])],
    defines: { ...base.defines, ...Object.fromEntries(options.define ?? []) },
    link: named.length > 0 ? (link ?? base.link) : base.link,
  };
}

async function assemble(sources: string[], options: AsmOptions): Promise<void> {
  const { build } = await import('../../toolchain/build/build');
  const { formatListing } = await import('../../toolchain/build/listing');
  const { imageWriterFor } = await import('../../toolchain/images/write-image');
  const { PROJECT_FILE_NAME } = await import('../../toolchain/build/project-schema');
  const { output, listing } = options;
  const writeImage = imageWriterFor(output);
  refuseSameName([output, listing]);
  if (listing !== undefined && path.basename(listing) === PROJECT_FILE_NAME) refuseSourceName(listing);
  const result = build(await buildOptionsOf(sources, options), nodeFiles);
  if (result.diagnostics.some(({ severity }) => severity === 'error')) throw new BuildError(result.diagnostics);
  printDiagnostics(result.diagnostics);
  for (const file of [output, listing]) refuseToOverwrite([...sources, ...result.files], file);
  if (listing !== undefined) writeFile(listing, formatListing(result));
  writeFile(output, writeImage(result.program));
}

export function registerAsm(program: Command): void {
  program
    .command('asm')
    .description('assemble and link')
    .argument('[source...]', 'sources, a linker script or a project (default: the project in this folder)')
    .requiredOption('-o, --output <file>', 'the image: its ending picks .hex, .s24 or .bin')
    .option('-I, --include <folder>', 'search this folder for include files', repeated(String))
    .option('-D, --define <name=value>', 'define a constant; 1 if there is no value', repeated(definitionOption))
    .addOption(new Option('--dialect <name>', 'the syntax of the sources (default: detected)').choices(DIALECTS))
    .option('--link <file>', 'the linker script (.lcf)')
    .option('--listing <file>', 'also write a listing')
    .action(assemble);
}
