import type { Diagnostic } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import type { Corrections } from '../../../chip/corrections';
import type { BoardDescription } from '../../../emulator/board/board';
import type { PartLoader } from '../../../emulator/board/common/part';
import type { Machine } from '../../../emulator/machine';
import type { Project } from '../../../toolchain/build/load';
import { functionsOf } from '../../../toolchain/debug-info/function-index';
import { LineIndex } from '../../../toolchain/debug-info/line-index';
import { SymbolIndex } from '../../../toolchain/debug-info/symbol-index';
import type { Dump } from '../../../toolchain/images/dump';
import type { IndexedProgram } from '../../debug/core/program-view';

/** A program and the board that it runs on. Any number of machines can be started from it. */
export interface Firmware extends IndexedProgram {
  /** The file that it came from. */
  readonly file: string;
  readonly project?: Project;
  readonly dump?: Dump;
  /** For an image: where the user's names are kept. */
  readonly symbolFile?: string;
  readonly board?: BoardDescription;
  /** Reads the JavaScript of the board's parts, which only a project file can name. */
  readonly loadPart?: PartLoader;
  readonly corrections?: Corrections;
  /** Without a project, as in a saved state: the folder that the board's images are named from. They are only read. */
  readonly imageFolder?: string;
  readonly rules?: RuleSettings;
  readonly warnings: readonly Diagnostic[];
}

/** A program, ready to be given to a session. */
export interface Opened {
  readonly firmware: Firmware;
  readonly machine: Machine;
  /** The files as they were when the program was built, whatever has happened to them since. */
  readonly asBuilt: FileSystem;
  /** From a saved state: the sources that are not on this computer as they were then, by path. */
  readonly sources?: ReadonlyMap<string, string>;
}

export function withIndexes(parts: Omit<Firmware, 'symbols' | 'lines'>, files: FileSystem): Firmware {
  const { program } = parts;
  const lines = new LineIndex(functionsOf(program).linesWithInlining(), files.path, program.debug?.libraryFiles);
  return { ...parts, symbols: new SymbolIndex(program), lines };
}

/** The files that a program's lines and `@` comments are in. */
export function sourceFilesOf({ lines, program }: IndexedProgram): string[] {
  return [...new Set([...lines.files, ...program.annotations.map(({ file }) => file)])];
}

export type RuleSettings = Readonly<Partial<Record<string, boolean>>>;
