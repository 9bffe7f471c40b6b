import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { assembleText, buildText } from '../support/assemble';
import { runTests } from '../support/firmware-tests';
import { pixelsOf, runFrames } from '../support/lcd';
import { TestMachine } from '../support/machine';
import { allBlocks, blocksIn } from '../support/manual';
import { widgetOf } from '../support/parts';
import { findingsOf, firmwareFrom } from '../support/rules';

const boot = (source: string) => new TestMachine().boot(assembleText(source));

// The tests on that page need a program under test.
const WHOLE_PROGRAMS = allBlocks('asm').filter(({ page }) => page !== 'docs/testing.md');

test.each(WHOLE_PROGRAMS)('a program in $page assembles with no warning', ({ text }) => {
  expect(buildText(text).diagnostics).toEqual([]);
});

describe('a first program', () => {
  const programs = blocksIn('docs/first-program.md', 'asm');
  const [sum, uart, timer, lcd] = programs;
  const rulesBrokenBy = async (source: string) => (await findingsOf(firmwareFrom(source), 300)).map(({ rule }) => rule);

  test.each([...programs.keys()])('program %i breaks no rule', async (index) => {
    expect(await rulesBrokenBy(programs[index])).toEqual([]);
  });

  test('adds up to 55', () => {
    expect(boot(sum).runTo('done').peek('sum', 2)).toBe(55);
  });

  test('prints its greeting, but not without P9FC', async () => {
    expect(boot(uart).runTo('done').uartText).toBe('Hello!\r\n');
    const unrouted = uart.replace(/.*P9FC.*\n/, '');
    expect(boot(unrouted).runTo('done').uartText).toBe('');
    expect(await rulesBrokenBy(unrouted)).toEqual(['pin-is-port']);
  });

  test('blinks led0 twice a second', () => {
    const machine = boot(timer);
    const led = widgetOf(machine, 'led0');
    const litAfter = (ms: number) => (machine.runMs(ms), led.read() === 1);
    expect([245, 10, 240, 10, 240, 10].map(litAfter)).toEqual([false, true, true, false, false, true]);
  });

  test('draws a green diagonal', () => {
    const picture = runFrames(boot(lcd).runTo('done'), 2);
    expect(pixelsOf(picture, 0x00ff00)).toEqual(Array.from({ length: 200 }, (_, i) => [60 + i, 20 + i]));
    expect(pixelsOf(picture, 0)).toHaveLength(320 * 240 - 200);
  });
});

test('the linker script of the assembler page links its module', () => {
  const [script] = blocksIn('docs/assembler.md', 'text');
  const [, main] = blocksIn('docs/assembler.md', 'asm');
  const files = { 'main.lcf': script, 'util.asm': '\t$MAXIMUM\nf_data section data large\n\tdb 1\n\tend' };
  const { program, diagnostics } = buildText(main, files, { sources: ['/project/main.lcf'] });
  expect(diagnostics).toEqual([]);
  expect(program.symbols.find(({ name }) => name === 'start')?.value).toBe(0xfc0000);
});

describe('the firmware tests of the testing page pass', () => {
  const [file, loop, wholeProgram, ...others] = blocksIn('docs/testing.md', 'asm');

  test('there are no more than these', () => expect(others).toEqual([]));

  test('the whole file', async () => {
    const main = 'add_three:\tadd a,3\n\tret\ncount:\tdb 1';
    expect((await runTests(file, {}, { '/project/main.asm': main })).outcomes).toEqual({ test_adds: 'passed' });
  });

  test('the loop', async () => {
    expect((await runTests(`\torg 8000h\ntest_loop:\n${loop}\tret`)).outcomes).toEqual({ test_loop: 'passed' });
  });

  test('the demo as a whole', async () => {
    const sources = ['demo', 'common'].flatMap((folder) =>
      readdirSync(`examples/${folder}`).map((name) => [
        `/${folder}/${name}`,
        readFileSync(`examples/${folder}/${name}`),
      ]),
    );
    const source = `\torg 8000h\n${wholeProgram}\tinclude "../demo/main.asm"`;
    const { outcomes } = await runTests(source, { timeoutSeconds: 1 }, Object.fromEntries(sources));
    expect(outcomes).toEqual({ test_echoes: 'passed' });
  });
});
