import path from 'node:path';
import { Option, type Command } from 'commander';
import { BuildError, InputError, type Diagnostic } from '../../base/diagnostics';
import { nodeFiles } from '../../host/files/node-files';
import { writeFile } from '../../host/files/streamed-file';
import { expandWildcards } from '../../host/files/wildcards';
import type { BuildOptions, BuildResult } from '../../toolchain/build/build';
import { withOverrides } from '../../toolchain/build/overrides';
import { DIALECTS, type Dialect } from '../../toolchain/expressions/dialect';
import { addBuildFlags, overridesOf, type BuildFlags } from './common/build-options';
import { refuseSameName, refuseSourceName, refuseToOverwrite, writeOutput } from './common/output';
import { printDiagnostics, shownPath } from './common/report';

interface BuildCommandOptions extends BuildFlags {
  output?: string;
  dialect?: Dialect;
  link?: string;
  listing?: string;
  map?: string;
  symbols?: string;
  assembly?: boolean;
}

async function buildOptionsOf(sources: string[], options: BuildCommandOptions): Promise<BuildOptions> {
  const { isProject, planBuild } = await import('../../toolchain/build/build-options');
  const { findProject } = await import('../../toolchain/build/project');
  const link = options.link && path.resolve(options.link);
  const named = expandWildcards(sources).map((source) => path.resolve(source));
  const standsAlone = named.length === 1 && (link || options.assembly) && !isProject(named[0], nodeFiles);
  const base: BuildOptions =
    named.length > 1 || standsAlone
      ? { ...findProject(named[0], nodeFiles)?.buildOptions, sources: named }
      : planBuild(named[0] ?? link ?? '.', nodeFiles).options;
  return {
    ...withOverrides(base, overridesOf(options)),
    dialect: options.dialect ?? base.dialect,
    link: named.length > 0 ? (link ?? base.link) : base.link,
  };
}

function report(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new BuildError(diagnostics);
  printDiagnostics(diagnostics);
}

/** Each C source gives NAME.s in this folder, unless -o names the one file. */
async function writeAssembly(sources: string[], options: BuildCommandOptions): Promise<void> {
  const { compileToAssembly } = await import('../../toolchain/build/build');
  const { markedAbi } = await import('../../toolchain/c-build/settings');
  const { output } = options;
  const compiled = compileToAssembly(await buildOptionsOf(sources, options), nodeFiles);
  if (compiled.length === 0) throw new InputError('-S needs a C source');
  if (compiled.length > 1 && output !== undefined) throw new InputError('-S with -o takes one C source');
  report(compiled.flatMap(({ diagnostics }) => diagnostics));
  if (output === '-') return writeOutput([compiled[0].assembly]);
  const names = compiled.map(({ source }) => output ?? `${path.parse(source).name}.s`);
  refuseSameName(names);
  const inputs = compiled.flatMap(({ files }) => files);
  for (const name of names) {
    refuseToOverwrite(inputs, name);
    const old = output === undefined ? nodeFiles.readFile(name) : undefined;
    if (old && !markedAbi(new TextDecoder().decode(old)))
      throw new InputError('-S did not write this file, and will not replace it: name the output with -o', {
        file: name,
      });
  }
  compiled.forEach(({ assembly }, index) => writeFile(names[index], assembly));
}

async function buildImage(sources: string[], options: BuildCommandOptions): Promise<BuildResult> {
  const { build } = await import('../../toolchain/build/build');
  const { formatListing } = await import('../../toolchain/build/listing');
  const { formatMap, formatSymbols } = await import('../../toolchain/build/reports');
  const { imageWriterFor } = await import('../../toolchain/images/write-image');
  const { PROJECT_FILE_NAME } = await import('../../toolchain/build/project-schema');
  const { output, listing, map, symbols } = options;
  const writeImage = output === undefined ? undefined : imageWriterFor(output);
  refuseSameName([output, listing, map, symbols]);
  if (listing !== undefined && path.basename(listing) === PROJECT_FILE_NAME) refuseSourceName(listing);
  [map, symbols].forEach(refuseSourceName);
  const result = build(await buildOptionsOf(sources, options), nodeFiles);
  report(result.diagnostics);
  for (const file of [output, listing, map, symbols]) refuseToOverwrite([...sources, ...result.files], file);
  if (listing !== undefined) writeFile(listing, formatListing(result));
  if (map !== undefined) writeFile(map, formatMap(result, shownPath));
  if (symbols !== undefined) writeFile(symbols, formatSymbols(result));
  if (writeImage) writeFile(output!, writeImage(result.program));
  return result;
}

function addCommand(program: Command, name: string, description: string, output: Option): Command {
  const command = program
    .command(name)
    .description(description)
    .argument(
      '[source...]',
      'C or assembly sources, a linker script or a project (default: the project in this folder)',
    )
    .addOption(output);
  return addBuildFlags(command, 2)
    .addOption(new Option('--dialect <name>', 'the syntax of assembly sources (default: detected)').choices(DIALECTS))
    .option('--link <file>', 'the linker script (.lcf)')
    .option('--listing <file>', 'also write a listing')
    .option('--map <file>', 'also write where each section and symbol went')
    .option('--symbols <file>', "also write the symbols, as lines of 'name equ address'");
}

export function registerBuild(program: Command): void {
  const output = () => new Option('-o, --output <file>', 'the image: its ending picks .hex, .s24 or .bin');
  const assembly = new Option('-S, --assembly', 'only compile C, and write its assembly');
  addCommand(program, 'build', 'compile, assemble and link, and print the memory used', output())
    .addOption(assembly.conflicts(['listing', 'map', 'symbols']))
    .action(async (sources: string[], options: BuildCommandOptions) => {
      if (options.assembly) return writeAssembly(sources, options);
      const { formatMemoryUse } = await import('../../toolchain/build/reports');
      await writeOutput([formatMemoryUse(await buildImage(sources, options))]);
    });
  addCommand(program, 'asm', 'the same, printing nothing', output().makeOptionMandatory()).action(
    async (sources: string[], options: BuildCommandOptions) => void (await buildImage(sources, options)),
  );
}
