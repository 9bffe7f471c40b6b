import * as vscode from 'vscode';
import { errorText } from '../../../base/diagnostics';
import type { Emitter } from '../../../base/emitter';
import type { BootFrame, BootMessage } from '../../../protocol/boot';
import type { Update } from '../../../protocol/channel';
import type { Answer, PanelLink } from '../panels/publisher-link';
import type { BootDownloads } from './downloads';
import { planView, waitingSteps, type Run } from './run';
import type { BootSetup } from './setup';

const FRAME_MS = 40;

/** One showing page. It gets a frame when something has changed and it has painted the last. */
export class BootLink implements PanelLink {
  private readonly subscriptions: vscode.Disposable[];
  private isStale = true;
  private isAwaited = true;
  private timer: NodeJS.Timeout | undefined;
  /** What the page has of the log. */
  private shown: { readonly run: Run | undefined; readonly lineCount: number } | undefined;

  constructor(
    private readonly setup: BootSetup,
    private readonly downloads: BootDownloads,
    changed: Emitter,
    private readonly receive: (update: Update<BootFrame>) => void,
  ) {
    this.subscriptions = [
      { dispose: changed.on(() => this.schedule({ isStale: true })) },
      vscode.window.onDidChangeActiveTextEditor(async () => {
        const active = await setup.findActive();
        if (!downloads.run?.isBusy && setup.followEditor(active)) downloads.programChanged();
      }),
    ];
    if (!downloads.run?.isBusy) void setup.refresh();
    this.schedule({});
  }

  next(): void {
    this.schedule({ isAwaited: true });
  }

  async ask(message: unknown): Promise<Answer> {
    try {
      await this.act(message as BootMessage);
      return {};
    } catch (error) {
      return { error: errorText(error) };
    } finally {
      this.schedule({ isStale: true });
    }
  }

  close(): void {
    this.isAwaited = false;
    clearTimeout(this.timer);
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private act(message: BootMessage): Promise<void> | void {
    const { setup, downloads } = this;
    if (message.kind === 'answer') return downloads.answer(message.isYes, message.backsUp);
    if (message.kind === 'cancel') return downloads.cancel();
    if (downloads.run?.isBusy) throw new Error('A job is under way.');
    if (message.kind === 'download') return downloads.start();
    if (message.kind === 'backup') return downloads.backUp();
    if (message.kind === 'probe') return downloads.probe();
    if (message.kind === 'monitor') return downloads.monitor();
    if (message.kind === 'refresh') return setup.refresh();
    downloads.forget();
    if (message.kind === 'address') return setup.changeAddress(message.text);
    if (message.kind === 'tcpPort') return setup.changeTcpPort(message.text);
    return message.kind === 'change' ? setup.change(message.settings) : setup.browse();
  }

  private schedule({ isStale = this.isStale, isAwaited = this.isAwaited }): void {
    [this.isStale, this.isAwaited] = [isStale, isAwaited];
    if (!isStale || !isAwaited) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.isStale = this.isAwaited = false;
      this.receive({ first: !this.shown, frame: this.frame(), running: false });
    }, FRAME_MS);
  }

  private frame(): BootFrame {
    const { setup, shown } = this;
    const { run } = this.downloads;
    const { settings, programs, ports, portProblems, link } = setup;
    const fault = setup.addressFault ?? (settings.target === 'tcp' ? setup.portFault : undefined);
    const refusal = fault === undefined ? setup.refusal : { message: fault, checks: [] };
    const plan = run?.plan ?? (setup.addressFault || run?.isDownload === false ? undefined : setup.plan);
    const from = shown && shown.run === run ? shown.lineCount : 0;
    this.shown = { run, lineCount: run?.lineCount ?? 0 };
    return {
      settings,
      programs,
      ports,
      portProblems,
      link,
      address: setup.addressText,
      tcpPort: setup.tcpPortText,
      hasProgram: setup.program !== undefined,
      plan: plan && planView(plan),
      refusal: run ? undefined : refusal,
      steps: run?.steps ?? waitingSteps(plan),
      run: run?.view,
      log: { from, lines: run?.linesFrom(from) ?? [] },
    };
  }
}
