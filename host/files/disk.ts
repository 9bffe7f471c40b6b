// Node's own calls for these jobs fail on Windows, so ESLint keeps them out of the rest of the code.
import fs from 'node:fs';
import path from 'node:path';

/** Windows refuses so while another program has a file open, and a virus scanner opens every new file for a moment. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY', 'ENOTEMPTY'];
const PAUSES_MS = [10, 40, 150, 400];

export const isInUse = (error: unknown) => IN_USE.includes((error as NodeJS.ErrnoException).code ?? '');

function whenFree(action: () => void): void {
  for (const pause of PAUSES_MS) {
    try {
      return action();
    } catch (error) {
      if (!isInUse(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  action();
}

/** With its parents. A recursive `mkdir` throws for the root of a drive. */
export function makeFolder(folder: string, mode?: number): void {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) fs.mkdirSync(folder, { recursive: true, mode });
}

export function renameFile(from: string, to: string): void {
  whenFree(() => fs.renameSync(from, to));
}

function unlessGone(remove: () => void): void {
  try {
    remove();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}

/** Does nothing if there is no such file. In some releases of Node 24, `rmSync` passes over a path that is not ASCII. */
export function removeFile(file: string): void {
  whenFree(() => unlessGone(() => fs.unlinkSync(file)));
}

/** A folder with all that it holds, or a file. Links are not followed. */
export function removeTree(top: string): void {
  const remove = (entry: string): void =>
    unlessGone(() => {
      if (!fs.lstatSync(entry).isDirectory()) return fs.unlinkSync(entry);
      for (const name of fs.readdirSync(entry)) remove(path.join(entry, name));
      fs.rmdirSync(entry);
    });
  whenFree(() => remove(top));
}

/**
 * A folder with all that it holds, or a file. Files that exist already are kept. On Node 22 and 24, `cpSync` aborts the
 * process for a source that is not ASCII, and garbles such a target (nodejs/node 54476 and 61878).
 */
export function copyTree(from: string, to: string, isWanted: (source: string) => boolean = () => true): void {
  if (!isWanted(from)) return;
  if (fs.statSync(from).isDirectory()) {
    makeFolder(to);
    for (const name of fs.readdirSync(from)) copyTree(path.join(from, name), path.join(to, name), isWanted);
  } else if (!fs.existsSync(to)) {
    makeFolder(path.dirname(to));
    fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL);
  }
}
