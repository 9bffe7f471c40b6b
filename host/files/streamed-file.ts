import fs from 'node:fs';
import { devNull } from 'node:os';
import path from 'node:path';
import { InputError } from '../../base/diagnostics';
import { isInUse, makeFolder, removeFile, renameFile } from './disk';
import { draftFor } from './drafts';
import { reasonOf } from './node-files';

const COPY_BYTES = 2 ** 20;

interface Draft {
  readonly file: string;
  readonly target: string;
}

/** Node would make a file of that name, which Explorer cannot remove. */
const isWindowsNul = (file: string) => process.platform === 'win32' && /^nul:?$/i.test(path.basename(file));

function copyInPlace({ file, target }: Draft): void {
  const source = fs.openSync(file, 'r');
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(target, 'w');
    const piece = new Uint8Array(COPY_BYTES);
    for (let length; (length = fs.readSync(source, piece)) > 0;)
      fs.writeFileSync(descriptor, piece.subarray(0, length));
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(source);
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** Windows renames nothing over a file that is open, but most programs that show a file let others write to it. */
function putInPlace(draft: Draft): void {
  try {
    renameFile(draft.file, draft.target);
  } catch (error) {
    if (!isInUse(error)) throw error;
    copyInPlace(draft);
  }
}

/** As `NAME.new.hex`, or `NAME.new2.hex` if that is taken. Gives the name that the draft has afterwards. */
function keepBeside({ file, target }: Draft): string {
  const { dir, name, ext } = path.parse(target);
  for (let number = 1; ; number++) {
    const kept = path.join(dir, `${name}.new${number === 1 ? '' : number}${ext}`);
    if (fs.existsSync(kept)) continue;
    try {
      renameFile(file, kept);
      return kept;
    } catch {
      return file;
    }
  }
}

/**
 * A file that is written in pieces, and yet all or nothing: it grows under another name until `commit`.
 * Missing folders are made. A device or a pipe is written directly.
 * Throws `InputError`, but `write` keeps its error for `commit`.
 */
export class StreamedFile {
  length = 0;
  private descriptor: number | undefined;
  private draft: Draft | undefined;
  private failure: unknown;

  constructor(readonly file: string) {
    this.guarded(() => {
      if (isWindowsNul(file)) return (this.descriptor = fs.openSync(devNull, 'w'));
      const previous = fs.statSync(file, { throwIfNoEntry: false });
      if (!previous) makeFolder(path.dirname(file));
      if (!previous || previous.isFile()) {
        const target = previous ? fs.realpathSync(file) : file;
        this.draft = { file: draftFor(target), target };
      }
      this.descriptor = fs.openSync(this.draft?.file ?? file, 'w', previous?.mode);
      // Opening applies the umask. FAT has one mode for all files, and may refuse the call.
      if (previous && this.draft && fs.fstatSync(this.descriptor).mode !== previous.mode)
        fs.fchmodSync(this.descriptor, previous.mode);
    });
    process.on('exit', this.discard);
  }

  write(data: Uint8Array | string): void {
    if (this.failure) return;
    try {
      this.length += Buffer.byteLength(data);
      fs.writeFileSync(this.descriptor!, data);
    } catch (error) {
      this.failure = error;
    }
  }

  /** For a header with sizes. A device or a pipe keeps what it was first given. */
  rewriteStart(bytes: Uint8Array): void {
    if (this.draft) this.guarded(() => fs.writeSync(this.descriptor!, bytes, 0, bytes.length, 0));
  }

  /** What is whole but cannot take its name is kept under another, which the error gives. */
  commit(): void {
    this.guarded(() => {
      if (this.failure) throw this.failure as Error;
      if (this.draft) fs.fsyncSync(this.descriptor!);
      this.close();
    });
    const { draft, file } = this;
    try {
      if (draft) putInPlace(draft);
    } catch (error) {
      this.draft = undefined;
      const reason = isInUse(error) ? 'another program has it open, or it is read-only' : reasonOf(error);
      const kept = keepBeside(draft!);
      const rest = fs.existsSync(kept) ? `. The new contents are in ${kept}` : '';
      throw new InputError(`cannot write the file: ${reason}${rest}`, { file });
    } finally {
      this.discard();
    }
  }

  /** Leaves the previous file as it was. */
  readonly discard = (): void => {
    process.off('exit', this.discard);
    this.close();
    try {
      if (this.draft) removeFile(this.draft.file);
    } catch {
      // The next process to write to this folder removes it.
    }
  };

  private close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private guarded(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw new InputError(`cannot write the file: ${reasonOf(error)}`, { file: this.file });
    }
  }
}

/** Writes all or nothing: an interrupted write leaves the previous file whole. Throws `InputError`. */
export function writeFile(file: string, data: Uint8Array | string): void {
  const streamed = new StreamedFile(file);
  streamed.write(data);
  streamed.commit();
}
