import { InputError } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { encodeText, readText } from '../../../base/text';
import { checksumOf } from '../../../host/bytes';
import { writeFile } from '../../../host/files/streamed-file';
import type { LoadedProgram } from '../../../toolchain/build/load';
import { disassemble } from '../../../toolchain/disassembler/disassemble';
import { formatListingHeader, LISTING_ENDING, splitListing } from '../../../toolchain/images/listings/dump-listing';
import { withEntry, type SymbolLine } from '../../../toolchain/images/listings/symbol-file';

const NOTICE =
  '; This file is made again when the image or its names change. Keep names and notes in the symbol file.\n';

function symbolFileOf({ symbolFile }: LoadedProgram): string {
  if (symbolFile === undefined) throw new InputError('this program is built from source: it needs no listing or names');
  return symbolFile;
}

/** Beside the symbol file. */
export function listingFileOf(loaded: LoadedProgram): string {
  return symbolFileOf(loaded).replace(/\.\w+$/, '') + LISTING_ENDING;
}

/** Whatever is in the way and is not our own text is kept under another name. */
function keepAside(file: string, files: FileSystem): void {
  let number = 1;
  while (files.readFile(`${file}.${number}.bak`)) number++;
  writeFile(`${file}.${number}.bak`, files.readFile(file)!);
}

/** The listing of an image, which is written unless it is there and up to date. */
export function updateListing(loaded: LoadedProgram, files: FileSystem): { file: string; text: string } {
  const { program, dump, hints, raw, project, imageFile = '' } = loaded;
  const file = listingFileOf(loaded);
  const nameOf = (path: string) => files.path.relative(files.path.dirname(file), path).split(files.path.sep).join('/');
  const corrections = project?.buildOptions.corrections;
  const names = program.symbols.map(({ name, value, kind, storedAt }) => [name, value, kind, storedAt]);
  const inputs = checksumOf(
    JSON.stringify([
      names,
      hints,
      corrections,
      program.segments.map(({ address }) => address),
      raw && nameOf(raw.file),
    ]),
    ...program.segments.map(({ bytes }) => bytes),
  );
  const old = readText(file, files)?.text;
  const parts = old === undefined ? undefined : splitListing(old);
  const isOurs = parts !== undefined && checksumOf(parts.body.replaceAll('\r\n', '\n')) === parts.header.body;
  if (old !== undefined && isOurs && parts.header.inputs === inputs) return { file, text: old };
  if (old !== undefined && !isOurs) keepAside(file, files);
  const options = { dump, hints, corrections, raw: raw && { ...raw, name: nameOf(raw.file) } };
  const body = NOTICE + [...disassemble(program, files.path, options)].join('');
  const address = dump || !raw ? undefined : raw.address;
  const text = formatListingHeader({ program: nameOf(imageFile), address, inputs, body: checksumOf(body) }) + body;
  writeFile(file, text);
  return { file, text };
}

/** Edits the symbol file's text, in the encoding that it has. */
export function editSymbolFile(file: string, edit: (text: string) => string, files: FileSystem): void {
  const { text = '', encoding = 'utf-8' } = readText(file, files) ?? {};
  writeFile(file, encodeText(edit(text), encoding));
}

export function nameAddress(loaded: LoadedProgram, entry: SymbolLine, files: FileSystem): void {
  const file = symbolFileOf(loaded);
  editSymbolFile(file, (text) => withEntry(text, entry, file), files);
}
