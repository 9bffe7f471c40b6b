import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadFirmware, startMachine } from '../../adapter/simulation/launch/launch';
import { watchBoard } from '../../adapter/simulation/parts/board-messages';
import { Stepper } from '../../adapter/simulation/reverse/stepper';
import { RuleChecker } from '../../adapter/simulation/rules/checker';
import { Session } from '../../adapter/simulation/session/session';
import { nodeFiles } from '../../host/files/node-files';
import { widgetOf } from '../support/parts';

/** `text` has all that it prints, and any warning or broken rule. */
function start(example: string, parts = {}) {
  const loaded = loadFirmware(`examples/${example}/main.c`, {}, nodeFiles);
  const firmware = { ...loaded, board: { parts: { ...loaded.board!.parts, ...parts } } };
  const session = new Session(firmware, startMachine(firmware), { historyBytes: 64 << 20 });
  const run = {
    session,
    text: '',
    forMs: (ms: number) => session.run({ untilSeconds: session.machine.chip.scheduler.seconds + ms / 1000 }),
    shown: (part: string, label: string) => widgetOf(session.machine, part, label).read(),
  };
  session.output.on((output) => (run.text += output.kind === 'uart' ? String.fromCharCode(output.byte) : ''));
  watchBoard(session, ({ text }) => (run.text += `[${text}]`));
  new RuleChecker(session).found.on(({ message }) => (run.text += `[${message}]`));
  return run;
}

test.each(['i2c-thermometer/lm75.mjs', 'spi-flash/spi-flash.mjs', 'character-display/hd44780.mjs'])(
  '%s has under 60 lines',
  (file) => expect(readFileSync(`examples/${file}`, 'utf8').split('\n').length).toBeLessThan(60),
);

test('the thermometer follows its slider, and alerts with hysteresis', async () => {
  const run = start('i2c-thermometer');
  for (const value of [-0.5, 31, 29, 27.5]) {
    run.session.input({ kind: 'part', name: 'thermometer', input: 'celsius', value });
    await run.forMs(105);
  }
  expect(run.text).toBe('21.0 C\n-0.5 C\n31.0 C, too hot\n29.0 C, too hot\n27.5 C\n');
  expect(run.shown('thermometer', 'limit')).toBe('30 °C');
});

test('without the thermometer, the program and the emulator both say so', async () => {
  const run = start('i2c-thermometer', { thermometer: null });
  await run.forMs(20);
  expect(run.text).toMatch(/^\[nothing answers at the I2C address 48H\..*\]No thermometer answers\.\n$/);
});

test('the flash keeps a line, and forgets it in a step back', async () => {
  const run = start('spi-flash');
  await run.forMs(100);
  expect([run.text, run.shown('log', 'first byte')]).toEqual(['JEDEC ID EF4014\nKept in a part of our own.\n', '75']);
  await new Stepper(run.session).reverseContinue();
  expect([run.text.includes('['), run.shown('log', 'first byte')]).toEqual([false, '255']);
});

test('the display counts presses of the button', async () => {
  const run = start('character-display');
  for (const on of [false, true, false, true]) {
    run.session.input({ kind: 'switch', name: 'button', on });
    await run.forMs(5);
  }
  expect([run.text, run.shown('display', 'screen')]).toEqual(['', ['Press the button', 'Count: 2        ']]);
});
