import { spawnSync } from 'node:child_process';
import fs, { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { copyTree, makeFolder, removeFile, removeTree } from '../../host/files/disk';
import { draftFor } from '../../host/files/drafts';
import { MAX_FILE_MEGABYTES, nodeFiles } from '../../host/files/node-files';
import { writeFile } from '../../host/files/streamed-file';
import { expandWildcards } from '../../host/files/wildcards';
import { temporaryFolder } from '../support/cli';
import { needsPosix } from '../support/needs';

/** Makes a call of Node's fail as it does on Windows. */
function refuse(name, code: string, when: (...args: string[]) => boolean) {
  const real = fs[name];
  const spy = vi.spyOn(fs, name).mockImplementation((...args) => {
    if (when(...args)) throw Object.assign(new Error(code), { code });
    return real(...args);
  });
  onTestFinished(() => spy.mockRestore());
}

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

  it('refuses a device', () => {
    needsPosix('/dev/null');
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

  it('writes through a link and keeps the permissions', () => {
    needsPosix('symbolic links');
    const folder = temporaryFolder({ real: 'old' });
    chmodSync(join(folder, 'real'), 0o662);
    symlinkSync('real', join(folder, 'link'));
    writeFile(join(folder, 'link'), 'new');
    expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(folder, 'real'), 'utf8')).toBe('new');
    expect(statSync(join(folder, 'real')).mode & 0o777).toBe(0o662);
  });
});

describe('an output that another program has open', () => {
  it('is replaced once a scanner has let go of it', () => {
    const file = join(temporaryFolder({ 'a.hex': 'old' }), 'a.hex');
    let attempts = 0;
    refuse('renameSync', 'EPERM', () => ++attempts < 3);
    refuse('openSync', 'EBUSY', (name) => name === file);
    writeFile(file, 'new');
    expect(attempts).toBe(3);
  });

  it('is written in place', () => {
    const folder = temporaryFolder({ 'a.hex': 'old, and longer' });
    refuse('renameSync', 'EPERM', () => true);
    writeFile(join(folder, 'a.hex'), 'new');
    expect(readFileSync(join(folder, 'a.hex'), 'utf8')).toBe('new');
    expect(readdirSync(folder)).toEqual(['a.hex']);
  });

  it('gets a neighbour with the new contents, if it is locked', () => {
    const folder = temporaryFolder({ 'a.hex': 'old', 'a.new.hex': 'mine' });
    const file = join(folder, 'a.hex');
    refuse('renameSync', 'EPERM', (_, to) => to === file);
    refuse('openSync', 'EBUSY', (name, flags) => name === file && flags === 'w');
    expect(() => writeFile(file, 'new')).toThrow(/another program has it open.*are in .*a\.new2\.hex$/);
    const contents = readdirSync(folder).map((name) => `${name} ${readFileSync(join(folder, name))}`);
    expect(contents.sort()).toEqual(['a.hex old', 'a.new.hex mine', 'a.new2.hex new']);
  });
});

it('a write removes the drafts of ended processes, and old ones of other computers, but no others', () => {
  const own = basename(draftFor(join(temporaryFolder(), 'a')));
  const ended = own.replace(`-${process.pid}-`, `-${spawnSync(process.execPath, ['-v']).pid}-`);
  const [foreign, old] = ['.tlcs900-00000000-1-00000000.tmp', '.tlcs900-00000000-2-00000000.tmp'];
  const folder = temporaryFolder({ [own]: '', [ended]: '', [foreign]: '', [old]: '', '.mine.tmp': '' });
  for (const name of [old, own, '.mine.tmp']) fs.utimesSync(join(folder, name), 1e9, 1e9);
  writeFile(join(folder, 'a'), '');
  expect(readdirSync(folder).sort()).toEqual([own, foreign, '.mine.tmp', 'a'].sort());
});

it('folders are copied and removed under any name, and no file is overwritten', () => {
  const folder = temporaryFolder({ '元/a': 'new', '元/下/b': 'B', '元/c': 'C', '先/a': 'mine' });
  copyTree(join(folder, '元'), join(folder, '先'), (source) => basename(source) !== 'c');
  expect(readdirSync(join(folder, '先')).sort()).toEqual(['a', '下']);
  expect(['先/a', '先/下/b'].map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['mine', 'B']);
  for (const remove of [removeFile, removeFile]) remove(join(folder, '先/a'));
  for (const remove of [removeTree, removeTree]) remove(join(folder, '元'));
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(['先', join('先', '下'), join('先', '下', 'b')]);
});

it('a folder that exists is not made again, which Windows refuses for the root of a drive', () => {
  const folder = temporaryFolder();
  refuse('mkdirSync', 'EPERM', () => true);
  expect(() => makeFolder(folder)).not.toThrow();
  expect(() => makeFolder(join(folder, 'new'))).toThrow('EPERM');
});

describe('wildcards', () => {
  const FILES = { 'a.c': '', 'B.C': '', 'ab.c': '', '.h.c': '', 'a+c': '', 'x/𠮷.c': '', 'y/b.c': '', 'z/b.h': '' };

  it.each([
    ['*.c', 'B.C a.c ab.c'],
    ['?.c', 'B.C a.c'],
    ['a*', 'a+c a.c ab.c'],
    ['*/?.c', 'x/𠮷.c y/b.c'],
    ['*/b.c', 'y/b.c'],
    ['x/../y/*', 'y/b.c'],
    ['missing.c', 'missing.c'],
  ])('%s gives %s', (pattern, names) => {
    const folder = temporaryFolder(FILES);
    const found = expandWildcards([`${folder}/${pattern}`]).map((file) => relative(folder, file));
    expect(found).toEqual(names.split(' ').map((name) => join(name)));
  });

  it('that match nothing are an error, however many they are', () => {
    const folder = temporaryFolder({ ['a'.repeat(100)]: '' });
    expect(() => expandWildcards([join(folder, `${'*a'.repeat(40)}b`)])).toThrow('no file matches this pattern');
  });
});
