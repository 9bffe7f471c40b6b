import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { buildOptionsFor } from '../../../toolchain/build/build-options';
import { findProject, Project } from '../../../toolchain/build/project';
import { refusalOf } from '../../support/input-error';
import { memoryFiles } from '../../support/memory-files';
import { scaled, seedOr } from '../../support/seed';

const FILE = '/p/tlcs900.json';
const open = (text: string | Uint8Array) => new Project(FILE, memoryFiles({ [FILE]: text, '/p/Src/MAIN.ASM': '' }));
const FULL = `// comment
{ "$schema": "x", "version": 1, "sources": ["src\\\\main.asm",], /* more */ "dialect": "as",
  "includePaths": ["../lib"], "defines": {"A": 1, "B": "2*A"}, "board": {"anything": [1]}, }`;

describe('the project file', () => {
  it.each([
    ['UTF-8', FULL],
    ['UTF-16 with lone CRs', Buffer.from(`\ufeff${FULL.replaceAll('\n', '\r')}\x1a`, 'utf16le')],
  ])('takes comments and trailing commas, in %s', (_, text) => {
    expect(open(text).buildOptions).toEqual({
      sources: ['/p/Src/MAIN.ASM'],
      dialect: 'as',
      includePaths: ['/lib'],
      defines: { A: 1, B: '2*A' },
    });
  });

  it.each([
    ['{\n  "source": []}', '2:3: error: unknown key "source"; did you mean "sources"?'],
    ['{"dialect": "asm90"}', '1:13: error: dialect: expected one of "as", "asm900"; did you mean "asm900"?'],
    ['{"sources": "a.asm"}', '1:13: error: sources: expected a list in [ ]'],
    ['{"sources": ["a", 5]}', '1:19: error: sources[1]: expected text in double quotes'],
    ['{"defines": {"A": true}}', '1:19: error: defines.A: expected a number or text in double quotes'],
    ['{"defines": {"1 x": 1}}', '1:21: error: defines.1 x: this name is not allowed'],
    ['{"version": 2, "new": 1}', '1:13: error: version: 2 needs a newer tlcs900; this one reads version 1'],
    ['{"link": "a", "link": "b"}', '1:15: error: the key "link" is given twice'],
    ['{"link": "a"\r"dialect": "as"}', '2:1: error: expected ","'],
    ['{"link": "c:\\work"}', '1:10: error: a backslash must be written twice; in a path, write / instead'],
    ['[]', '1:1: error: expected an object in { }'],
    ['['.repeat(50_000), '1:101: error: values are nested more than 100 deep'],
  ])('names the fault and its place (%#)', (text, message) => {
    expect(refusalOf(() => open(text))).toBe(`${FILE}:${message}`);
  });

  it('is read or refused, whatever is done to it', () => {
    const edit = fc.tuple(
      fc.nat(FULL.length),
      fc.nat(4),
      fc.constantFrom(...'{}[]",:\\/*0', 'null', '', '"__proto__":{},'),
    );
    const property = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const text = edits.reduce((old, [at, gone, added]) => old.slice(0, at) + added + old.slice(at + gone), FULL);
      expect(refusalOf(() => open(text)) ?? `${FILE}:1:1:`).toMatch(/^\/p\/tlcs900.json:\d+:\d+:/);
    });
    fc.assert(property, { seed: seedOr(1), numRuns: scaled(1000) });
  });
});

describe('a section', () => {
  const part = z.discriminatedUnion('type', [
    z.strictObject({ type: z.literal('led'), pin: z.string() }),
    z.strictObject({ type: z.literal('sdram'), size: z.number().default(16) }),
  ]);
  const board = z.union([z.string(), z.strictObject({ parts: z.array(part) })]);
  const parts = (text: string) => open(`{"board": {"parts": [\n${text}]}}`).section('board', board);

  it('is checked by the schema that it is given', () => {
    expect(parts('{"type": "sdram"}')).toEqual({ parts: [{ type: 'sdram', size: 16 }] });
    expect(open('').section('board', board)).toBeUndefined();
  });

  it.each([
    ['{"type": "led", "pim": "P10"}', '2:17: error: board.parts[0]: unknown key "pim"; did you mean "pin"?'],
    ['{"type": "sram"}', '2:10: error: board.parts[0].type: expected one of "led", "sdram"; did you mean "sdram"?'],
    ['{"type": "led"}', '2:1: error: board.parts[0].pin: missing; expected text in double quotes'],
  ])('names the fault inside unions: %s', (text, message) => {
    expect(refusalOf(() => parts(text))).toBe(`${FILE}:${message}`);
  });
});

describe('what is built', () => {
  const files = memoryFiles({
    [FILE]: '{"sources": ["a.asm", "b.asm"], "link": "x.lcf", "defines": {"A": 1}}',
    '/p/test/t.asm': '',
    '/p/empty/tlcs900.json': '{}',
    '/old/GAME.LCF': '-o game.abs\nmain.rel\n',
    '/old/MAIN.ASM': '',
  });

  it.each(['/p', FILE, '/p/b.asm'])('is the whole project for %s', (start) => {
    expect(buildOptionsFor(start, files)).toMatchObject({ sources: ['/p/a.asm', '/p/b.asm'], link: '/p/x.lcf' });
  });

  it("is a source alone, with the project's defines, if the project does not list it", () => {
    expect(buildOptionsFor('/p/test/t.asm', files)).toEqual({
      sources: ['/p/test/t.asm'],
      includePaths: [],
      defines: { A: 1 },
    });
  });

  it('is the linker script beside a module that it links', () => {
    expect(buildOptionsFor('/old/MAIN.ASM', files).sources).toEqual(['/old/GAME.LCF']);
    expect(buildOptionsFor('/old/other.asm', files).sources).toEqual(['/old/other.asm']);
  });

  it('is refused when there is nothing to build', () => {
    expect(refusalOf(() => buildOptionsFor('/p/empty', files))).toContain('list the files in "sources"');
    expect(refusalOf(() => buildOptionsFor('/old', files))).toContain('has no tlcs900.json');
  });

  it('does not depend on the case of a Windows path', () => {
    const windows = memoryFiles({ 'C:\\My Fw\\tlcs900.json': '{"sources": ["src/a.asm", "b.asm"]}' }, path.win32);
    expect(buildOptionsFor('c:\\my fw\\SRC\\A.ASM', windows).sources).toHaveLength(2);
    expect(findProject('D:\\a.asm', windows)).toBeUndefined();
  });
});
