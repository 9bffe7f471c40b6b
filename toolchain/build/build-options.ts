import { InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { findFile, pathKey } from '../../base/find-file';
import { readText } from '../../base/text';
import { isCSource } from '../c-build/settings';
import { isLinkerScript, moduleKey } from '../linker/script-name';
import type { BuildOptions } from './build';
import { findProject, Project } from './project';
import { PROJECT_FILE_NAME } from './project-schema';

const isJson = (path: string) => /\.json$/i.test(path);

/** A script names its modules by their object files. */
function linksModule(script: string, source: string, files: FileSystem): boolean {
  const words = readText(script, files)?.text.split(/[\s(){},"]+/) ?? [];
  return !/\.inc$/i.test(source) && words.some((word) => /\.rel$/i.test(word) && moduleKey(word) === moduleKey(source));
}

/** Toshiba's projects have no file of ours: the one script beside a module that links it stands for one. */
function scriptBeside(source: string, files: FileSystem): string | undefined {
  const folder = files.path.dirname(source);
  const scripts = files
    .listFolder(folder)
    .filter(isLinkerScript)
    .map((name) => files.path.resolve(folder, name))
    .filter((script) => linksModule(script, source, files));
  return scripts.length === 1 ? scripts[0] : undefined;
}

function wholeProject(project: Project): BuildOptions {
  const { sources, link, ...shared } = project.buildOptions;
  if (sources.length > 0) return project.buildOptions;
  if (!link) throw project.errorAt([], 'there is nothing to build: list the files in "sources"');
  return { ...shared, sources: [link] };
}

function optionsOfSource(source: string, project: Project | undefined, files: FileSystem): BuildOptions {
  const { sources = [], link, ...shared } = project?.buildOptions ?? {};
  const roots = link ? [...sources, link] : sources;
  const isPart = (root: string) =>
    pathKey(root, files.path) === pathKey(source, files.path) ||
    (isLinkerScript(root) && (root !== link || sources.length === 0) && linksModule(root, source, files));
  // A script's `main.rel` may mean the object file, unless the user has asked for main.c.
  const withC = (options: BuildOptions) =>
    isCSource(source) && !options.sources.includes(source) && options.sources.every(isLinkerScript)
      ? { ...options, sources: [...options.sources, source] }
      : options;
  if (project && roots.some(isPart)) return withC(wholeProject(project));
  const script = isLinkerScript(source) ? undefined : scriptBeside(source, files);
  return withC({ ...shared, sources: [script ?? source] });
}

/** A disk that ignores case opens `MAIN.ASM` as `main.asm` too, but the editor knows the file by its real name. */
function asOnDisk(file: string, files: FileSystem): string {
  const found = findFile(files.path.basename(file), [files.path.dirname(file)], files) ?? file;
  return found === file || files.readFile(file) ? found : file;
}

/** A project file, or a folder, which should hold one. */
export function isProject(path: string, files: FileSystem): boolean {
  return isJson(path) || files.listFolder(path).length > 0;
}

/** For a path that `isProject`. */
export function projectAt(file: string, files: FileSystem): Project {
  const projectFile = isJson(file) ? file : findFile(PROJECT_FILE_NAME, [file], files);
  if (!projectFile)
    throw new InputError(`this folder has no ${PROJECT_FILE_NAME}: name a source or an image`, { file });
  return new Project(projectFile, files);
}

/**
 * What to build for a source, linker script, project file, or folder with one. A source that its project lists builds
 * the whole project; another one, such as a test, builds alone with the project's include paths and defines.
 */
export function planBuild(path: string, files: FileSystem): { options: BuildOptions; project?: Project } {
  const file = files.path.resolve(path);
  if (isProject(file, files)) {
    const project = projectAt(file, files);
    return { options: wholeProject(project), project };
  }
  const project = findProject(file, files);
  return { options: optionsOfSource(asOnDisk(file, files), project, files), project };
}

export function buildOptionsFor(sourcePath: string, files: FileSystem): BuildOptions {
  return planBuild(sourcePath, files).options;
}
