import { describe, expect, test } from 'vitest';
import { buildProject, cleanExit, runFirmware, runProject } from '../support/c-build';
import { pixelsOf } from '../support/lcd';
import { blocksIn } from '../support/manual';
import { widgetOf } from '../support/parts';

test.each([
  ['docs/first-c-program.md', 'Hello! The sum is 55.\n'],
  ['docs/c.md', '100 ticks\n'],
  ['docs/c-library.md', ''],
])('the C program in %s builds with no warning, and runs', async (page, uart) => {
  const firmware = buildProject({ 'main.c': blocksIn(page, 'c')[0] });
  expect([firmware.warnings, (await runFirmware(firmware)).result]).toEqual([[], cleanExit(uart)]);
});

test('the assembly function and the linker script of the C page work', async () => {
  const files = {
    'main.c': 'int twice(int); int value = 21; void __low_level_init(void) {} int main(void) { return twice(value); }',
    'twice.asm': blocksIn('docs/c.md', 'asm')[0],
    'link.lcf': blocksIn('docs/c.md', 'text')[0],
  };
  expect(await runProject(files)).toEqual(cleanExit('', 42));
});

describe('a first program in C', () => {
  const [, timer, lcd, overrun] = blocksIn('docs/first-c-program.md', 'c');
  const run = (source: string, ms: number) => runFirmware(buildProject({ 'main.c': source }), { ms });

  test.each([
    [240, 0],
    [270, 1],
    [520, 0],
  ])('after %i ms, led0 is %i', async (ms, level) => {
    const { result, machine } = await run(timer, ms);
    expect([result.problems, widgetOf(machine, 'led0').read()]).toEqual([[], level]);
  });

  test('draws a green square', async () => {
    const { result, machine } = await run(lcd, 60);
    expect(result.problems).toEqual([]);
    expect(pixelsOf(machine.peripherals.lcd.picture(), 0x00ff00)).toHaveLength(16 * 16);
  });

  test('writes past its block', async () => {
    expect((await run(overrun, 50)).result.problems).toEqual([expect.stringContaining('past its end')]);
  });
});
