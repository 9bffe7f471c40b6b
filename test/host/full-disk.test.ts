import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { closeImages, loadFirmware, startMachine } from '../../adapter/simulation/launch/launch';
import { Stepper } from '../../adapter/simulation/reverse/stepper';
import { Session } from '../../adapter/simulation/session/session';
import { nodeFiles } from '../../host/files/node-files';
import { temporaryFolder } from '../support/cli';

const disk = vi.hoisted(() => {
  // Test files share their modules, and those that are loaded already have the real `fs`.
  vi.resetModules();
  return { writesLeft: Infinity };
});

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  const writeSync = (...given: Parameters<typeof fs.writeSync>) => {
    if (disk.writesLeft-- <= 0) throw new Error('no space left on device');
    return fs.writeSync(...given);
  };
  return { ...fs, writeSync };
});
afterEach(() => void (disk.writesLeft = Infinity));

const BLOCK_BYTES = 32 * 528;
const NAND = { type: 'nand-flash', blocks: 16, image: 'a.img', writable: true };

function project(parts: object, images = {}, source = 'main.asm') {
  const folder = temporaryFolder({
    'tlcs900.json': JSON.stringify({ board: { parts } }),
    [source]: readFileSync('test/data/nand-erase.asm'),
    ...images,
  });
  const start = () => {
    const firmware = loadFirmware(path.join(folder, source), {}, nodeFiles);
    const machine = startMachine(firmware);
    onTestFinished(() => closeImages(machine));
    return new Session(firmware, machine, { historyBytes: 64 << 20 });
  };
  const image = () => readFileSync(path.join(folder, 'a.img'));
  return { start, image, others: () => readdirSync(folder).filter((name) => name.includes('.img')) };
}

describe('a full disk', () => {
  const zeroed = () => project({ nand0: NAND }, { 'a.img': new Uint8Array(16 * BLOCK_BYTES) });
  const toTheEnd = { stopAtFinalHalt: true };

  test('stops the run until there is room, and changes nothing that the machine does', async () => {
    const undisturbed = zeroed().start();
    await undisturbed.run(toTheEnd);

    const { start, image } = zeroed();
    const session = start();
    disk.writesLeft = 40;
    const full = { reason: 'error', description: 'cannot write the image: no space left on device' };
    expect(await session.run(toTheEnd)).toEqual(full);
    const { states } = session.machine;
    expect([await session.run(toTheEnd), session.machine.states]).toEqual([full, states]);
    disk.writesLeft = Infinity;
    for (let pass = 0; pass < 2; pass++) {
      await session.run({ untilSeconds: undisturbed.machine.chip.scheduler.seconds });
      expect(session.machine.snapshot()).toEqual(undisturbed.machine.snapshot());
      expect([image().indexOf(0), image().lastIndexOf(0xff) + 1]).toEqual([8 * BLOCK_BYTES, 8 * BLOCK_BYTES]);
      await new Stepper(session).reverseContinue();
      expect(image().includes(0xff)).toBe(false);
    }
  });

  test('is an error at the end if the writes never got through', async () => {
    const session = zeroed().start();
    disk.writesLeft = 0;
    await session.run(toTheEnd);
    expect(() => closeImages(session.machine)).toThrow('no space left');
  });

  test('leaves no half-made image', () => {
    const { start, others } = project({ nand0: { ...NAND, blocks: 128 } });
    disk.writesLeft = 1;
    expect(start).toThrow('no space left');
    expect(others()).toEqual([]);
  });
});

describe('a writable image that does not exist', () => {
  const writable = { image: 'a.img', writable: true };

  test.each([
    [{ nand0: NAND }, 16 * BLOCK_BYTES, 0xff],
    [{ eeprom: { type: 'i2c-eeprom', model: '24C02', ...writable } }, 256, 0xff],
    [{ card: { type: 'sd-card', sizeMB: 1, ...writable } }, 2 ** 20, 0],
    [{ flash: { type: 'nor-flash', ...writable } }, 0, 0xff],
  ])('is made blank: %j', (parts, size, byte) => {
    const { start, image, others } = project(parts);
    start();
    expect([others(), image().equals(Buffer.alloc(size, byte))]).toEqual([['a.img'], true]);
  });

  test('is blank for a test too, which makes no file', () => {
    const { start, others } = project({ nand0: NAND }, {}, 'main.test.asm');
    start();
    expect(others()).toEqual([]);
  });
});
