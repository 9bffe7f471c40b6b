import { once } from 'node:events';
import path from 'node:path';
import { InputError } from '../../../base/diagnostics';
import { pathKey } from '../../../base/find-file';
import { identityOf, nodeFiles } from '../../../host/files/node-files';
import { writeFile } from '../../../host/files/streamed-file';

/** To the file if there is one, else to stdout at the pace of its reader. */
export async function writeOutput(pieces: Iterable<string>, file?: string): Promise<void> {
  if (file !== undefined) return writeFile(file, Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece))));
  for (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
}

/** A slip in an option must not cost the user a source file. */
export function refuseToOverwrite(inputs: readonly (string | undefined)[], output: string | undefined): void {
  const identity = output && identityOf(output);
  if (identity && inputs.some((input) => input !== undefined && identityOf(input) === identity)) {
    throw new InputError('this file is an input: give the output another name', { file: output });
  }
}

/** For a report, whose command does not know every file that it reads. In `--junit *.test.asm`, a source would be lost. */
export function refuseSourceName(output: string | undefined): void {
  if (output !== undefined && /\.(asm|inc|s|c|h|lcf)$|(^|[\\/])tlcs900\.json$/i.test(output)) {
    throw new InputError('this is the name of a source or project file: give the output another name', {
      file: output,
    });
  }
}

export function refuseSameName(outputs: readonly (string | undefined)[]): void {
  const files = outputs.flatMap((output) => (output === undefined ? [] : path.resolve(output)));
  const keys = files.map((file) => pathKey(file, nodeFiles.path));
  const twice = files.find((_, index) => keys.indexOf(keys[index]) < index);
  if (twice !== undefined) throw new InputError('two outputs have this name', { file: twice });
}
