import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { boardSchema } from '../../emulator/board/board';
import { DEFAULT_PARTS, PART_KINDS } from '../../emulator/board/parts';
import { projectJsonSchema } from '../../scripts/support/project-json-schema';

const schema = projectJsonSchema();
const checker = z.fromJSONSchema(schema);
const manual = readFileSync('docs/board.md', 'utf8');

test('it takes the default board, and the project files of the examples and the manual', () => {
  const files = readdirSync('examples').map((name) => `examples/${name}/tlcs900.json`);
  const projects = [
    ...files.filter(existsSync).map((file) => readFileSync(file, 'utf8')),
    /```json\n(.*?)```/s.exec(manual)![1],
  ].map((text) => JSON.parse(text));
  for (const project of [...projects, { board: { parts: DEFAULT_PARTS } }]) {
    expect(checker.safeParse(project).error).toBeUndefined();
    expect(boardSchema.safeParse(project.board ?? {}).error).toBeUndefined();
  }
});

test.each([
  { source: [] },
  { board: { parts: { card: { type: 'sd' } } } },
  { board: { parts: { card: { type: 'sd-card', select: 'PQ9' } } } },
  { corrections: { vectors: { INTTA1: 'five' } } },
  { rules: { 'no-such-rule': true } },
])('it refuses %j', (project) => expect(checker.safeParse(project).success).toBe(false));

test('every key has a description', () => {
  const undescribed = [];
  JSON.stringify(schema, (key, value) => {
    if (key === 'properties') undescribed.push(...Object.keys(value).filter((name) => !value[name].description));
    return value;
  });
  expect(undescribed).toEqual([]);
});

test('the manual names every part and each of its settings', () => {
  const names = PART_KINDS.flatMap(({ schema: { shape } }) => [shape.type.value, ...Object.keys(shape)]);
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test('it lists every type of part in one place, for completion', () => {
  const [part] = schema.properties.board.properties.parts.additionalProperties.anyOf;
  expect(part.properties.type.anyOf[0].enum).toEqual(PART_KINDS.map(({ schema: { shape } }) => shape.type.value));
});
