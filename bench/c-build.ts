import { join } from 'node:path';
import { median, millisecondsOf, type Report } from './report';
import { inTemporaryFolder, tlcs900 } from './support/command';
import { Debugger } from './support/debugger';

const RUNS = 7;
const example = (name: string) => join(__dirname, '../examples', name, 'main.c');

/** Each run gets a cache of its own, unless it is to find the last one's files. */
function medianWithCache(isKept: boolean, work: () => Promise<number>): Promise<number> {
  return inTemporaryFolder(async (folder) => {
    const times = [];
    for (let run = 0; run < RUNS; run++) {
      process.env.TLCS900_CACHE = join(folder, isKept ? 'kept' : String(run));
      times.push(await work());
    }
    return median(times);
  });
}

async function timeToMain(): Promise<number> {
  const started = performance.now();
  const client = await new Debugger().enter(example('c-hello'));
  const time = performance.now() - started;
  await client.close();
  return time;
}

export async function measure(report: Report): Promise<void> {
  const hello = await medianWithCache(false, timeToMain);
  report.figure('start of the process to main, examples/c-hello, with an empty cache', hello, 'ms', { atMost: 1000 });
  const build = () => millisecondsOf(() => Promise.resolve(tlcs900('build', example('c-lcd'))));
  report.figure('build of examples/c-lcd, with an empty cache', await medianWithCache(false, build), 'ms');
  report.figure('  with no file changed', await medianWithCache(true, build), 'ms');
}
