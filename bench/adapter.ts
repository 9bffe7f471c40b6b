import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, millisecondsOf, type Report } from './report';
import { firmware } from './support/command';
import { Debugger } from './support/debugger';

const RUNS = 7;
const example = (name: string) => join(__dirname, '../examples', name, 'main.asm');

async function launchOnce(name: string): Promise<{ fromStart: number; fromRequest: number }> {
  const started = performance.now();
  const client = new Debugger();
  await client.initializeRequest();
  const fromRequest = await millisecondsOf(() => client.launchToEntry(example(name)));
  const fromStart = performance.now() - started;
  await client.close();
  return { fromStart, fromRequest };
}

async function measureLaunch(report: Report, name: string): Promise<void> {
  const launches = [];
  while (launches.length < RUNS) {
    launches.push(await launchOnce(name));
  }
  const title = `start of the process to first stop, examples/${name}`;
  report.figure(title, median(launches.map(({ fromStart }) => fromStart)), 'ms', { atMost: 500 });
  report.figure('  from the launch request', median(launches.map(({ fromRequest }) => fromRequest)), 'ms');
}

async function measurePause(report: Report): Promise<void> {
  const client = await new Debugger().enter(firmware('mixed.asm'), { speed: 'max' });
  const times: number[] = [];
  while (times.length < 3 * RUNS) {
    await client.continueRequest({ threadId: 1 });
    await sleep(100);
    times.push(await millisecondsOf(() => client.untilStopped('pause')));
  }
  await client.close();
  report.figure(`pause at full speed, the slowest of ${times.length}`, Math.max(...times), 'ms', { atMost: 50 });
}

async function measureMemory(report: Report): Promise<void> {
  const client = await new Debugger().enter(firmware('mixed.asm'), { speed: 'max', historyMegabytes: 0 });
  await client.continueRequest({ threadId: 1 });
  await sleep(2000);
  const early = client.peakMegabytes;
  await sleep(18_000);
  report.figure('peak memory without history, after 2 s', early, 'MB', { atMost: 200 });
  report.figure('  after 20 s', client.peakMegabytes, 'MB', { atMost: 200 });
  await client.close();
}

async function measureSleep(report: Report): Promise<void> {
  const seconds = 5;
  const client = await new Debugger().enter(firmware('rtc-sleep.asm'));
  await client.continueRequest({ threadId: 1 });
  await sleep(2000);
  const before = client.cpuSeconds;
  await sleep(1000 * seconds);
  report.figure('paced and halted', (100 * (client.cpuSeconds - before)) / seconds, '% of a core', { atMost: 3 });
  await client.close();
}

export async function measure(report: Report): Promise<void> {
  await measureLaunch(report, 'hello');
  await measureLaunch(report, 'demo');
  await measurePause(report);
  if (process.platform !== 'linux') return report.note('Memory and processor use are measured on Linux only.');
  await measureMemory(report);
  await measureSleep(report);
}
