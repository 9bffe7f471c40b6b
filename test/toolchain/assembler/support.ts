import fc from 'fast-check';
import { expect } from 'vitest';
import type { SourceRange } from '../../../base/diagnostics';
import { hexBytes } from '../../../base/hex';
import type { BuildResult } from '../../../toolchain/build/build';
import type { Program } from '../../../toolchain/object/program';
import { buildText, programOf } from '../../support/assemble';

/** `¶` stands for a line end. */
export const lines = (source: string) => source.replaceAll('¶', '\n');

/** From the lowest address to the highest, with gaps as FF. */
export function hexOf({ segments }: Program): string {
  const bytes: number[] = [];
  for (const segment of segments) {
    while (segments[0].address + bytes.length < segment.address) bytes.push(0xff);
    bytes.push(...segment.bytes);
  }
  return hexBytes(bytes);
}

export const bytesOf = (source: string, ...rest: Tail) => hexOf(programOf(buildLines(source, ...rest)));

type Tail = Parameters<typeof buildText> extends [unknown, ...infer Rest] ? Rest : never;
export const buildLines = (source: string, ...rest: Tail) => buildText(lines(source), ...rest);

/** Each diagnostic as `line:column-endColumn code`. */
export function placesOf({ diagnostics }: BuildResult): string[] {
  return diagnostics.map(({ line, column, endColumn, code }) => `${line}:${column}-${endColumn} ${code}`);
}

export const messagesOf = ({ diagnostics }: BuildResult) => diagnostics.map(({ message }) => message).join('\n');

/** FUZZ_RUNS and FUZZ_SEED make a longer search. */
export const FUZZ = { seed: Number(process.env.FUZZ_SEED ?? 900), numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

/** One of the texts, with a few stretches replaced by tokens. */
export function damaged(texts: string[], tokens: string[]): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('', '\n', ...tokens));
  return fc.tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) =>
    edits.reduce((old, [place, length, token]) => {
      const at = place % (old.length + 1);
      return old.slice(0, at) + token + old.slice(at + length);
    }, text),
  );
}

/** What must hold of any build, however bad its input. */
export function expectSound(result: BuildResult): void {
  const { files } = result.analysis();
  const ranges: SourceRange[] = [...result.diagnostics];
  for (const { label, mnemonic, comment, operands, occurrences } of [...files.values()].flatMap((file) => file.lines)) {
    ranges.push(...[label, mnemonic, comment].filter((range) => range !== undefined), ...operands, ...occurrences);
  }
  const isInside = ({ file, line, column, endColumn }: SourceRange) =>
    line >= 1 &&
    column >= 1 &&
    endColumn >= column &&
    (!files.has(file) || endColumn <= files.get(file)!.lines[line - 1].text.length + 1);
  expect(ranges.filter((range) => !isInside(range))).toEqual([]);
  expect(messagesOf(result)).not.toMatch(/undefined|NaN|\[object/);
  let end = -1;
  for (const { address, bytes } of result.program.segments) {
    expect(address).toBeGreaterThan(end);
    end = address + bytes.length;
  }
  expect(end).toBeLessThanOrEqual(2 ** 24);
}
