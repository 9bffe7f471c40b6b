import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { expect, test } from 'vitest';
import { loadFirmware } from '../../adapter/simulation/launch/launch';
import { nodeFiles } from '../../host/files/node-files';
import { cleanExit, runFirmware } from '../support/c-build';
import { temporaryFolder } from '../support/cli';

const TEXT = Array.from({ length: 200 }, (_, index) => `line ${index}\n`).join('');
/** With the label, more than the 16 entries of a cluster. */
const OTHERS = Array.from({ length: 16 }, (_, index) => `F${index}.BIN`);

test('the SD card reader follows the chains of FAT32, to a file beyond cluster 65,535', async () => {
  const files = {
    'LARGE.BIN': new Uint8Array(0x10000 * 512),
    ...Object.fromEntries(OTHERS.map((name) => [name, ''])),
    'NOTES.TXT': TEXT,
  };
  const cwd = temporaryFolder(files);
  const env = { ...process.env, PATH: `${process.env.PATH}${path.delimiter}/usr/sbin` };
  execFileSync('mkfs.fat', ['-C', '-F', '32', '-s', '1', '-n', 'CARD', 'card.img', '40960'], { cwd, env });
  execFileSync('mcopy', ['-i', 'card.img', ...Object.keys(files), '::'], { cwd });
  const firmware = loadFirmware(path.resolve(import.meta.dirname, '../../examples/c-sd-card'), {}, nodeFiles);
  const card = { type: 'sd-card', image: path.join(cwd, 'card.img') };
  const listing = Object.entries(files).map(
    ([name, { length }]) => `${name.padEnd(12)} ${String(length).padStart(10)}\n`,
  );
  expect((await runFirmware({ ...firmware, board: { parts: { card } } })).result).toEqual(
    cleanExit(`${listing.join('')}\n${TEXT}`),
  );
});
