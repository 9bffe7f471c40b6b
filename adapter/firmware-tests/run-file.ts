import { BuildError, InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { readText, splitLines } from '../../base/text';
import type { PictureStore } from '../../host/files/picture-store';
import { splitLine } from '../../toolchain/assembler/syntax/split-line';
import { isCSource } from '../../toolchain/c-build/settings';
import type { SourceLine } from '../../toolchain/object/program';
import { hasHandlerFor } from '../debug/core/faults';
import { Coverage } from '../simulation/coverage/coverage';
import { closeImages, loadFirmware, startMachine } from '../simulation/launch/launch';
import { formatBoardMessage, isPartFailure, watchBoard } from '../simulation/parts/board-messages';
import { stopAtFaults } from '../simulation/reverse/fault-origin';
import { RuleChecker, violationText } from '../simulation/rules/checker';
import { targetOf } from '../simulation/session/emulator-target';
import type { Firmware } from '../simulation/session/firmware';
import { Session } from '../simulation/session/session';
import { MAX_SECONDS } from './arguments';
import { bootOfTests, isTestName, type TestLabel } from './discovery';
import type { FileJob, FileResult, TestFailure, TestResult } from './results';
import { TestBench } from './test-bench';

const NOT_ASSEMBLED = 'not assembled: it is in a false conditional, or after an `end`, perhaps an included one';

const SKIPPED = { status: 'skipped', failures: [], notes: [NOT_ASSEMBLED], uart: '', states: 0, wallMs: 0 } as const;

/** Test labels in the text that the assembler did not come to. */
function leftOut({ file, symbols }: Firmware, files: FileSystem): Omit<TestLabel, 'address'>[] {
  if (isCSource(file)) return [];
  return splitLines(readText(file, files)?.text ?? '').flatMap((text, index) => {
    const { label, mnemonic } = splitLine(text, 'as');
    const name = label?.text ?? '';
    const isLeftOut = isTestName(name) && /^\w+$/.test(name) && !/^(macro|function)$/i.test(mnemonic?.text ?? '');
    return isLeftOut && !symbols.named(name) ? [{ name, line: index + 1 }] : [];
  });
}

function isChosen(name: string, { only, except, filter }: FileJob): boolean {
  return (only?.includes(name) ?? true) && !except?.includes(name) && (filter?.test(name) ?? true);
}

/** Gives each test a fresh machine by restoring one snapshot, which is far quicker than building another. */
class FileRun {
  readonly bench: TestBench;
  readonly session: Session;
  private readonly start;
  /** The line of each broken rule, by its text. */
  private readonly violations = new Map<string | undefined, SourceLine | undefined>();

  constructor(
    firmware: Firmware,
    readonly job: FileJob,
    pictures: PictureStore,
  ) {
    const machine = startMachine(firmware, { boot: bootOfTests(firmware.file) });
    const session = (this.session = new Session(firmware, machine));
    stopAtFaults(session, ({ fault }) => !hasHandlerFor(targetOf(machine), fault));
    this.start = session.timeline.here();
    this.bench = new TestBench(session, pictures, job.update);
    const shortPath = (file: string) => pictures.files.path.basename(file);
    watchBoard(session, (message) => this.bench.note(formatBoardMessage(message, shortPath)));
    const checker = new RuleChecker(session);
    checker.stopsFor = () => job.strict ?? false;
    checker.found.on((violation) => {
      const line = violation.lines.at(0);
      this.violations.set(violationText(violation), line);
      const place = line ? `${pictures.files.path.basename(line.file)}:${line.line}: ` : '';
      if (!job.strict) this.bench.note(`${place}warning: ${violationText(violation)}`);
    });
  }

  /** It ends at its first failure. */
  async run(test: TestLabel): Promise<TestResult> {
    const { session, bench } = this;
    session.timeline.restore(this.start);
    bench.begin(test, this.job.timeoutSeconds);
    if (bench.problemsOf(test).length > 0) return bench.result;
    // The test's own limit comes first. Without any, a session would wait in real time for a halted CPU.
    const cause = await session.run({ untilSeconds: 2 * MAX_SECONDS });
    const { reason, description } = cause;
    const { phase, failures } = bench.driver.state;
    if (isPartFailure(cause)) bench.driver.failHere(cause.description, { line: 1, ...cause.place });
    else if (phase !== 'over' && failures.length === 0) {
      bench.driver.failHere(
        description ?? `the test did not return, and stopped for "${reason}"`,
        this.violations.get(description),
      );
    }
    return bench.result;
  }

  /** Runs tests of other shards, unreported, for as long as they might reach a comment in a shared routine. */
  async unreachedByAll(others: readonly TestLabel[]): Promise<TestFailure[]> {
    for (const test of others) {
      if (this.bench.unreachedElsewhere.length === 0 || (await this.run(test)).status !== 'passed') return [];
    }
    return this.bench.unreachedElsewhere;
  }
}

async function runTests(run: FileRun, files: FileSystem, onTest: OnTest): Promise<Omit<FileResult, 'tests'>> {
  const { job } = run;
  const { firmware } = run.session;
  const { file, shard = { first: 0, count: 1 } } = job;
  const all = run.bench.suite.tests;
  const absent = leftOut(firmware, files);
  const matched = all.filter(({ name }) => isChosen(name, job));
  const isMine = (_: unknown, index: number) => index % shard.count === shard.first;
  const errors = run.bench.problemsOf();
  if (all.length === 0) {
    const why = absent.length > 0 ? `${absent[0].name} is ${NOT_ASSEMBLED}` : 'no label of code starts with test_';
    errors.push({ file, line: absent.at(0)?.line ?? 1, message: `this file has no tests: ${why}` });
  }
  const coverage = job.coverage ? new Coverage(firmware, run.session.machine) : undefined;
  let allPassed = true;
  for (const test of matched.filter(isMine)) {
    const result = await run.run(test);
    allPassed &&= result.status === 'passed';
    onTest(result);
  }
  coverage?.stop();
  if (shard.first === 0 && all.length > 0) {
    for (const test of absent) if (isChosen(test.name, job)) onTest({ ...test, ...SKIPPED });
    const others = all.filter((test, index) => !isMine(test, index));
    if (allPassed && matched.length === all.length) errors.push(...(await run.unreachedByAll(others)));
  }
  return { file, errors, matched: matched.length, coverage: coverage?.files ?? [] };
}

function errorsOf(error: unknown, file: string): TestFailure[] {
  if (error instanceof InputError) return [{ file, line: 1, ...error.place, message: error.message }];
  if (!(error instanceof BuildError)) throw error;
  return error.diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ file, line, column, message }) => ({ file, line, column, message }));
}

export type OnTest = (result: TestResult) => void;

/** Builds a test file and runs its tests. A file that cannot be built has errors and no tests. */
export async function runFile(job: FileJob, pictures: PictureStore, onTest?: OnTest): Promise<FileResult> {
  const tests: TestResult[] = [];
  const record = (result: TestResult) => {
    tests.push(result);
    onTest?.(result);
  };
  let firmware: Firmware | undefined;
  let run: FileRun | undefined;
  try {
    firmware = loadFirmware(job.file, { overrides: job.overrides, forDebugging: true }, pictures.files);
    run = new FileRun(firmware, job, pictures);
    return { ...(await runTests(run, pictures.files, record)), tests };
  } catch (error) {
    const isUnreadable = error instanceof InputError && !firmware;
    return { file: job.file, tests, errors: errorsOf(error, job.file), isUnreadable, matched: 0, coverage: [] };
  } finally {
    if (run) closeImages(run.session.machine);
  }
}
