// `npm run test:editor`: the suites that need a real VS Code. docs/development.md describes the options.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { copyTree, removeTree } from '../host/files/disk';
import { packageExtension } from './package';
import { findProgram, root, run, SetupError, type Command } from './support/processes';
import { requireSystemPackages, TEST_PACKAGES } from './support/system-packages';
import { afterRetry, describeTally, sum, tallyOf, writeTally, type Tally } from './support/tally';
import { browserWorkbenchRunsHere, installNewestWorkbench, installWorkbench } from './workbench/install';
import { exitOnSignals } from './workbench/server';

/** What a runner in test/editor/support/ is to do; it finds this in the environment variable TLCS900_EDITOR_PLAN. */
export interface EditorPlan {
  readonly files: readonly string[];
  readonly grep?: string;
  /** The workspace. */
  readonly folder: string;
  /** Where to leave the counts. */
  readonly report: string;
  readonly vsix?: string;
  /** What starts the browser workbench. */
  readonly command?: Command;
  /** For the desktop: today's VS Code, in place of the oldest that the extension supports. */
  readonly newest?: boolean;
}

const editorTests = join(root, 'test/editor');
const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY ?? process.env.WAYLAND_DISPLAY);

function testsIn(layer: string): string[] {
  const names = readdirSync(join(editorTests, layer)).filter((name) => name.endsWith('.test.ts'));
  return names.sort().map((name) => join(editorTests, layer, name));
}

function createWorkspace(folder: string): string {
  mkdirSync(folder);
  for (const source of [join(root, 'examples'), join(editorTests, 'fixtures')]) {
    if (existsSync(source)) copyTree(source, folder);
  }
  return folder;
}

/** A prefix that leaves a command no network but loopback; empty where the system does not allow that. */
async function loopbackOnly(): Promise<string[]> {
  const flags = process.getuid?.() === 0 ? '--net' : '-rn';
  const prefix = ['unshare', flags, 'sh', '-c', '"$0" link set lo up && exec "$@"', findProgram('ip') ?? 'ip'] as const;
  return (await run([...prefix, 'true'])).ok ? [...prefix] : [];
}

function runLayer(runner: string, plan: EditorPlan, prefix: readonly string[]): Promise<Tally> {
  const script = join(editorTests, 'support', `${runner}.ts`);
  const command = [...prefix, process.execPath, '--require', 'tsx/cjs', script] as unknown as Command;
  const env = { TLCS900_EDITOR_PLAN: JSON.stringify(plan) };
  return tallyOf(plan.report, async () => (await run(command, { env, live: true })).ok);
}

/** A file that fails runs once more in a new workbench, to tell a flaky test from a broken one. */
async function runWorkbench(
  planFor: (layer: string, files: string[]) => EditorPlan,
  files: string[],
  prefix: readonly string[],
): Promise<Tally> {
  const first = planFor('workbench', files);
  const tally = await runLayer('run-workbench', first, prefix);
  if (!existsSync(`${first.report}.failed`)) return tally;
  const failed = JSON.parse(readFileSync(`${first.report}.failed`, 'utf8')) as {
    files: string[];
    titles: string[];
    passedElsewhere: number;
  };
  console.log(`Trying once more: ${failed.files.join(', ')}`);
  const second = await runLayer('run-workbench', planFor('repeated', failed.files), prefix);
  const retried = afterRetry(tally.failed, second);
  if (retried.flaky) console.log(`FLAKY, and to be fixed: ${failed.titles.join('; ')}`);
  return sum([{ passed: failed.passedElsewhere, failed: 0 }, retried]);
}

export async function main(args: string[]): Promise<number> {
  const options = {
    dist: { type: 'boolean' },
    browser: { type: 'boolean' },
    newest: { type: 'boolean' },
    grep: { type: 'string' },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const named = positionals.map((file) => resolve(process.env.INIT_CWD ?? root, file));
  const missing = named.find((file) => !existsSync(file));
  if (missing) throw new SetupError(`There is no file ${missing}.`);
  const files = named.length > 0 ? named : [...testsIn('api'), ...testsIn('workbench')];
  const apiFiles = files.filter((file) => file.startsWith(join(editorTests, 'api') + sep));
  const workbenchFiles = files.filter((file) => !apiFiles.includes(file));
  const onDesktop = hasDisplay && !values.browser;

  exitOnSignals();
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'tlcs900-editor-')));
  process.on('exit', () => removeTree(scratch));
  const inBrowser = browserWorkbenchRunsHere || !onDesktop;
  if (inBrowser) await requireSystemPackages(TEST_PACKAGES);
  const vsix = values.dist ? undefined : join(scratch, 'tlcs900.vsix');
  const install = values.newest ? installNewestWorkbench : installWorkbench;
  const [command] = await Promise.all([inBrowser ? install() : undefined, vsix && packageExtension(vsix)]);
  const prefix = inBrowser ? await loopbackOnly() : [];

  // The space in the workspace's path is there to be tested.
  const plan = (layer: string, files: string[]): EditorPlan => {
    const folder = createWorkspace(join(scratch, `${layer} tests`));
    const { grep, newest } = values;
    return { files, grep, newest, folder, report: join(scratch, `${layer}.json`), vsix, command };
  };
  const tallies: Tally[] = [];
  if (apiFiles.length > 0) {
    const api = plan('api', apiFiles);
    tallies.push(
      await (onDesktop ? runLayer('run-api-on-desktop', api, []) : runLayer('run-api-in-browser', api, prefix)),
    );
  }
  if (workbenchFiles.length > 0) {
    if (inBrowser) tallies.push(await runWorkbench(plan, workbenchFiles, prefix));
    else console.log('The workbench tests are skipped: they need Linux.');
  }

  const total = sum(tallies);
  writeTally(join(root, 'test-results/editor.json'), total);
  console.log(`Editor tests: ${describeTally(total)}`);
  return total.failed === 0 && total.passed > 0 ? 0 : 1;
}
