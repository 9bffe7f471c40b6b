import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { closeImages, loadFirmware, startMachine } from '../../adapter/simulation/launch/launch';
import { openProgram } from '../../adapter/simulation/open-program';
import { saveState } from '../../adapter/simulation/saved-state/saved-state';
import { SdCard } from '../../emulator/board/parts/sd-card/card';
import { SparseStorage } from '../../emulator/board/storage/sparse-storage';
import { StateRegistry } from '../../emulator/state/registry';
import { nodeFiles } from '../../host/files/node-files';
import { ImageFiles } from '../../host/files/storage-image';
import { writeFile } from '../../host/files/streamed-file';
import { imageIn } from '../support/buses';
import { temporaryFolder } from '../support/cli';
import { needsLinux } from '../support/needs';
import { scaled } from '../support/seed';

const sector = (value: number) => new Uint8Array(512).fill(value);
const sectorsOf = (file: string) => [...readFileSync(file).filter((_, index) => index % 512 === 0)];

function project(parts: object, images: Record<string, Uint8Array> = {}) {
  const folder = temporaryFolder({
    'tlcs900.json': JSON.stringify({ sources: ['src/main.asm'], board: { parts } }),
    'src/main.asm': '\torg 3000h\n\thalt\n',
    ...images,
  });
  const firmware = loadFirmware(path.join(folder, 'src/main.asm'), {}, nodeFiles);
  const start = () => {
    const machine = startMachine(firmware);
    onTestFinished(() => closeImages(machine));
    return machine;
  };
  return { firmware, start, at: (name: string) => path.join(folder, name) };
}

function card(writable: boolean) {
  const made = project(
    { card: { type: 'sd-card', image: 'cards\\a.img', writable } },
    { 'cards/a.img': new Uint8Array(2048).fill(7) },
  );
  const machine = made.start();
  return { ...made, machine, storage: machine.board.first(SdCard)!.storage, file: made.at('cards/a.img') };
}

describe('an image', () => {
  test('changes only if it is writable', () => {
    const { storage, file } = card(false);
    storage.write(512, sector(1));
    expect([storage.view(511, 2), sectorsOf(file)]).toEqual([Uint8Array.of(7, 1), [7, 7, 7, 7]]);
  });

  test('follows a step back, and keeps nothing of a future that was dropped', () => {
    const { machine, storage, file } = card(true);
    const start = machine.snapshot();
    storage.write(0, sector(1));
    const middle = machine.snapshot();
    storage.write(512, sector(2));
    expect(sectorsOf(file)).toEqual([1, 2, 7, 7]);
    machine.restore(middle);
    storage.write(1536, sector(3));
    expect(sectorsOf(file)).toEqual([1, 7, 7, 3]);
    machine.restore(start);
    expect([sectorsOf(file), storage.view(0, 1)[0]]).toEqual([[7, 7, 7, 7], 7]);
  });

  test('is found by a saved state in another folder, which never writes to it', () => {
    const { firmware, machine, storage, file, at } = card(true);
    storage.write(0, sector(1));
    writeFile(at('states/bug'), saveState({ firmware, machine, asBuilt: nodeFiles }));
    storage.write(0, sector(2));
    const reopened = openProgram(at('states/bug'), {}, nodeFiles).machine;
    const copy = reopened.board.first(SdCard)!.storage;
    copy.write(1024, sector(3));
    expect([...copy.view(511, 2), copy.view(1024, 1)[0]]).toEqual([1, 7, 3]);
    closeImages(reopened);
    expect(sectorsOf(file)).toEqual([2, 7, 7, 7]);
  });

  test('of 64 GB is used where it lies', () => {
    const { start, at } = project(
      { card: { type: 'sd-card', image: 'big.img', writable: true } },
      { 'big.img': sector(5) },
    );
    truncateSync(at('big.img'), 2 ** 36);
    const machine = start();
    machine.board.first(SdCard)!.storage.write(2 ** 36 - 512, sector(9));
    closeImages(machine);
    const { storage } = start().board.first(SdCard)!;
    expect([storage.view(0, 1)[0], ...storage.view(2 ** 36 - 513, 2)]).toEqual([5, 0, 9]);
    expect(statSync(at('big.img')).size).toBe(2 ** 36);
  });

  test('of NOR flash grows with erased bytes, and never shrinks', () => {
    const { start, at } = project(
      { flash: { type: 'nor-flash', image: 'f.bin', writable: true } },
      { 'f.bin': sector(1) },
    );
    const machine = start();
    const before = machine.snapshot();
    machine.chip.bus.poke(0x100000, [0x42]);
    const ends = () => [0, 511, 512, 0xfffff, 0x100000].map((offset) => readFileSync(at('f.bin'))[offset]);
    expect(ends()).toEqual([1, 1, 0xff, 0xff, 0x42]);
    machine.restore(before);
    expect(ends()).toEqual([1, 1, 0xff, 0xff, 0xff]);
  });

  test('is closed again when the program does not fit the board', () => {
    needsLinux('/proc');
    const { start } = project(
      { card: { type: 'sd-card', image: 'a.img', writable: true }, flash: null },
      { 'a.img': new Uint8Array(2048), 'src/main.asm': Buffer.from('\torg 0F00000h\n\thalt\n') },
    );
    const openFiles = readdirSync('/proc/self/fd').length;
    expect(start).toThrow('the board has no memory at F00000H');
    expect(readdirSync('/proc/self/fd')).toHaveLength(openFiles);
  });

  test.each([
    [{ card: { type: 'sd-card', image: 'none.img' } }, /none\.img: no such file/],
    [{ card: { type: 'sd-card', image: 'folder' } }, /folder: it is a folder/],
    [{ nand0: { type: 'nand-flash', image: 'a.img' } }, /a\.img has 2048 bytes, but "nand0" holds 69206016/],
    [
      { card: { type: 'sd-card', image: 'a.img' }, flash: { type: 'nor-flash', image: './a.img', writable: true } },
      /two parts use it/,
    ],
  ])('that cannot be used is refused: %j', (parts, message) => {
    const { start, at } = project(parts, { 'a.img': new Uint8Array(2048) });
    mkdirSync(at('folder'));
    expect(start).toThrow(message);
  });
});

