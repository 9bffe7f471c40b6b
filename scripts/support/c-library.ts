import { readFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { formatDiagnostic } from '../../base/diagnostics';
import { nodeFiles } from '../../host/files/node-files';
import {
  compileAndAssemble,
  namesDeclared,
  publicNames,
  toStored,
  type CompiledFile,
} from '../../toolchain/c-build/compiled-file';
import { FOLDER_MARK, LIBRARY_VERSION, libraryOptions, type LibraryIndex } from '../../toolchain/c-build/library';
import type { Abi } from '../../toolchain/c/common/options';

export { indexFile, memberFile } from '../../toolchain/c-build/library';
export { exportHeader } from '../../toolchain/export/header';

export interface PrebuiltMember {
  readonly text: string;
  readonly symbols: readonly string[];
  readonly usesChip: boolean;
}

/** A file of assembly is one piece, whose lines are its own. */
function wrapAssembly(path: string, abi: Abi): CompiledFile {
  const written = readFileSync(path, 'utf8').split(/\r?\n/);
  const constants =
    abi === 'cc900' ? ['INT_SIZE equ 2', 'SIZE_MASK equ 0xFFFF'] : ['INT_SIZE equ 4', 'SIZE_MASK equ -1'];
  const lines = [...written.map((line) => (/^\s+end\b/.test(line) ? '' : line)), ...constants];
  return {
    path,
    assembly: lines.join('\n'),
    pieces: [
      {
        symbol: '',
        binding: 'local',
        kind: 'assembly',
        section: 'f_code',
        isKept: true,
        references: namesDeclared('extern', lines),
        firstLine: 1,
        endLine: lines.length + 1,
      },
    ],
    lines: lines.map((_, index) => ({ file: path, line: index + 1, column: 1, isStatement: true })),
    fragments: [],
    weakReferences: [],
    annotations: [],
    diagnostics: [],
    dependencies: [],
    debug: { file: path, abi, encoding: 'utf-8', types: [], variables: [], functions: [], macros: [] },
  };
}

export function prebuild(abi: Abi, folder: string, member: string): PrebuiltMember {
  const path = resolve(folder, member);
  const compiled = member.endsWith('.c')
    ? compileAndAssemble(path, libraryOptions(abi, folder, nodeFiles), nodeFiles)
    : wrapAssembly(path, abi);
  if (compiled.diagnostics.length > 0) throw new Error(compiled.diagnostics.map(formatDiagnostic).join('\n'));
  const portable = (_key: string, value: unknown) =>
    typeof value === 'string' && value.startsWith(folder)
      ? FOLDER_MARK + relative(folder, value).replaceAll(sep, '/')
      : value;
  const lines = compiled.assembly.split('\n');
  // Nobody looks up the library's macros, and the chip's header has thousands.
  const debug = { ...compiled.debug, macros: [] };
  return {
    text: JSON.stringify(toStored({ ...compiled, debug, dependencies: [] }), portable),
    symbols: compiled.pieces.flatMap((piece) => publicNames(lines, piece)),
    usesChip: compiled.dependencies.some((file) => file.endsWith('tmp92cz26a.h')),
  };
}

export function indexOf(
  built: readonly (Omit<PrebuiltMember, 'text'> & { readonly member: string })[],
  compiler: string,
): LibraryIndex {
  const members: Record<string, string> = {};
  for (const { member, symbols } of built) {
    for (const symbol of symbols) {
      if (members[symbol]) throw new Error(`${symbol} is in both ${members[symbol]} and ${member}`);
      members[symbol] = member;
    }
  }
  const chipMembers = built.filter(({ usesChip }) => usesChip).map(({ member }) => member);
  return { version: LIBRARY_VERSION, compiler, members, chipMembers };
}
