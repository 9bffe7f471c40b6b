import { InputError } from '../../base/diagnostics';
import { frozen, type FileSystem } from '../../base/files';
import { textIfReadable } from '../../base/text';
import { firmwareFor, loadFirmware, startMachine, type FirmwareOptions, type StartOptions } from './launch/launch';
import { DamagedState, isSavedState, MAX_STATE_MEGABYTES } from './saved-state/encoding';
import { openState } from './saved-state/saved-state';
import { sourceFilesOf, type Opened } from './session/firmware';

/** Starts a source, project or image, or reopens a saved state. Throws `BuildError` or `InputError`. */
export function openProgram(path: string, options: FirmwareOptions & StartOptions, files: FileSystem): Opened {
  const file = files.path.resolve(path);
  const bytes = files.listFolder(file).length === 0 ? files.readFile(file, MAX_STATE_MEGABYTES) : undefined;
  if (!bytes || !isSavedState(bytes)) {
    const asBuilt = frozen(files);
    const firmware = firmwareFor(loadFirmware(file, options, asBuilt), options, files);
    // An image's sources have not been read yet.
    for (const source of sourceFilesOf(firmware)) textIfReadable(source, asBuilt);
    return { firmware, asBuilt, machine: startMachine(firmware, options) };
  }
  try {
    return openState(file, bytes, options, files);
  } catch (error) {
    if (!(error instanceof DamagedState)) throw error;
    throw new InputError(`the saved state cannot be opened: ${error.message}`, { file });
  }
}