test('after any writes, snapshots and restores, storage and its file equal a plain array', () => {
  const SIZE = 10_000;
  const write = fc.record({ offset: fc.nat(SIZE - 1), length: fc.nat(5000), value: fc.nat(255) });
  const file = path.join(temporaryFolder(), 'a.img');
  fc.assert(
    fc.property(
      fc.array(fc.oneof(write, fc.constant('save'), fc.nat()), { size: 'medium', maxLength: 25 }),
      (steps) => {
        let model = Buffer.from(Array.from({ length: SIZE }, (_, index) => index % 251));
        writeFile(file, model);
        const [files, registry] = [new ImageFiles(), new StateRegistry()];
        const image = files.open(file, { writable: true });
        const storage = new SparseStorage('s', { size: SIZE, blank: 0, image, writable: true }, registry);
        const saved = [{ snapshot: registry.save(), model }];
        for (const step of steps) {
          if (step === 'save') saved.push({ snapshot: registry.save(), model });
          else if (typeof step === 'number') {
            registry.restore(saved[step % saved.length].snapshot);
            ({ model } = saved[step % saved.length]);
          } else {
            const bytes = new Uint8Array(Math.min(step.length, SIZE - step.offset)).fill(step.value);
            storage.write(step.offset, bytes);
            (model = Buffer.from(model)).set(bytes, step.offset);
          }
          expect([model.equals(storage.view(0, SIZE)), model.equals(readFileSync(file))]).toEqual([true, true]);
        }
        files.close();
      },
    ),
    { numRuns: scaled(60) },
  );
});

test('a restore changes the file in the order of the run, backwards and, after a replay, forwards', () => {
  const { openStorage, writes } = imageIn(new Uint8Array(3 * 4096));
  const registry = new StateRegistry();
  const storage = new SparseStorage('s', { size: 3 * 4096, blank: 0, image: openStorage(), writable: true }, registry);
  const start = registry.save();
  for (const offset of [4608, 512, 8704]) storage.write(offset, sector(1));
  const end = registry.save();
  const firstWrites = (snapshot) => (writes.splice(0), registry.restore(snapshot), writes.slice(0, 2));
  expect(firstWrites(start)).toEqual([8704, 512]);
  storage.write(4608, sector(1));
  expect(firstWrites(end)).toEqual([512, 8704]);
});

test('a kill while it writes and steps back leaves a moment of the run', async () => {
  const SECTORS = 256;
  const file = path.join(temporaryFolder({ 'a.img': new Uint8Array(512 * SECTORS) }), 'a.img');
  const expectMomentOfRun = () => {
    const bytes = readFileSync(file);
    const stamps = Array.from({ length: SECTORS }, (_, index) => bytes[512 * index]);
    expect(stamps.join('')).toMatch(/^(2*1*|3*2*)$/);
    expect(bytes.equals(Buffer.concat(stamps.map(sector)))).toBe(true);
  };
  const child = spawn(process.execPath, ['--import', 'tsx', path.join(import.meta.dirname, 'storage-writer.ts'), file]);
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  // A process that is frozen has left what a kill would, and need not be started again.
  const isFrozen = () => readFileSync(`/proc/${child.pid}/stat`, 'utf8').includes(') T ');
  for (let ms = 1; ms <= 12 && process.platform === 'linux'; ms++) {
    child.kill('SIGSTOP');
    await vi.waitUntil(isFrozen, { interval: 1, timeout: 20_000 });
    expectMomentOfRun();
    child.kill('SIGCONT');
    await setTimeout(ms);
  }
  child.kill('SIGKILL');
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  expectMomentOfRun();
});
