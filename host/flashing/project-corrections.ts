import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import { JsonFile } from '../../base/json-file';
import { readText } from '../../base/text';
import { correctionsSchema, type Corrections } from '../../chip/corrections';
import { findProject } from '../../toolchain/build/project';
import { PROJECT_FILE_NAME, PROJECT_VERSION } from '../../toolchain/build/project-schema';
import type { Findings } from '../../toolchain/flasher/probe/findings';
import { nodeFiles } from '../files/node-files';
import { writeFile } from '../files/streamed-file';

const ROM_NAME = 'boot-rom';

/** Those of the project at or above a file or folder. Throws `InputError`. */
export function correctionsAt(place: string): Corrections | undefined {
  return findProject(place, nodeFiles)?.buildOptions.corrections;
}

/** The project file at or above a file or folder, or where a new one would be. */
export function projectFileFor(place: string): string {
  const folder = statSync(place, { throwIfNoEntry: false })?.isDirectory() ? place : path.dirname(place);
  return findProject(place, nodeFiles)?.file ?? path.resolve(folder, PROJECT_FILE_NAME);
}

/** Beside the project file, and never over a dump of another chip. Gives its name. */
function saveRom(folder: string, rom: Uint8Array): string {
  for (let count = 1; ; count++) {
    const name = `${ROM_NAME}${count > 1 ? `-${count}` : ''}.bin`;
    const file = path.join(folder, name);
    if (!existsSync(file)) writeFile(file, rom);
    if (Buffer.from(rom).equals(nodeFiles.readFile(file) ?? new Uint8Array())) return name;
  }
}

/** Comments and all else in the file stay. Gives what was done. Throws `InputError`, with the file as it was. */
export function addFindings(file: string, { corrections: found, bootRom }: Findings): string {
  let text = readText(file, nodeFiles)?.text ?? `{\n  "version": ${PROJECT_VERSION}\n}\n`;
  const old: Corrections = new JsonFile(file, text).parse(['corrections'], correctionsSchema, {});
  const formattingOptions = {
    insertSpaces: !/^\t/m.test(text),
    tabSize: 2,
    eol: text.includes('\r\n') ? '\r\n' : '\n',
  };
  const set = (keys: string[], value: unknown) => {
    text = applyEdits(text, modify(text, ['corrections', ...keys], value, { formattingOptions }));
  };

  const taken = Object.values(found.vectors).map(Number);
  const refuted = Object.entries(old.vectors ?? {})
    .filter(([name, vector]) => !(name in found.vectors) && taken.includes(vector))
    .map(([name]) => name);
  for (const name of refuted) set(['vectors', name], undefined);
  for (const key of ['vectors', 'states'] as const) {
    for (const [name, value] of Object.entries(found[key])) set([key, name], value);
  }
  set(
    ['measured'],
    [...new Set([...(old.measured ?? []), ...found.measured])].filter((name) => !refuted.includes(name)),
  );
  new JsonFile(file, text).parse(['corrections'], correctionsSchema);

  const rom = bootRom.bytes && saveRom(path.dirname(file), Uint8Array.from(bootRom.bytes));
  if (rom) set(['bootRom'], rom);
  writeFile(file, text);
  const dropped =
    refuted.length > 0 ? ` It no longer names a slot for ${refuted.join(', ')}, which another source has.` : '';
  return `Added ${found.measured.length} measured facts${rom ? ` and the boot ROM (${rom})` : ''} to ${file}.${dropped}`;
}
