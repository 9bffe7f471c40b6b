import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../../base/diagnostics';
import { reasonOf } from './node-files';

/**
 * A file that is written in pieces, and yet all or nothing: it grows under another name until `commit`.
 * Missing folders are made. A device or a pipe is written directly.
 * Throws `InputError`, but `write` keeps its error for `commit`.
 */
export class StreamedFile {
  length = 0;
  private descriptor: number | undefined;
  private draft: { readonly file: string; readonly target: string } | undefined;
  private failure: unknown;

  constructor(readonly file: string) {
    this.guarded(() => {
      const previous = fs.statSync(file, { throwIfNoEntry: false });
      if (!previous) fs.mkdirSync(path.dirname(file), { recursive: true });
      if (!previous || previous.isFile()) {
        const target = previous ? fs.realpathSync(file) : file;
        this.draft = { file: path.join(path.dirname(target), `.${crypto.randomUUID()}.tmp`), target };
      }
      this.descriptor = fs.openSync(this.draft?.file ?? file, 'w', previous?.mode);
      // Opening applies the umask.
      if (previous && this.draft) fs.fchmodSync(this.descriptor, previous.mode);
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

  commit(): void {
    this.guarded(() => {
      if (this.failure) throw this.failure as Error;
      if (this.draft) fs.fsyncSync(this.descriptor!);
      this.close();
      if (this.draft) fs.renameSync(this.draft.file, this.draft.target);
    });
    this.discard();
  }

  /** Leaves the previous file as it was. */
  readonly discard = (): void => {
    process.off('exit', this.discard);
    this.close();
    if (this.draft) fs.rmSync(this.draft.file, { force: true });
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
