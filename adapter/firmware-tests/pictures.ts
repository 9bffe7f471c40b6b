import { InputError } from '../../base/diagnostics';
import type { Picture } from '../../emulator/peripherals/lcd/render';
import { toText } from '../../host/encodings';
import type { PictureStore } from '../../host/files/picture-store';
import { decodePng, encodePng } from '../../host/png';
import type { TestFailure } from './results';

type Mismatch = Pick<TestFailure, 'message' | 'pictures'>;
type Comparison = Mismatch | 'updated' | 'same';

const OPAQUE = 255;
const DIFFERENT = [255, 0, 64, OPAQUE];
/** Equal pixels are drawn in the lightest quarter of the greys. */
const PALE_BLACK = 192;
const UPDATE_HINT = 'If the LCD is right, update the picture: tlcs900 test --update.';

/** The pixels that differ in red, on a pale copy of the rest. Undefined if none does. */
function differenceOf(actual: Picture, expected: Picture): { picture: Picture; summary: string } | undefined {
  const { width, height, rgba } = actual;
  const marked = new Uint8Array(rgba.length);
  let count = 0;
  let first = 0;
  for (let at = 0; at < rgba.length; at += 4) {
    const other = expected.rgba;
    if (rgba[at] === other[at] && rgba[at + 1] === other[at + 1] && rgba[at + 2] === other[at + 2]) {
      const brightness = (rgba[at] + 2 * rgba[at + 1] + rgba[at + 2]) / 4;
      marked.fill(PALE_BLACK + brightness / 4, at, at + 3);
      marked[at + 3] = OPAQUE;
    } else {
      marked.set(DIFFERENT, at);
      if (count++ === 0) first = at;
    }
  }
  if (count === 0) return undefined;
  const colour = ({ rgba }: Picture) => `#${toText(rgba.subarray(first, first + 3), 'hex')}`;
  const place = `(${(first / 4) % width}, ${Math.floor(first / 4 / width)})`;
  const summary = `${count} of ${width * height} pixels differ; ${place} is ${colour(actual)}, not ${colour(expected)}`;
  return { picture: { width, height, rgba: marked }, summary };
}

function compare(picture: Picture, path: string, store: PictureStore, update: boolean): Comparison {
  const [actual, difference] = ['actual', 'diff'].map((kind) => path.replace(/\.png$/i, `.${kind}.png`));
  const bytes = store.files.readFile(path);
  const expected = bytes && decodePng(bytes);
  const isAlike = expected?.width === picture.width && expected.height === picture.height;
  const found = isAlike ? differenceOf(picture, expected) : undefined;
  for (const stale of [actual, difference]) store.remove(stale);
  if (isAlike && !found) return 'same';
  store.write(update ? path : actual, encodePng(picture));
  if (update) return 'updated';
  if (found) store.write(difference, encodePng(found.picture));
  const sizeOf = ({ width, height }: Picture) => `${width}x${height}`;
  const unusable = bytes ? 'it is not a PNG file that can be read' : 'there is no such file';
  const reason = found?.summary ?? (expected ? `the LCD is ${sizeOf(picture)}, not ${sizeOf(expected)}` : unusable);
  return {
    message: `the LCD does not match ${store.files.path.basename(path)}: ${reason}. ${UPDATE_HINT}`,
    pictures: { expected: expected && path, actual, difference: found && difference },
  };
}

/** On a mismatch, NAME.actual.png and NAME.diff.png are left beside NAME.png; with `update` it is replaced instead. */
export function comparePicture(picture: Picture, path: string, store: PictureStore, update: boolean): Comparison {
  try {
    return compare(picture, path, store, update);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { message: `${error.place?.file}: ${error.message}` };
  }
}
