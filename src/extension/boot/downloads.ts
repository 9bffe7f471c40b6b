import * as vscode from 'vscode';
import { errorText } from '../../../base/diagnostics';
import type { DownloadEvent } from '../../../toolchain/flasher/common/events';
import { TLCS900 } from '../common/names';
import { shortNameOf } from '../common/program-files';
import type { SessionEvent, Sessions } from '../panels/sessions';
import { Run } from './run';
import type { BootSetup } from './setup';

const CANCELLED = { code: 'cancelled', message: 'the download was cancelled', checks: [] } as const;
const DECLINED = { code: 'declined', message: 'the flash was not changed', checks: [] } as const;

/** Starts downloads, one at a time, and follows those that a launch configuration or a restart begins. */
export class BootDownloads {
  run: Run | undefined;
  /** Where the events of an emulated run come from; undefined until its first. */
  private source: vscode.DebugSession | undefined;
  private awaitedLaunch: string | undefined;
  /** The session that the panel started last, which its next download replaces. */
  private own: vscode.DebugSession | undefined;
  private reply: (isYes: boolean) => void = () => {};
  private abort: () => unknown = () => {};

  constructor(
    private readonly setup: BootSetup,
    private readonly sessions: Sessions,
    private readonly changed: () => void,
  ) {
    sessions.events.on((event) => this.hear(event));
  }

  async start(): Promise<void> {
    const { setup } = this;
    const { program, isEmulated, port } = setup;
    if (this.run?.isBusy) throw new Error('A download is under way.');
    if (!program) throw new Error('Choose a program first.');
    if (!isEmulated && !port) throw new Error('Type the name of the serial device first.');
    const run = this.begin(isEmulated, undefined);
    this.abort = () => run.fail(CANCELLED);
    try {
      await vscode.workspace.saveAll();
      await setup.replan();
      run.plan = setup.plan;
      if (setup.refusal) run.fail(setup.refusal);
      if (run.isBusy) await (isEmulated ? this.emulate(run, program) : this.flash(run, program));
    } catch (error) {
      run.fail({ message: errorText(error), checks: [] });
    }
    this.changed();
  }

  answer(isYes: boolean): void {
    this.run?.ask(undefined);
    this.reply(isYes);
  }

  cancel(): void {
    if (!this.run?.isBusy) return;
    this.abort();
    this.answer(false);
  }

  /** What a run that has ended says is no longer about the settings. */
  forget(): void {
    if (!this.run?.isBusy) this.run = undefined;
  }

  sessionEnded(session: vscode.DebugSession): void {
    if (session !== this.source) return;
    this.run?.fail(CANCELLED);
    this.changed();
  }

  private begin(isEmulated: boolean, source: vscode.DebugSession | undefined): Run {
    this.source = source;
    this.run = new Run(isEmulated);
    this.changed();
    return this.run;
  }

  private async flash(run: Run, program: string): Promise<void> {
    const { port, loadAddress, usesLoader: loader, settings } = this.setup;
    const { baud, crystalHz } = settings;
    const job = this.setup.start(
      { kind: 'flash', program, loadAddress, port, baud, crystalHz: crystalHz || undefined, loader },
      (report) => {
        if (report.kind === 'question') run.ask(report.message);
        else if (report.kind !== 'ports') run.take(report);
        this.changed();
      },
    );
    this.reply = (isYes) => job.send({ kind: 'answer', isYes });
    this.abort = () => job.send({ kind: 'cancel' });
    run.fail({ message: `the flasher has failed: ${await job.ended}`, checks: [] });
  }

  /** The adapter does not ask, so this does: a file may lie behind the emulated flash. */
  private async mayWriteFlash(run: Run): Promise<boolean> {
    const bytes = run.plan!.ranges.reduce((sum, { memory, length }) => sum + (memory === 'flash' ? length : 0), 0);
    if (bytes === 0) return true;
    run.ask(`Write ${bytes} bytes to the emulated flash? Sectors that hold something else are erased.`);
    this.changed();
    return new Promise((resolve) => (this.reply = resolve));
  }

  private async emulate(run: Run, program: string): Promise<void> {
    const { link, loadAddress, settings } = this.setup;
    if (!(await this.mayWriteFlash(run))) return run.fail(DECLINED);
    if (this.own && this.sessions.all.has(this.own)) await vscode.debug.stopDebugging(this.own);
    if (!run.isBusy) return;
    const name = (this.awaitedLaunch = `${shortNameOf(program)} (boot download)`);
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(program));
    const hasStarted = await vscode.debug.startDebugging(folder, {
      type: TLCS900,
      request: 'launch',
      name,
      program,
      loadAddress,
      boot: link,
      bootBaud: settings.baud,
      crystalHz: settings.crystalHz || undefined,
      __clientShowsDownload: true,
    });
    if (run === this.run) this.awaitedLaunch = undefined;
    if (!hasStarted) run.fail({ message: 'the emulator did not start', checks: ['See the Debug Console.'] });
  }

  private hear({ session, event, body }: SessionEvent): void {
    if (event !== 'tlcs900.download') return;
    for (const told of (body as { events: DownloadEvent[] }).events) {
      if (told.kind === 'plan') this.adopt(session);
      if (session === this.source) this.run?.take(told);
    }
    this.changed();
  }

  private adopt(session: vscode.DebugSession): void {
    const cancel = () => session.customRequest('tlcs900.cancelDownload').then(undefined, () => {});
    if (session.configuration.name === this.awaitedLaunch) {
      [this.source, this.own, this.awaitedLaunch] = [session, session, undefined];
      if (!this.run?.isBusy) void cancel();
    } else if (!this.run?.isBusy || session === this.source) this.begin(true, session);
    else return;
    // A download that is being stepped through goes only as far as its session does.
    this.abort = session.configuration.debugBootRom ? () => vscode.debug.stopDebugging(session) : cancel;
  }
}
