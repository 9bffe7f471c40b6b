import { pathKey } from '../../base/find-file';
import { fromText, toText } from '../../host/encodings';
import type { PictureStore } from '../../host/files/picture-store';
import { instructionOf } from '../../toolchain/debug-info/line-code';
import { placeOf } from '../../toolchain/debug-info/place';
import type { Annotation } from '../../toolchain/object/program';
import type { Session } from '../simulation/session/session';
import { installDirectives } from './actions';
import { failureAt } from './assertions';
import { readDirectives, type Problem, type TestDirective } from './directives';
import { findTests, type Suite, type TestLabel } from './discovery';
import { byOwner, canGoOn } from './extent';
import { Hooks } from './hooks';
import type { TestFailure, TestResult } from './results';
import { TestDriver } from './test-driver';

const MAX_UART_KEPT = 4096;

/** A test file's session, with its comments at work. The runner and the debugger both use one. */
export class TestBench {
  readonly suite: Suite;
  readonly driver: TestDriver;
  private readonly hooks: Hooks;
  private readonly directives: Map<TestLabel | undefined, TestDirective[]>;
  private readonly problems: Map<TestLabel | undefined, Problem[]>;
  private readonly reachedByTest = new Set<TestDirective>();
  private readonly reachedEver = new Set<TestDirective>();
  private notes: string[] = [];
  private startedMs = 0;

  constructor(
    private readonly session: Session,
    private readonly pictures: PictureStore,
    update = false,
  ) {
    const { firmware } = session;
    const suite = (this.suite = findTests(firmware.program, firmware.file, pictures.files.path));
    const hooks = (this.hooks = new Hooks(session, pictures.files));
    const driver = (this.driver = new TestDriver(session, hooks, suite));
    const { directives, problems } = readDirectives(firmware.program.annotations);
    const context = { driver, hooks, pictures, update, note: (text: string) => this.note(text) };
    const unknown = installDirectives(directives, context, (directive) => {
      this.reachedByTest.add(directive);
      this.reachedEver.add(directive);
    });
    this.problems = byOwner([...problems, ...unknown], suite, firmware);
    const needed = directives.filter(({ word, at }) => word !== 'fail' && !unknown.some((other) => other.at === at));
    this.directives = byOwner(needed, suite, firmware);
    session.output.on((output) => output.kind === 'notice' && this.note(output.message));
  }

  /** The comments that cannot be carried out: those in a test, or with none given, those in no test. */
  problemsOf(test?: TestLabel): TestFailure[] {
    return this.problems.get(test)!.map(({ at, message }) => failureAt(at, message));
  }

  /** The test file's comments outside the tests that no test has reached so far. */
  get unreachedElsewhere(): TestFailure[] {
    const key = (file: string) => pathKey(file, this.pictures.files.path);
    const isOwn = (at: Annotation) => key((at.expandedFrom?.at(-1) ?? at).file) === key(this.session.firmware.file);
    const own = this.directives.get(undefined)!.filter(({ at }) => isOwn(at));
    return this.unreached(own, this.reachedEver);
  }

  /** The machine must be as it was when it started. */
  begin(test: TestLabel, timeoutSeconds?: number): void {
    this.startedMs = performance.now();
    this.notes = [];
    this.reachedByTest.clear();
    this.hooks.forgetFrom(0);
    this.driver.begin(test, timeoutSeconds);
  }

  note(text: string): void {
    this.notes.push(text);
  }

  /** Of the test that was begun last, as far as it has come. */
  get result(): TestResult {
    const { test, state } = this.driver;
    const unreached = state.phase === 'over' ? this.unreached(this.directives.get(test)!, this.reachedByTest) : [];
    const failures = [...this.problemsOf(test), ...state.failures, ...unreached];
    return {
      name: test.name,
      line: test.line,
      status: failures.length > 0 ? 'failed' : state.phase === 'over' ? 'passed' : 'skipped',
      failures,
      notes: this.notes,
      uart: toText(fromText(state.sent.slice(-MAX_UART_KEPT), 'latin1'), 'utf8'),
      states: this.session.machine.states,
      wallMs: Number((performance.now() - this.startedMs).toFixed(3)),
    };
  }

  private unreached(directives: readonly TestDirective[], reached: ReadonlySet<TestDirective>): TestFailure[] {
    const { program, lines } = this.session.firmware;
    return directives
      .filter((directive) => !reached.has(directive))
      .map(({ at }) => {
        const isDead = !at.followsLabel && !canGoOn(instructionOf(program, lines.at(placeOf(at) - 1)));
        const hint = isDead ? '; it acts after the instruction before it, and none leads here' : '';
        return failureAt(at, `never reached: ${at.text}${hint}`);
      });
  }
}
