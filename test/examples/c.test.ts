import { expect, test } from 'vitest';
import { loadFirmware } from '../../adapter/simulation/launch/launch';
import { nodeFiles } from '../../host/files/node-files';
import { cleanExit, runFirmware } from '../support/c-build';
import { colourAt } from '../support/lcd';

const load = (folder: string, optimize: 0 | 2 = 2) =>
  loadFirmware(`${folder}/main.c`, { overrides: { c: { optimize } } }, nodeFiles);

test('hello says so, with no warning', async () => {
  const firmware = load('examples/c-hello', 0);
  expect([firmware.warnings, (await runFirmware(firmware)).result]).toEqual([[], cleanExit('Hello, world!\n')]);
});

test("a new project's program counts seconds", async () => {
  const { result } = await runFirmware(load('media/template-c', 0), { ms: 2010 });
  expect(result).toEqual({ uart: 'Up for 0 s\nUp for 1 s\nUp for 2 s\n', exitCode: undefined, problems: [] });
});

test('the gem turns before a sunset that stands still', async () => {
  const { result, machine } = await runFirmware(load('examples/c-lcd'), { ms: 1400 });
  expect(result.problems).toEqual([]);
  expect(parseInt(result.uart)).toBeGreaterThanOrEqual(20);
  const colours = () => {
    const picture = machine.peripherals.lcd.picture()!;
    const column = (x: number) => Array.from({ length: 240 }, (_, y) => colourAt(picture, x, y));
    return { side: column(20), middle: column(160) };
  };
  const before = colours();
  machine.run({ untilStates: machine.states + 20e6 });
  expect(colours().side).toEqual(before.side);
  expect(colours().middle).not.toEqual(before.middle);
  // The top of the sun is yellow, and the sky above it dark.
  expect([before.middle[42] >> 16, (before.middle[42] >> 8) & 0xff].every((part) => part > 200)).toBe(true);
  expect(before.middle[30] >> 16).toBeLessThan(60);
});

test.each([0, 2] as const)('at -O%i, the scheduler reports on time beside a task that never waits', async (level) => {
  const { result } = await runFirmware(load('examples/c-scheduler', level), { ms: 1020 });
  expect(result.problems).toEqual([]);
  expect(result.uart).toMatch(/^50[0-2] ms: [1-9]\d+ primes\n(.*\n)?100[0-2] ms: /m);
  expect(result.uart).toContain('prime 1000 is 7919\n');
});

test('the SD card reader shows a folder and a file, and tells a blank card from none', async () => {
  const firmware = load('examples/c-sd-card');
  const withCard = async (card) => (await runFirmware({ ...firmware, board: { parts: { card } } })).result;
  expect((await runFirmware(firmware)).result).toEqual(
    cleanExit(expect.stringMatching(/^HELLO.TXT +\d+\nDATA.BIN +1500\nLOGS +<DIR>\n\nHello from an SD card!/)),
  );
  expect(await withCard({ type: 'sd-card' })).toEqual(cleanExit('The card has no FAT volume.\n', 1));
  expect(await withCard(null)).toMatchObject({ uart: 'No SD card answers.\n', exitCode: 1 });
});
