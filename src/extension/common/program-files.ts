import { basename, dirname, extname, join, parse } from 'node:path';
import { PROJECT_FILE_NAME } from '../../../toolchain/build/project-schema';
import { isCSource } from '../../../toolchain/c-build/settings';
import { isLinkerScript } from '../../../toolchain/linker/script-name';
import { SOURCE_ENDINGS } from './names';

export const isImageFile = (path: string) =>
  /\.(hex|h16|h20|s16|s19|s24|s28|s32|s37|srec|mot|bin|rom|img|p|abs)$/i.test(path);
export const STATE_ENDING = 'tlcs900-state';

export const isStateFile = (path: string) => extname(path).toLowerCase() === `.${STATE_ENDING}`;

export const isSourceFile = (path: string) => SOURCE_ENDINGS.includes(extname(path).slice(1).toLowerCase());
export const isProgramFile = (path: string) =>
  isSourceFile(path) ||
  isCSource(path) ||
  isImageFile(path) ||
  isStateFile(path) ||
  isLinkerScript(path) ||
  basename(path) === PROJECT_FILE_NAME;

/** For what is made of a program: build/main.ENDING beside main.asm. A project's takes the name of its folder. */
export function outputPathOf(program: string, ending: string): string {
  const { dir, name, ext } = parse(program);
  return join(dir, 'build', `${ext === '.json' ? basename(dir) : name}.${ending}`);
}

/** Most programs are a main.asm or a tlcs900.json, which only their folders tell apart. */
export function shortNameOf(program: string): string {
  return (/^(main|tlcs900)\./i.test(basename(program)) && basename(dirname(program))) || basename(program);
}
