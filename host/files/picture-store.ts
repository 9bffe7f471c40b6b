import { InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { removeFile } from './disk';
import { nodeFiles, reasonOf } from './node-files';
import { writeFile } from './streamed-file';

function remove(file: string): void {
  try {
    if (nodeFiles.readFile(file)) removeFile(file);
  } catch (error) {
    throw new InputError(`cannot remove the file: ${reasonOf(error)}`, { file });
  }
}

export const nodePictures: PictureStore = { files: nodeFiles, write: writeFile, remove };

/** Where the pictures of `@lcd` are kept. Writing throws `InputError`. */
export interface PictureStore {
  readonly files: FileSystem;
  write(path: string, png: Uint8Array): void;
  /** Does nothing if there is no such file. */
  remove(path: string): void;
}
