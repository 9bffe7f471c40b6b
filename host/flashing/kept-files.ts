import { randomUUID } from 'node:crypto';
import { homedir } from 'node:os';
import path from 'node:path';
import { errorText, InputError } from '../../base/diagnostics';
import { hexDigits } from '../../base/hex';
import { readText } from '../../base/text';
import { DownloadError } from '../../toolchain/flasher/common/failure';
import type { KeptData, KeptStore } from '../../toolchain/flasher/nor/kept-data';
import { readIntelHex, writeIntelHex } from '../../toolchain/images/formats/intel-hex';
import type { Image } from '../../toolchain/object/program';
import { removeFile, renameFile } from '../files/disk';
import { nodeFiles } from '../files/node-files';
import { writeFile } from '../files/streamed-file';

/** Kept data as Intel HEX files, which can also be flashed by hand. */
export class KeptFiles implements KeptStore {
  constructor(private readonly folder = process.env.TLCS900_KEPT || path.join(homedir(), '.tlcs900', 'kept')) {}

  save(partId: string, image: Image): KeptData {
    const name = `${partId}_${hexDigits(image.segments[0].address, 6)}_${randomUUID().slice(0, 8)}.hex`;
    const file = path.join(this.folder, name);
    try {
      writeFile(file, writeIntelHex(image));
    } catch (error) {
      const message = `the sector was not erased, as its rest cannot be kept in ${file}: ${errorText(error)}`;
      throw new DownloadError('kept-data', message, ['Set TLCS900_KEPT to a folder that you can write to.']);
    }
    return { file, image, release: () => removeFile(file) };
  }

  /** Once put back, a file is only renamed: it may have gone into the wrong board. */
  leftOver(partId: string): KeptData[] {
    const names = nodeFiles
      .listFolder(this.folder)
      .filter((name) => name.startsWith(`${partId}_`) && name.endsWith('.hex'));
    return names.sort().map((name) => {
      const file = path.join(this.folder, name);
      return {
        file,
        image: this.read(file),
        release: () => renameFile(file, path.join(this.folder, `restored_${name}`)),
      };
    });
  }

  private read(file: string): Image {
    try {
      return readIntelHex(readText(file, nodeFiles)?.text ?? '', file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `what an interrupted job kept in ${file} cannot be read: ${error.message}`;
      throw new DownloadError('kept-data', message, ['Mend the file, or move it away.']);
    }
  }
}
