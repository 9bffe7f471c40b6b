import { expect, test } from 'vitest';
import { buildProject, cleanExit, runFirmware, runProject } from '../support/c-build';
import { blocksIn } from '../support/manual';

test.each([
  ['docs/first-program.md', 'Hello! The sum is 55.\n'],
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
