import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { closeImages, loadFirmware, startMachine } from '../../adapter/simulation/launch/launch';
import { nodeFiles } from '../../host/files/node-files';
import { temporaryFolder } from '../support/cli';
import { needsProgram } from '../support/needs';

const firmware = loadFirmware('examples/sd-card/main.asm', {}, nodeFiles);

/** Everything that it prints, and any notice or read of unwritten RAM. */
function run(card?: object | null) {
  const board = card === undefined ? firmware.board : { parts: { card: card && { type: 'sd-card', ...card } } };
  const machine = startMachine({ ...firmware, board });
  let text = '';
  machine.chip.output.on(
    (output) => (text += output.kind === 'uart' ? String.fromCharCode(output.byte) : output.message),
  );
  machine.chip.bus.unwrittenRead.on(({ address }) => (text += `[read of ${address}]`));
  expect(machine.run({ untilStates: 100e6, stopAtFinalHalt: true }).reason).toBe('halt');
  closeImages(machine);
  return text;
}

test('the card that comes with it shows a folder and a file', () => {
  expect(run()).toMatch(
    /^HELLO {4}TXT \d+\r\nDATA {5}BIN 1500\r\nLOGS {9}<DIR>\r\n\r\nHello from an SD card!.*\.\r\n$/s,
  );
});

test.each([
  ['FAT12', ['-F', '12', '-s', '1'], 0, 0],
  ['FAT16 in a partition of an 8 GB card', ['-F', '16', '-s', '2'], 2048, 2 ** 33],
])('it reads a file in pieces from a volume by mkfs.fat and mcopy: %s', (_, options, firstBlock, cardBytes) => {
  ['mkfs.fat', 'mcopy'].forEach(needsProgram);
  const story = Array.from({ length: 130 }, (_, line) => `line ${line}\n`).join('');
  const folder = temporaryFolder({ 'gap.bin': 'x', 'keep.bin': 'y'.repeat(70_001), 'a long name.txt': story });
  const env = { ...process.env, PATH: [process.env.PATH, '/usr/sbin', '/sbin'].join(path.delimiter) };
  const tool = (name, ...args) => execFileSync(name, args, { cwd: folder, env, stdio: 'pipe' });
  tool('mkfs.fat', '-C', '-n', 'LABEL', ...options, 'card.img', firstBlock ? '8192' : '1024');
  tool('mcopy', '-i', 'card.img', 'gap.bin', 'keep.bin', '::');
  tool('mdel', '-i', 'card.img', '::gap.bin');
  tool('mcopy', '-i', 'card.img', 'a long name.txt', '::');
  const image = path.join(folder, 'card.img');
  if (firstBlock) {
    const table = Buffer.alloc(512 * firstBlock);
    table.writeUInt32LE(firstBlock, 0x1c6);
    writeFileSync(image, Buffer.concat([table, readFileSync(image)]));
    truncateSync(image, cardBytes);
  }
  expect(run({ image })).toBe(`KEEP     BIN 70001\r\nALONGN~1 TXT ${story.length}\r\n\r\n${story}`);
});

test('it tells a blank card from none', () => {
  expect([run({}), run(null)]).toEqual(['The card has no FAT12 or FAT16 volume.\r\n', 'No SD card answers.\r\n']);
});
