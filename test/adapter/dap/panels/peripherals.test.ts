import { expect, test } from 'vitest';
import type { PeripheralsFrame } from '../../../../protocol/peripherals';
import { TestClient } from '../../../support/dap';
import { TestPanel } from '../../../support/panel';

const TIMER = ` org 3000h
 ld (TA01MOD),01h
 ld (TA0REG),125
 ld (TA01RUN),05h
 ld a,(TA01MOD)
spin: jr spin
`;

async function start(files: Record<string, string>, program = 'main.asm') {
  const client = new TestClient(files);
  await client.enter({ program: client.path(program) });
  return { client, panel: await new TestPanel<PeripheralsFrame>(client, 'peripherals').open() };
}

const says = (pattern: RegExp) => (frame: PeripheralsFrame) => pattern.test(String(frame.descriptions.TMRA));

test('it sends every register and then only changes, and an edited field changes the interrupt rate', async () => {
  const { client, panel } = await start({ 'main.asm': TIMER });
  // All but the USB descriptor RAM.
  expect(Object.keys(panel.frame.values)).toHaveLength(458);
  await client.go('next');
  expect((await panel.until(({ values }) => values.TA01MOD)).values).toEqual({ TA01MOD: 1 });

  await panel.ask({ kind: 'watch', register: 'TA01MOD' });
  expect(await client.go('continue')).toMatchObject({ description: expect.stringMatching(/^Read of 0x01 at TA01MOD/) });
  // 125 counts of 10 MHz / 8, and then of 10 MHz / 32.
  await panel.until(() => panel.frames.some(says(/INTTA0 every 100 µs/)));
  await panel.ask({ kind: 'set', register: 'TA01MOD', field: 'TA0CLK', value: '0b10' });
  await panel.until(() => panel.frames.some(says(/INTTA0 every 400 µs/)));
  expect(await client.value('TA01MOD')).toBe(2);
});

test('a bad edit is refused with its cause, and changes nothing', async () => {
  const { client, panel } = await start({ 'main.asm': TIMER });
  const errorOf = async (register, field, value) => (await panel.ask({ kind: 'set', register, field, value })).error;
  expect(await errorOf('TA01MOD', 'TA0CLK', '4')).toMatch(/does not fit in the 2 bits/);
  expect(await errorOf('TA01MOD', 'SPEED', '1')).toBe('TA01MOD has no field SPEED');
  expect(await errorOf('TA01MOD', undefined, 'fast')).toMatch(/fast/);
  expect(await errorOf('NOSUCH', undefined, '1')).toBe('there is no register NOSUCH');
  expect(await errorOf('PA', undefined, '1')).toBe('PA is read-only');
  expect(await client.value('TA01MOD')).toBe(0);
});

test("it passes on the project's corrections", async () => {
  const corrections = { codes: { 'TA01MOD.TA0CLK': { 1: 'φT4 (fSYS/32)' } } };
  const project = JSON.stringify({ version: 1, sources: ['main.asm'], corrections });
  const { panel } = await start({ 'main.asm': TIMER, 'tlcs900.json': project }, 'tlcs900.json');
  const { codes } = panel.frames[0].corrected![0].fields.find(({ name }) => name === 'TA0CLK')!;
  expect(codes[1].meaning).toBe('φT4 (fSYS/32) (corrected in the project file)');
});

test('looking at every step, with all panels, leaves the machine as it is without them', async () => {
  const stateAfterSteps = async (feeds: string[]) => {
    const client = new TestClient();
    await client.enter({ program: `${process.cwd()}/examples/demo/main.asm`, speed: 'max' });
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'on_timer' }] });
    const panels = feeds.map((name) => new TestPanel(client, name));
    for (let stops = 0; stops < 12; stops++) {
      await Promise.all(panels.map((panel) => panel.open()));
      await client.go('continue');
    }
    const { data } = await client.ask('readMemory', { memoryReference: '0x0', count: 0x4a000 });
    return [await client.value('$states'), data];
  };
  const [unseen, seen] = await Promise.all([stateAfterSteps([]), stateAfterSteps(['peripherals', 'board', 'lcd'])]);
  expect(seen[0]).toBe(unseen[0]);
  expect(seen[1] === unseen[1]).toBe(true);
});

test("its breakpoint is handed to the client's list, which then decides", async () => {
  const { client, panel } = await start({ 'main.asm': TIMER });
  await panel.ask({ kind: 'watch', register: 'TA01MOD' });
  expect(client.events('tlcs900.watchpoint')).toEqual([{ name: 'Access to TA01MOD', isSet: true }]);
  const { breakpoints } = await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'Access to TA01MOD' }] });
  expect((await client.go('continue')).hitBreakpointIds).toEqual([breakpoints[0].id]);
  await client.ask('setFunctionBreakpoints', { breakpoints: [] });
  await panel.until(({ watchpoints }) => watchpoints.length === 0);
  await client.breakAt(['spin:']);
  expect((await client.go('continue')).reason).toBe('breakpoint');
});

test("a breakpoint that is removed in the panel does not wait for the client's next list", async () => {
  const { client, panel } = await start({ 'main.asm': TIMER });
  await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'Access to TA01MOD' }] });
  await client.breakAt(['spin:']);
  await panel.ask({ kind: 'unwatch', label: 'Access to TA01MOD' });
  expect((await client.go('continue')).reason).toBe('breakpoint');
});
