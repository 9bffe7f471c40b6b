import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { inflateRawSync } from 'node:zlib';
import type { Update } from '../protocol/channel';
import type { LcdFrame } from '../protocol/lcd';
import { root, run } from '../scripts/support/processes';
import { browserWorkbenchRunsHere } from '../scripts/workbench/install';
import type { Report } from './report';
import { Debugger } from './support/debugger';

const WARM_UP_MS = 2000;
const MEASURED_MS = 5000;
const FRAME_GOAL = { atLeast: 30 };

async function measureFeed(report: Report): Promise<void> {
  const client = await new Debugger().enter(join(root, 'examples/demo/main.asm'));
  const received = { pictures: 0, bytes: 0 };
  client.on('tlcs900.lcd.update', ({ body: { frame } }: { body: Update<LcdFrame> }) => {
    if (frame.band && inflateRawSync(Buffer.from(frame.band.deflated, 'base64')).length > 0) received.pictures++;
    received.bytes += frame.band?.deflated.length ?? 0;
    void client.send('tlcs900.lcd.next');
  });
  const now = async () => ({
    emulated: (await client.numberOf('$us')) / 1e6,
    wall: performance.now() / 1000,
    ...received,
  });
  await client.send('tlcs900.lcd.open', { view: 1 });
  await client.continueRequest({ threadId: 1 });
  await setTimeout(WARM_UP_MS);
  const from = await now();
  await setTimeout(MEASURED_MS);
  const to = await now();
  client.removeAllListeners('tlcs900.lcd.update');
  await client.close();

  const perSecond = (key: keyof typeof from) => (to[key] - from[key]) / (to.wall - from.wall);
  report.figure('the demo at 320x240: new pictures from the adapter', perSecond('pictures'), 'a second', FRAME_GOAL);
  report.figure('  its speed meanwhile', perSecond('emulated'), 'x real time', { atLeast: 0.98 });
  report.figure('  its traffic', perSecond('bytes') / 1e6, 'MB/s');
}

async function measureWorkbench(report: Report): Promise<void> {
  const scene = join(root, 'test/editor/frame-rate.ts');
  const { ok } = await run([process.execPath, join(root, 'scripts/bootstrap.mjs'), 'test-editor', '--dist', scene]);
  if (!ok) throw new Error(`${scene} failed: run it with npm run test:editor`);
  const results = readFileSync(join(root, 'test-results/frame-rate.json'), 'utf8');
  const { painted, speed } = JSON.parse(results) as { painted: number; speed: number };
  report.figure('the demo at 320x240: painted in the browser workbench', painted, 'a second', FRAME_GOAL);
  report.figure('  its speed meanwhile', speed, 'x real time', { atLeast: 0.95 });
}

export async function measure(report: Report): Promise<void> {
  await measureFeed(report);
  if (browserWorkbenchRunsHere) await measureWorkbench(report);
}
