import * as z from 'zod';
import { InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { pathKey } from '../../base/find-file';
import { readText } from '../../base/text';
import { MAX_DUMP_MEGABYTES } from '../images/dump';
import { LISTING_ENDING, splitListing } from '../images/listings/dump-listing';
import { loadImage, type ImageOptions, type LoadedImage } from '../images/load-image';
import type { Project } from './project';

const DEFAULT_FLASH_KB = 16384;

/** The little of a board that says what it starts from. The emulator checks the whole. */
const boardSchema = z.looseObject({ parts: z.record(z.string(), z.unknown()).default({}) });
const bootFlashSchema = z.looseObject({
  type: z.literal('nor-flash'),
  select: z.enum(['CS2', 'CSZA']).optional(),
  sizeKB: z
    .number()
    .int()
    .min(64)
    .max(1024 * MAX_DUMP_MEGABYTES)
    .default(DEFAULT_FLASH_KB),
  image: z.string().optional(),
});

export function isBootFlash(part: unknown): boolean {
  return bootFlashSchema.safeParse(part).success;
}

/** The image of the flash that a project's board starts from, if the project has no sources to put there. */
export function bootImageOf(project: Project): { file: string; part: ImageOptions['part'] } | undefined {
  const { sources, link } = project.buildOptions;
  if (sources.length > 0 || link) return undefined;
  for (const [name, written] of Object.entries(project.section('board', boardSchema)?.parts ?? {})) {
    const { data } = bootFlashSchema.safeParse(written);
    if (data?.image) return { file: project.resolve(data.image), part: { name, size: 1024 * data.sizeKB } };
  }
  return undefined;
}

/** The image that a listing was made of. Undefined for any other file. */
export function imageOfListing(file: string, files: FileSystem): { file: string; loadAddress?: number } | undefined {
  const header = file.toLowerCase().endsWith(LISTING_ENDING) && splitListing(readText(file, files)?.text ?? '')?.header;
  if (!header) return undefined;
  return { file: files.path.resolve(files.path.dirname(file), header.program), loadAddress: header.address };
}

/** Loads an image with what its project says of it: which flash it fills, and where its names are. */
export function loadProjectImage(
  file: string,
  project: Project | undefined,
  options: ImageOptions,
  files: FileSystem,
  bytes = files.readFile(file, MAX_DUMP_MEGABYTES),
): LoadedImage {
  if (!bytes) throw new InputError('there is no such file', { file });
  const { path } = files;
  const boot = project && bootImageOf(project);
  const isOfBoard = boot !== undefined && !options.loadAddress && pathKey(boot.file, path) === pathKey(file, path);
  const besideProject = isOfBoard ? project!.resolve(`${path.basename(file, path.extname(file))}.sym`) : undefined;
  const part = isOfBoard ? boot.part : undefined;
  return loadImage(file, bytes, { ...options, part, symbolFile: project?.symbolFile ?? besideProject }, files);
}
