import '@vscode-elements/elements/dist/vscode-button/index.js';
import { html, nothing, render, type TemplateResult } from 'lit';
import type { HostMessage, PageMessage, Update } from '../../protocol/channel';
import { emptyState, icon, toolButton } from './widgets';
import './style.css';

interface Host<Settings> {
  postMessage(message: PageMessage): void;
  getState(): Partial<Settings> | undefined;
  setState(settings: Settings): void;
}

declare function acquireVsCodeApi<Settings>(): Host<Settings>;

export interface PageOptions<Frame, Settings> {
  /** The defaults of what outlives closing the panel and reloading the window. */
  readonly settings: Settings;
  /** What shows while no program runs: a codicon, and a sentence on what the panel is for. */
  readonly idle?: { readonly icon: string; readonly text: string };
  /** Takes an update in before it is drawn. Updates come one at a time. */
  readonly receive?: (update: Update<Frame>) => void | Promise<void>;
  readonly view: (frame: Frame) => TemplateResult;
  /** After each drawing: the time to paint a canvas or move the focus. */
  readonly drawn?: () => void;
}

/** A panel's end of the line to the extension. Templates put values in as text, so nothing needs escaping. */
export class Page<Message, Frame, Settings extends object> {
  settings: Settings;
  /** The latest; it stays when the program ends. */
  frame: Frame | undefined;
  running = false;
  /** Whether a program is being debugged; undefined until the extension has said. */
  live: boolean | undefined;
  /** Whether questions are answered, which may go on after the program's end. */
  answers = false;
  private readonly host = acquireVsCodeApi<Settings>();
  private readonly waiting = new Map<number, (result: unknown) => void>();
  private nextId = 0;
  private error: string | undefined;
  private inbox = Promise.resolve();
  private lastPaint: Promise<unknown> | undefined;

  constructor(private readonly options: PageOptions<Frame, Settings>) {
    const stored = JSON.parse(decodeURIComponent(document.body.dataset.settings!)) as Partial<Settings>;
    this.settings = { ...options.settings, ...stored, ...this.host.getState() };
    window.addEventListener('message', ({ data }: MessageEvent<HostMessage<Frame>>) => {
      this.inbox = this.inbox.then(() => this.take(data)).catch((error) => this.showError(String(error)));
    });
    this.post({ type: 'ready' });
  }

  post(message: PageMessage): void {
    this.host.postMessage(message);
  }

  /** Sends one of the panel's own messages. A refusal is shown to the user, and gives undefined. */
  ask<Result = unknown>(message: Message): Promise<Result | undefined> {
    const id = this.nextId++;
    this.post({ type: 'ask', id, message });
    return new Promise((resolve) => this.waiting.set(id, (result) => resolve(result as Result)));
  }

  /** Asks the user where to save a file. */
  save(name: string, content: Blob): void {
    const reader = new FileReader();
    reader.onload = () => this.post({ type: 'save', name, base64: (reader.result as string).split(',').at(-1)! });
    reader.readAsDataURL(content);
  }

  change(settings: Partial<Settings>): void {
    this.host.setState((this.settings = { ...this.settings, ...settings }));
    this.post({ type: 'settings', json: JSON.stringify(this.settings) });
    this.draw();
  }

  /** Shows an error until it is dismissed; undefined takes it away. */
  showError(error: string | undefined): void {
    this.error = error;
    this.draw();
  }

  draw(): void {
    render(html`${this.errorBar()}${this.content()}`, document.body);
    if (this.frame !== undefined) this.options.drawn?.();
  }

  private async take(message: HostMessage<Frame>): Promise<void> {
    if (message.type === 'update') {
      // The next update is made and sent while this one is drawn.
      await this.lastPaint;
      this.post({ type: 'next' });
      await this.options.receive?.(message);
      this.frame = message.frame;
      this.running = message.running;
      if (message.first) this.error = undefined;
      this.draw();
      this.lastPaint = new Promise(requestAnimationFrame);
    } else if (message.type === 'session') {
      this.live = message.live;
      this.answers = message.answers;
      this.running = false;
      this.draw();
    } else if (message.type === 'answer') {
      this.waiting.get(message.id)?.(message.result);
      this.waiting.delete(message.id);
      if (message.error) this.showError(message.error);
    }
  }

  private errorBar() {
    if (!this.error) return nothing;
    return html`<div class="bar error" role="alert">
      ${icon('error')}<span class="grow">${this.error}</span>
      ${toolButton('close', 'Dismiss', () => this.showError(undefined))}
    </div>`;
  }

  private content() {
    const { idle, view } = this.options;
    const start = () => this.post({ type: 'command', name: 'tlcs900.start' });
    if (this.frame === undefined) {
      const button = html`<vscode-button @click=${start}>Start Debugging</vscode-button>`;
      return idle && this.live === false ? emptyState(idle.icon, 'No program is running', idle.text, button) : nothing;
    }
    const ended = html`<div class="bar" role="status">
      ${icon('debug-stop')}<span class="grow">The program has ended.</span>
      <button class="link" @click=${start}>Start Debugging</button>
    </div>`;
    return html`${this.live ? nothing : ended}
      <main class=${this.answers ? '' : 'ended'}>${view(this.frame)}</main>`;
  }
}
