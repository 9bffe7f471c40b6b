import { InputError } from '../../base/diagnostics';
import { frozen, type FileSystem } from '../../base/files';
import { textIfReadable } from '../../base/text';
import { sameBytes } from '../../host/encodings';
import { isProject } from '../../toolchain/build/build-options';
import { formatOf } from '../../toolchain/images/formats/detect';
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

/** An image that has not been built again is still made of the old text, however its sources have been edited since. */
export function reopened(opened: Opened, before: Opened | undefined): Opened {
  const { file, program } = opened.firmware;
  if (before?.firmware.file !== file || opened.sources || isProject(file, opened.asBuilt)) return opened;
  const [image, old] = [opened, before].map(({ asBuilt }) => asBuilt.readFile(file));
  if (!image || !old || formatOf(image, opened.asBuilt.path.extname(file)) === 'text') return opened;
  const isSame =
    sameBytes(image, old) && JSON.stringify(program.lines) === JSON.stringify(before.firmware.program.lines);
  return isSame ? { ...opened, asBuilt: before.asBuilt } : opened;
}
