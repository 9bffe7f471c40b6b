// `npm run bench [-- NAME...]` runs each bench/NAME.ts that exports `measure`, in a process of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, release, totalmem, type } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Report } from './report';

const IN_PROCESS = '--in-process';
const fileOf = (name: string) => join(__dirname, `${name}.ts`);

function benchmarkNames(): string[] {
  return readdirSync(__dirname)
    .filter((file) => file.endsWith('.ts'))
    .map((file) => basename(file, '.ts'))
    .filter((name) => /^export (async function|function|const) measure\b/m.test(readFileSync(fileOf(name), 'utf8')))
    .sort();
}

async function measureHere(name: string): Promise<number> {
  const benchmark = (await import(pathToFileURL(fileOf(name)).href)) as { measure(report: Report): Promise<void> };
  const report = new Report();
  await benchmark.measure(report);
  return report.missed > 0 ? 1 : 0;
}

function measureEach(filters: readonly string[]): number {
  const all = benchmarkNames();
  const unknown = filters.find((filter) => !all.some((name) => name.includes(filter)));
  if (unknown !== undefined) {
    console.error(`No benchmark matches "${unknown}". There are: ${all.join(', ')}.`);
    return 2;
  }
  const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`${cpus()[0]?.model ?? 'Unknown CPU'}, ${availableParallelism()} cores, ${memory}`);
  console.log(`${type()} ${release()} ${arch()}, Node ${process.version}`);

  const chosen = all.filter((name) => filters.length === 0 || filters.some((filter) => name.includes(filter)));
  const failed = chosen.filter((name) => {
    console.log(`\n${name}`);
    const args = [...process.execArgv, '--expose-gc', __filename, IN_PROCESS, name];
    return spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0;
  });
  if (failed.length > 0) console.error(`\nMissed a goal or failed: ${failed.join(', ')}.`);
  return failed.length > 0 ? 1 : 0;
}

const args = process.argv.slice(2);
if (args[0] === IN_PROCESS) void measureHere(args[1]).then((status) => process.exit(status));
else process.exitCode = measureEach(args);
