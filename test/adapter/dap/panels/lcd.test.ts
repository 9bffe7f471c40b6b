import { inflateRawSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import type { LcdFrame } from '../../../../protocol/lcd';
import { TestClient } from '../../../support/dap';
import { QVGA } from '../../../support/lcd';
import { pictureOf, TestPanel } from '../../../support/panel';

const setUp = Object.entries(QVGA).map(([name, value]) => ` ld${value > 255 ? 'w' : ''} (${name}),${value}`);
const SOURCE = `
pixel equ 10000h+2*(320*20+10)
 org 3000h
${setUp.join('\n')}
 ldw (10000h),0F800h
 ld (LCDCTL0),1
 ld (LCDCTL0),0
 ld (LCDCTL0),1
 ldw (pixel),001Fh
 nop
spin: incw 1,(10002h)
 jr spin
`;
const [RED, BLUE] = [0xff0000, 0x0000ff];

async function start(args = {}) {
  const client = await new TestClient({ 'main.asm': SOURCE }).enter(args);
  return { client, panel: await new TestPanel<LcdFrame>(client, 'lcd').open() };
}

test('it says why it is dark, is announced once a launch, and then sends only the lines that change', async () => {
  const { client, panel } = await start();
  expect(panel.frame.dark).toMatch(/LCDCTL0\.START is 0/);
  await client.ask('continue');
  await panel.until(() => panel.frames.filter(({ band }) => band).length >= 3);
  const picture = pictureOf(panel.frames);
  expect([picture(0, 0), picture(10, 20), picture(11, 20)]).toEqual([BLUE, RED, 0]);
  const { band } = panel.frames.findLast((frame) => frame.band)!;
  expect([band!.top, inflateRawSync(Buffer.from(band!.deflated, 'base64')).length]).toEqual([0, 4 * 320]);
  // 10 MHz / (400 clocks of 2 states * 260 lines).
  expect(panel.frame.facts).toEqual(['320 × 240', 'TFT 64K colours, 16 bpp', '48.1 Hz']);
  expect(panel.frame.doubt).toEqual({
    codes: ['LCDMODE0.MODE = 12', 'LCDSIZE.SEG = 5', 'LCDSIZE.COM = 7'],
    basis: 'unverified',
  });
  expect(client.events('tlcs900.inUse')).toEqual([{ panel: 'lcd' }]);
});

test('a viewer that is busy or closed gets no frames, and none are queued for it', async () => {
  const { client, panel } = await start();
  const runOn = async () => {
    const until = (await client.value('$states')) + 1_500_000;
    await vi.waitUntil(async () => (await client.value('$states')) > until, { timeout: 20_000 });
  };
  await client.ask('continue');
  panel.isPainting = false;
  await runOn();
  const before = panel.updates.length;
  await runOn();
  expect(panel.updates.length).toBe(before);
  await panel.request('next');
  await runOn();
  expect(panel.updates.length).toBe(before + 1);
  await panel.request('close');
  await panel.request('next');
  await runOn();
  expect(panel.updates.length).toBe(before + 1);
});

test('a pixel breakpoint stops the write, the picture follows a step back, and a restart keeps it', async () => {
  const { client, panel } = await start();
  await client.breakAt(['ldw (10000h)']);
  await client.go('continue');
  await client.breakAt([]);
  const point = { x: 10, y: 20 };
  await panel.ask({ kind: 'options', live: true, invertGreys: false });
  await panel.ask({ kind: 'inspect', point });
  expect(await panel.ask({ kind: 'watch', point: { x: 320, y: 0 } })).toEqual({
    error: 'the picture has no pixel (320, 0)',
  });
  await panel.ask({ kind: 'watch', point });
  expect(await client.go('continue')).toMatchObject({ reason: 'data breakpoint' });
  expect(await client.line()).toBe('nop');
  await panel.until(({ pixel }) => pixel?.place === '001FH at 013214H');
  expect(pictureOf(panel.frames)(10, 20)).toBe(RED);

  await client.go('stepBack');
  await panel.until(({ pixel, speed }) => pixel?.place === '0000H at 013214H' && speed === 'paused in the past');
  expect(pictureOf(panel.frames)(10, 20)).toBe(0);

  await client.go('restart');
  await panel.until(({ dark }) => dark);
  expect(panel.updates.filter(({ first }) => first)).toHaveLength(2);
  expect(await client.go('continue')).toMatchObject({ reason: 'data breakpoint' });

  const status = await new TestPanel<LcdFrame>(client, 'status').open();
  expect(status.frame).toMatchObject({ clock: '10 MHz', watchpoints: [{ label: 'Write to pixel (10, 20)' }] });
  await status.ask({ kind: 'unwatch', label: 'Write to pixel (10, 20)' });
  await panel.until(({ watchpoints }) => watchpoints.length === 0);
  await client.go('restart');
  await client.breakAt(['jr spin']);
  expect(await client.go('continue')).toMatchObject({ reason: 'breakpoint' });
});

test('a malformed message is refused', async () => {
  const { panel } = await start();
  await expect(panel.ask({ kind: 'touch', x: 2, y: 0 })).rejects.toThrow(/message\.x/);
  await expect(panel.ask({ kind: 'memory', address: 0, bytes: [1] })).rejects.toThrow(/message\.kind/);
});

test("at a pixel breakpoint, the pixel's colour is that of its new value", async () => {
  const { client, panel } = await start();
  await client.ask('setFunctionBreakpoints', {
    breakpoints: [{ name: 'Write to pixel (1, 0) at 010002H/2', hitCondition: '50000' }],
  });
  await panel.ask({ kind: 'inspect', point: { x: 1, y: 0 } });
  await client.go('continue');
  const { pixel, watchpoints } = await panel.until(({ pixel }) => pixel?.place === 'C350H at 010002H');
  expect(watchpoints).toEqual([{ label: 'Write to pixel (1, 0)', pixel: { x: 1, y: 0 } }]);
  // Blue 24 of 31, green 26 of 63 and red 16 of 31.
  expect(pixel!.colour).toBe('#8469C5');
  expect(pictureOf(panel.frames)(1, 0)).not.toBe(0x8469c5);
});
