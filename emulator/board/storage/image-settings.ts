import * as z from 'zod';
import { RejectedInput } from '../../core/io';
import type { PartContext, StorageImage } from '../common/part';
import { SparseStorage } from './sparse-storage';

interface ImageSettings {
  readonly image?: string | undefined;
  readonly writable: boolean;
}

/** The two settings of every part with storage. Refine its schema with `checkImageSettings`. */
export function imageSettings(layout: string) {
  return {
    image: z.string().min(1).optional().describe(`A raw file, relative to the project file, with ${layout}.`),
    writable: z
      .boolean()
      .default(false)
      .describe('Whether changes go to the image file. If not, they last for the run.'),
  };
}

export function checkImageSettings({ image, writable }: ImageSettings, context: z.RefinementCtx): void {
  if (!writable || image !== undefined) return;
  context.addIssue({ code: 'custom', path: ['writable'], message: 'there is no image to write to' });
}

/** An image that may be shorter than the memory that it fills. */
export function paddedImage(size: number, settings: ImageSettings, context: PartContext): StorageImage | undefined {
  const { image: path, writable } = settings;
  const image = path === undefined ? undefined : context.openStorage(path, { writable });
  if (image && image.size > size) {
    throw new RejectedInput(`the image ${path} has ${image.size} bytes, more than the ${size} of "${context.name}"`);
  }
  return image;
}

/** Storage that starts erased, or from an image of exactly its size. */
export function erasedStorage(size: number, settings: ImageSettings, context: PartContext): SparseStorage {
  const { image: path, writable } = settings;
  const { name, chip, openStorage } = context;
  const image = path === undefined ? undefined : openStorage(path, { writable, blank: { size, byte: 0xff } });
  if (image && image.size !== size) {
    throw new RejectedInput(`the image ${path} has ${image.size} bytes, but "${name}" holds ${size}`);
  }
  return new SparseStorage(name, { size, blank: 0xff, image, writable }, chip.registry);
}
