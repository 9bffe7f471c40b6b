import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import snippets from '../../../snippets/tlcs900.json';
import { build } from '../../../toolchain/build/build';
import { memoryFiles } from '../../support/memory-files';

const problemsIn = (source: string) => build({ sources: ['/a.asm'] }, memoryFiles({ '/a.asm': source })).diagnostics;

it.each(Object.entries(snippets))('the snippet "%s" assembles as it is inserted', (_name, { prefix, body }) => {
  const text = body.join('\n').replace(/\$\{\d:([^}]*)\}|\$0/g, '$1');
  const before = '\tcpu 93C141\n\torg 3000h\nstart:\tnop\nsource:\tnop\ndestination:\tnop\n';
  expect(problemsIn(prefix === 'program' ? text : before + text)).toEqual([]);
});

it('the source of a new project assembles', () => {
  expect(problemsIn(readFileSync('media/template/main.asm', 'utf8'))).toEqual([]);
});
