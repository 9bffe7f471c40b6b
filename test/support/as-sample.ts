import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const FOLDER = path.resolve(import.meta.dirname, '../data/as-sample');

/** Two sources, and what Macro Assembler AS built of them, by file name. */
export const AS_SAMPLE = Object.fromEntries(
  readdirSync(FOLDER).map((name) => [name, new Uint8Array(readFileSync(path.join(FOLDER, name)))]),
);

export const sampleText = (name: string) => new TextDecoder().decode(AS_SAMPLE[name]);

/** Some of the sample's files, for `memoryFiles`. */
export function sampleIn(folder: string, ...names: string[]): Record<string, Uint8Array> {
  return Object.fromEntries(names.map((name) => [folder + name, AS_SAMPLE[name]]));
}
