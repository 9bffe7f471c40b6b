import * as z from 'zod';
import { InputError } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { splitLines, textIfReadable } from '../../../base/text';
import { correctionsSchema } from '../../../chip/corrections';
import { boardSchema } from '../../../emulator/board/board';
import type { LoadOptions } from '../../../toolchain/build/load';
import { SourceFinder } from '../../../toolchain/images/listings/source-paths';
import { buildMachine, type StartOptions } from '../launch/launch';
import { findSavedParts } from '../parts/saved-parts';
import { sourceFilesOf, withIndexes, type Opened } from '../session/firmware';
import { restoreChecked } from './check-snapshot';
import { DamagedState, decodeState, encodeState } from './encoding';
import { programSchema, withPaths } from './saved-program';

const stateSchema = z.object({
  board: boardSchema.optional(),
  corrections: correctionsSchema.optional(),
  imageFolder: z.string().optional(),
  rules: z.record(z.string(), z.boolean()).optional(),
  program: programSchema,
  /** The text of each source file, by its path. */
  sources: z.map(z.string(), z.string()),
  snapshot: z.record(z.string(), z.unknown()),
});

const faultIn = ({ issues }: z.ZodError) => `its "${issues[0].path.slice(0, 4).join('.')}" is not valid`;

/** The machine, its board and its program with the sources as they were built. Storage images stay outside. */
export function saveState({ firmware, machine, asBuilt }: Opened): Uint8Array {
  const { board, corrections, rules, program } = firmware;
  for (const model of machine.board.models.values()) model.checkState();
  const sources = new Map<string, string>();
  for (const file of sourceFilesOf(firmware)) {
    const text = textIfReadable(file, asBuilt);
    if (text !== undefined) sources.set(file, text);
  }
  const imageFolder = firmware.project?.folder ?? firmware.imageFolder;
  const contents = { board, corrections, rules, imageFolder, program, sources, snapshot: machine.snapshot() };
  const { error } = stateSchema.safeParse(contents);
  if (error) throw new InputError(`the state is not saved, as it could not be opened again: ${faultIn(error)}`);
  return encodeState(contents);
}

/** Throws `DamagedState`, or `InputError` for an image. */
export function openState(
  file: string,
  bytes: Uint8Array,
  options: LoadOptions & StartOptions,
  files: FileSystem,
): Opened {
  const { data, error } = stateSchema.safeParse(decodeState(bytes));
  if (error) throw new DamagedState(faultIn(error));
  const finder = new SourceFinder(files.path.dirname(file), options.sourceMap ?? {}, files);
  const paths = new Map<string, string>();
  const sources = new Map<string, string>();
  const linesOf = (text: string | undefined) => text && splitLines(text).join('\n');
  for (const [path, text] of data.sources) {
    const local = finder.find(path);
    if (local !== undefined && linesOf(textIfReadable(local, files)) === linesOf(text)) paths.set(path, local);
    else sources.set(path, text);
  }
  const { corrections, rules, imageFolder: savedIn } = data;
  const parts = findSavedParts(data.board, file, files);
  const imageFolder = savedIn && files.listFolder(savedIn).length > 0 ? savedIn : files.path.dirname(file);
  const firmware = withIndexes(
    { file, program: withPaths(data.program, paths), ...parts, corrections, rules, imageFolder },
    files,
  );
  const machine = buildMachine(firmware, { translate: options.translate }, (built) =>
    restoreChecked(built, data.snapshot),
  );
  const texts = new Map([...data.sources].map(([path, text]) => [paths.get(path) ?? path, text]));
  const asBuilt = { ...files, readFile: () => undefined, openText: (path: string) => texts.get(path) };
  return { firmware, machine, asBuilt, sources };
}
