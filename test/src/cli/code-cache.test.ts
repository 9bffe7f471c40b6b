import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { CLI, temporaryFolder } from '../../support/cli';

it('saves compiled code at the first start, keeps it at the next, and replaces it when it is cut off', () => {
  const folder = temporaryFolder();
  const chunks = path.join(folder, 'chunks');
  cpSync(CLI, path.join(folder, 'cli.js'));
  cpSync(path.join(CLI, '../chunks'), chunks, { recursive: true, filter: (file) => !/\.(cache|tmp)$/.test(file) });
  const run = () => execFileSync(process.execPath, ['cli.js', 'export', 'inc'], { cwd: folder, encoding: 'utf8' });
  const caches = () => readdirSync(chunks).flatMap((name) => (name.endsWith('.cache') ? path.join(chunks, name) : []));
  const writtenAt = () => caches().map((file) => statSync(file).mtimeMs);

  const output = run();
  const first = writtenAt();
  expect(first).not.toEqual([]);
  expect([run(), writtenAt()]).toEqual([output, first]);

  const [file] = caches();
  writeFileSync(file, readFileSync(file).subarray(0, 100));
  expect(run()).toBe(output);
  expect(statSync(file).size).toBeGreaterThan(100);
});
