import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAX_FILE_MEGABYTES, nodeFiles } from '../../host/files/node-files';
import { writeFile } from '../../host/files/streamed-file';
import { temporaryFolder } from '../support/cli';

const isWindows = process.platform === 'win32';

describe('nodeFiles', () => {
  it('reads files and folders, and tells when there is none', () => {
    const folder = temporaryFolder({ a: 'A' });
    expect(nodeFiles.readFile(join(folder, 'a'))).toEqual(Uint8Array.of(0x41));
    expect(nodeFiles.readFile(join(folder, 'a', 'b'))).toBeUndefined();
    expect(nodeFiles.listFolder(folder)).toEqual(['a']);
    expect(nodeFiles.listFolder(join(folder, 'a'))).toEqual([]);
  });

  it('refuses a folder and a file over the limit', () => {
    const folder = temporaryFolder({ big: '' });
    truncateSync(join(folder, 'big'), MAX_FILE_MEGABYTES * 2 ** 20 + 1);
    expect(() => nodeFiles.readFile(folder)).toThrow('a folder');
    expect(() => nodeFiles.readFile(join(folder, 'big'))).toThrow('over the limit of 128 MB');
  });

  it.skipIf(isWindows)('refuses a device', () => {
    expect(() => nodeFiles.readFile('/dev/null')).toThrow('a device');
  });
});

describe('writeFile', () => {
  it('makes missing folders and leaves nothing else behind', () => {
    const folder = join(temporaryFolder(), 'build');
    writeFile(join(folder, 'a.hex'), 'new');
    expect(readdirSync(folder)).toEqual(['a.hex']);
  });

  it('leaves the previous file whole when the write fails', () => {
    const folder = temporaryFolder({ 'a.hex': 'old' });
    expect(() => writeFile(join(folder, 'a.hex'), 5 as never)).toThrow('cannot write');
    expect(readFileSync(join(folder, 'a.hex'), 'utf8')).toBe('old');
    expect(readdirSync(folder)).toEqual(['a.hex']);
  });

  it.skipIf(isWindows)('writes through a link and keeps the permissions', () => {
    const folder = temporaryFolder({ real: 'old' });
    chmodSync(join(folder, 'real'), 0o662);
    symlinkSync('real', join(folder, 'link'));
    writeFile(join(folder, 'link'), 'new');
    expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(folder, 'real'), 'utf8')).toBe('new');
    expect(statSync(join(folder, 'real')).mode & 0o777).toBe(0o662);
  });
});
