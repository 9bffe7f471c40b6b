import * as vscode from 'vscode';
import { errorText } from '../../../base/diagnostics';
import type { FlashJob, FlashReport } from '../../../host/flashing/flash-jobs';
import { MONITOR_BAUD } from '../../../protocol/boot';
import type { DownloadEvent } from '../../../toolchain/flasher/common/events';
import { spansOf } from '../../../toolchain/flasher/common/spans';
import { TLCS900 } from '../common/names';
import { shortNameOf } from '../common/program-files';
import type { SessionEvent, Sessions } from '../panels/sessions';
import { BoardTerminal } from './board-terminal';
import { Run } from './run';
import type { BootSetup } from './setup';

const CANCELLED = { code: 'cancelled', message: 'the download was cancelled', checks: [] } as const;
const DECLINED = { code: 'declined', message: 'the flash was not changed', checks: [] } as const;

/** Starts jobs, one at a time, and follows the downloads that a launch configuration or a restart begins. */
export class BootDownloads {
  run: Run | undefined;
  /** Where the events of an emulated run come from; undefined until its first. */
  private source: vscode.DebugSession | undefined;
  private awaitedLaunch: string | undefined;
  /** The session that the panel started last, which its next download replaces. */
  private own: vscode.DebugSession | undefined;
  private reply: (isYes: boolean, backup?: string) => void = () => {};
  private terminal: BoardTerminal | undefined;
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
    const { program, isEmulated, addressFault } = setup;
    if (!program) throw new Error('Choose a program first.');
    if (addressFault) return;
    await this.perform(true, async (run) => {
      await setup.replan();
      run.plan = setup.plan;
      if (setup.refusal) return run.fail(setup.refusal);
      if (!run.isBusy) return;
      if (isEmulated) return this.emulate(run, program);
      const { loadAddress, usesLoader: loader, monitorBaud } = setup;
      await this.onBoard(run, { kind: 'flash', ...this.connection, program, loadAddress, loader, monitorBaud });
    });
  }

  async backUp(): Promise<void> {
    const file = await this.chooseBackupFile();
    if (file === undefined) return;
    const place = this.setup.place ?? file;
    await this.perform(false, (run) => this.onBoard(run, { kind: 'backup', ...this.connection, place, file }));
  }

  async probe(): Promise<void> {
    const { place } = this.setup;
    if (place === undefined) throw new Error('Open a folder or a program first: the corrections go into its project.');
    await this.perform(false, (run) => this.onBoard(run, { kind: 'probe', ...this.connection, place }));
  }

  async monitor(): Promise<void> {
    const baud = this.setup.monitorBaud ?? MONITOR_BAUD;
    await this.perform(false, (run) => this.onBoard(run, { kind: 'monitor', ...this.connection, baud }));
  }

  /** If no file is chosen for the backup, the question stays. */
  async answer(isYes: boolean, backsUp = false): Promise<void> {
    const { run } = this;
    const backup = backsUp ? await this.chooseBackupFile() : undefined;
    if (run !== this.run || (backsUp && backup === undefined)) return;
    run?.ask(undefined);
    this.reply(isYes, backup);
  }

  cancel(): void {
    if (!this.run?.isBusy) return;
    this.abort();
    void this.answer(false);
  }

  /** What a run that has ended says is no longer about the settings. */
  forget(): void {
    if (!this.run?.isBusy) this.run = undefined;
  }

  programChanged(): void {
    if (this.run?.isDownload) this.forget();
  }

  /** Frees the port. */
  dispose(): void {
    void this.terminal?.disconnect();
  }

  sessionEnded(session: vscode.DebugSession): void {
    if (session !== this.source) return;
    this.run?.fail(CANCELLED);
    this.changed();
  }

  private begin(isEmulated: boolean, source: vscode.DebugSession | undefined, isDownload = true): Run {
    this.source = source;
    this.run = new Run(isEmulated, isDownload);
    this.changed();
    return this.run;
  }

  private get connection() {
    const { port, settings } = this.setup;
    return { port, baud: settings.baud, crystalHz: settings.crystalHz || undefined };
  }

  private async perform(isDownload: boolean, work: (run: Run) => Promise<void>): Promise<void> {
    const { isEmulated, portFault } = this.setup;
    if (this.run?.isBusy) throw new Error('A job is under way.');
    if (isEmulated && !isDownload) throw new Error('Choose a board as the target first.');
    if (portFault) throw new Error(portFault);
    const run = this.begin(isEmulated, undefined, isDownload);
    this.abort = () => run.fail(CANCELLED);
    try {
      await vscode.workspace.saveAll();
      await work(run);
    } catch (error) {
      run.fail({ message: errorText(error), checks: [] });
    }
    this.changed();
  }

  private async chooseBackupFile(): Promise<string | undefined> {
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
    const name = `flash-backup-${new Date().toISOString().slice(0, 19).replace(/\D/g, '')}.bin`;
    const defaultUri = folder && vscode.Uri.joinPath(folder, name);
    const options = { title: 'Save the Whole Flash', defaultUri, filters: { 'Raw binary': ['bin'] } };
    return (await vscode.window.showSaveDialog(options))?.fsPath;
  }

  /** Resolves when the job has ended, or has handed its port to the terminal. */
  private async onBoard(run: Run, asked: FlashJob & { port: string; baud: number }): Promise<void> {
    await this.terminal?.disconnect();
    if (!run.isBusy) return;
    await new Promise<void>((resolve) => {
      const take = (report: FlashReport) => {
        if (report.kind === 'serial') return this.terminal?.receive(report.text);
        if (report.kind === 'question') run.ask({ text: report.text, about: report.about });
        else if (report.kind === 'findings') run.show(report.lines);
        else if (report.kind === 'connected') {
          if (this.terminal?.port !== asked.port) this.terminal = new BoardTerminal(asked.port);
          this.terminal.connect(job);
          if (asked.kind === 'monitor') this.run = undefined;
          resolve();
        } else if (report.kind !== 'ports') run.take(report);
        this.changed();
      };
      const job = this.setup.start(asked, take);
      this.reply = (isYes, backup) => job.send({ kind: 'answer', isYes, backup });
      this.abort = () => job.send({ kind: 'cancel' });
      void job.ended.then((why) => resolve(run.fail({ message: `the flasher has failed: ${why}`, checks: [] })));
    });
  }

  /** The adapter does not ask, so this does: a file may lie behind the emulated flash. */
  private async mayWriteFlash(run: Run): Promise<boolean> {
    const ranges = run.plan!.ranges.filter(({ memory }) => memory === 'flash');
    const bytes = ranges.reduce((sum, { length }) => sum + length, 0);
    if (bytes === 0) return true;
    const text = `Write ${bytes} bytes to the emulated flash at ${spansOf(ranges)}? Sectors that hold something else are erased.`;
    run.ask({ text, about: 'write' });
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
