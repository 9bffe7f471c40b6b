import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from '../host/uart/target';
import type { Report } from './report';
import { firmware } from './support/command';
import { Debugger } from './support/debugger';

const LAUNCHES = 200;
/** The heap and the compiled code have reached their working size by then. */
const WARM_UP = 100;
const MEGABYTE = 2 ** 20;
const RUN_MS = 20;
const PROGRAM = firmware('mixed.asm');

/** The port that could be listened on: any for 0. */
async function claim(port: number): Promise<number | undefined> {
  const server = createServer();
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch {
    return undefined;
  }
  const claimed = (server.address() as AddressInfo).port;
  await once(server.close(), 'close');
  return claimed;
}

/** Runs a moment with a terminal on the UART, and stays running. */
async function runWithTerminal(client: Debugger, port: number): Promise<void> {
  await client.continueRequest({ threadId: 1 });
  const terminal = connect(port, LOOPBACK).resume();
  await once(terminal, 'connect');
  await sleep(RUN_MS);
  terminal.on('error', () => terminal.destroy()).unref();
}

/** Collects garbage first: the peak would only show how long the collector has put that off. */
async function holdings(client: Debugger) {
  const { heapUsed, external, rss } = await client.retainedMemory();
  return { objects: (heapUsed + external) / MEGABYTE, resident: rss / MEGABYTE, files: client.openFiles };
}

async function measureRestarts(report: Report, port: number): Promise<void> {
  const client = await new Debugger({ probed: true }).enter(PROGRAM, { uart: `tcp:${port}` });
  const holdingsAfter = async (restarts: number) => {
    for (let restart = 0; restart < restarts; restart++) {
      await runWithTerminal(client, port);
      await client.untilStopped('restart');
    }
    return holdings(client);
  };
  const warm = await holdingsAfter(WARM_UP);
  const last = await holdingsAfter(LAUNCHES);
  const peak = client.peakMegabytes;
  await client.close();
  report.figure(`objects retained after ${WARM_UP} restarts in one adapter`, warm.objects, 'MB');
  // One machine is more than that.
  report.figure(`  added by ${LAUNCHES} more`, last.objects - warm.objects, 'MB', { atMost: 2 });
  report.figure('resident memory then, with WebAssembly memory and code', warm.resident, 'MB');
  report.figure(`  added by ${LAUNCHES} more`, last.resident - warm.resident, 'MB', { atMost: 20 });
  report.figure('  its peak, garbage included', peak, 'MB');
  report.figure('files and sockets added', last.files - warm.files, '', { atMost: 0 });
}

async function measureProcesses(report: Report, port: number): Promise<void> {
  const left = { processes: 0, ports: 0 };
  for (let launch = 0; launch < LAUNCHES; launch++) {
    const client = await new Debugger().enter(PROGRAM, { uart: `tcp:${port}` });
    await runWithTerminal(client, port);
    if (!(await client.endsAfter(launch % 2 === 0 ? 'disconnect' : 'hang-up'))) left.processes++;
    if ((await claim(port)) === undefined) left.ports++;
  }
  report.figure(`processes left by ${LAUNCHES} adapters`, left.processes, '', { atMost: 0 });
  report.figure('  ports left', left.ports, '', { atMost: 0 });
}

export async function measure(report: Report): Promise<void> {
  if (process.platform !== 'linux') return report.note('What launches leave behind is measured on Linux only.');
  const port = (await claim(0))!;
  await measureRestarts(report, port);
  await measureProcesses(report, port);
}
