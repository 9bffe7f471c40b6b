import { InputError } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { findFile, pathParts } from '../../../base/find-file';
import { addressH } from '../../../base/hex';
import { decodeText } from '../../../base/text';
import { placeOf } from '../../debug-info/place';
import type { Image } from '../../object/program';
import { byteAt, segmentAt } from '../../object/segments';
import { readAbs } from '../formats/abs';
import type { DebugInfo } from '../formats/debug-info';
import { formatOf } from '../formats/detect';
import { readAsListing } from './as-listing';
import { readAsMap } from './as-map';
import { readAsm900Listing } from './asm900-listing';
import { readOwnListing } from './own-listing';
import { readTulinkMap, type LinkMap } from './tulink-map';

const MIN_SHARE_INSIDE = 1 / 4;

/** Is told of a file that could not be used. */
export type Skip = (error: InputError) => void;

/** Runs a step that may find a file unusable without that being the end of the load. */
export function attempt<T>(step: () => T, skip: Skip): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    skip(error);
    return undefined;
  }
}

/** Refuses debug information that plainly describes another build. An image may hold just a part of its build. */
export function checkBelongs(info: DebugInfo, image: Image, file: string): void {
  const refuse = (reason: string) => new InputError(`this file is from another build: ${reason}`, { file });
  for (const { address, bytes } of info.image?.segments ?? []) {
    const differs = bytes.findIndex((byte, i) => (byteAt(image, address + i) ?? byte) !== byte);
    if (differs >= 0) throw refuse(`its byte at ${addressH(address + differs)} is not the image's`);
  }
  const addresses = info.lines.length
    ? info.lines.map(placeOf)
    : info.symbols.filter(({ kind }) => kind === 'code').map(({ value }) => value);
  const inside = addresses.filter((address) => segmentAt(image, address)).length;
  if (inside < MIN_SHARE_INSIDE * addresses.length) throw refuse('most of its addresses are outside the image');
}

/** A link map has no lines, but each module's listing does. */
function linesOfModules(map: LinkMap, folder: string, image: Image, files: FileSystem, skip: Skip) {
  return [...new Set(map.sections.map(({ object }) => object))].flatMap((object) => {
    const name = object.replace(/\.\w+$/, '.lst');
    const file = findFile(name, [folder], files) ?? findFile(pathParts(name).at(-1) ?? name, [folder], files);
    if (!file) return [];
    const read = () => {
      const bytes = files.readFile(file);
      if (!bytes || formatOf(bytes, '.lst') !== 'asm900-listing') return [];
      const sections = map.sections.filter((section) => section.object === object);
      const listing = readAsm900Listing(decodeText(bytes).text, file, sections);
      checkBelongs({ ...listing, symbols: [] }, image, file);
      return listing.lines;
    };
    return attempt(read, skip) ?? [];
  });
}

/** Undefined for a file of another kind: `.map` and `.lst` are common endings. */
export function readDebugFile(file: string, image: Image, files: FileSystem, skip: Skip): DebugInfo | undefined {
  const bytes = files.readFile(file);
  if (!bytes) throw new InputError('there is no such file', { file });
  switch (formatOf(bytes, files.path.extname(file))) {
    case 'abs':
      return readAbs(bytes, file);
    case 'as-map':
      return readAsMap(decodeText(bytes).text, file);
    case 'as-listing':
      return readAsListing(decodeText(bytes).text, file);
    case 'own-listing':
      return readOwnListing(decodeText(bytes).text, file);
    case 'tulink-map': {
      const map = readTulinkMap(decodeText(bytes).text, file);
      return { symbols: map.symbols, lines: linesOfModules(map, files.path.dirname(file), image, files, skip) };
    }
    default:
      return undefined;
  }
}
