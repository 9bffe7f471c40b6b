import { InputError, startOf, type Diagnostic } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { boardSchema, type BoardDescription } from '../../../emulator/board/board';
import type { PartLoader } from '../../../emulator/board/common/part';
import { isOwnPart } from '../../../emulator/board/parts/own-part';
import { PartFile } from '../../../host/parts/part-file';
import { findProject } from '../../../toolchain/build/load';

export interface SavedParts {
  readonly board: BoardDescription | undefined;
  readonly loadPart?: PartLoader;
  readonly warnings: readonly Diagnostic[];
}

/**
 * A saved state may come from anyone, so no path or setting in it decides what code runs. It only names its parts.
 * They are taken from the project that the state lies in or, failing that, from the one in the working folder.
 * Throws `InputError`.
 */
export function findSavedParts(board: BoardDescription | undefined, file: string, files: FileSystem): SavedParts {
  const saved = Object.entries(board?.parts ?? {}).filter(([, part]) => isOwnPart(part));
  if (saved.length === 0) return { board, warnings: [] };
  let missing = saved[0][0];
  for (const folder of [files.path.dirname(file), files.path.resolve()]) {
    const project = findProject(folder, files);
    const parts = project?.section('board', boardSchema)?.parts;
    if (!project || !parts) continue;
    const lacking = saved.find(([name]) => !isOwnPart(parts[name]));
    missing = lacking?.[0] ?? missing;
    if (lacking) continue;
    const changed = saved.filter(([name, part]) => JSON.stringify(part) !== JSON.stringify(parts[name]));
    return {
      board: {
        ...board,
        parts: { ...board?.parts, ...Object.fromEntries(saved.map(([name]) => [name, parts[name]])) },
      },
      loadPart: (name, type) => new PartFile(name, project.resolve(type), files),
      warnings: changed.map(([name]) => ({
        ...startOf(project.file),
        severity: 'warning',
        message: `the part "${name}" had another file or other settings when the state was saved`,
      })),
    };
  }
  throw new InputError(
    `the saved state needs the part "${missing}", and holds no code. ` +
      'Put it in, or open it from, the folder of a project that has this part',
    { file },
  );
}
