import { html, nothing } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { repeat } from 'lit/directives/repeat.js';
import { MAX_LOG_LINES, type BootFrame, type BootMessage, type LogLine } from '../../protocol/boot';
import { Page } from '../common/page';
import { icon, toolButton } from '../common/widgets';
import { form } from './form';
import { logLine, logText, notice, progress, ranges, steps } from './report';
import './style.css';

let lines: readonly LogLine[] = [];
let followsLog = true;
let wasAsking = false;

const page: Page<BootMessage, BootFrame, object> = new Page({
  settings: {},
  receive({ frame: { log } }) {
    if (log.from === 0) [lines, followsLog] = [[], true];
    if (log.lines.length > 0) lines = [...lines, ...log.lines].slice(-MAX_LOG_LINES);
  },
  view,
  drawn() {
    const log = document.querySelector('.lines');
    if (log && followsLog) log.scrollTop = log.scrollHeight;
    // The safe answer has the focus, and afterwards the main button has it again.
    const isAsking = page.frame?.run?.question !== undefined;
    if (isAsking !== wasAsking && document.hasFocus())
      document.querySelector<HTMLElement>(isAsking ? '.decline' : '.main')?.focus();
    wasAsking = isAsking;
  },
});

function ask(message: BootMessage): void {
  page.showError(undefined);
  void page.ask(message);
}

function question(text: string) {
  const answer = (isYes: boolean) => () => ask({ kind: 'answer', isYes });
  return html`<div class="notice question" role="alertdialog" aria-label=${text}>
    ${icon('warning')}
    <div class="grow">
      <p>${text}</p>
      <div class="buttons">
        <vscode-button @click=${answer(true)}>Write Flash</vscode-button>
        <vscode-button class="decline" secondary @click=${answer(false)}>Leave It</vscode-button>
      </div>
    </div>
  </div>`;
}

function action({ run, hasProgram, plan, refusal, steps: all }: BootFrame) {
  if (run?.question) return question(run.question);
  const isBusy = run?.state === 'busy';
  const hint = !hasProgram
    ? 'Open a source file, or choose a program.'
    : !plan && !refusal && !run
      ? 'Building...'
      : '';
  return html`<div class="action">
    <vscode-button
      class="main"
      ?secondary=${isBusy}
      ?disabled=${!isBusy && !hasProgram}
      @click=${() => ask({ kind: isBusy ? 'cancel' : 'download' })}
    >
      ${isBusy ? 'Cancel' : 'Download'}
    </vscode-button>
    ${isBusy ? progress(run, all.find(({ state }) => state === 'active')?.title ?? 'Preparing') : html`<span class="muted">${hint}</span>`}
  </div>`;
}

function log() {
  const scrolled = ({ target }: Event) => {
    const { scrollTop, scrollHeight, clientHeight } = target as Element;
    followsLog = scrollTop + clientHeight >= scrollHeight - 4;
  };
  const copy = () => page.post({ type: 'copy', text: logText(lines) });
  return html`<section class="log">
    <header>
      <h3 class="grow">Log</h3>
      <span class="muted sent">${icon('arrow-right')}to the chip</span>
      <span class="muted received">${icon('arrow-left')}from the chip</span>
      ${toolButton('copy', 'Copy the Log', copy, { disabled: lines.length === 0 })}
    </header>
    <div class="lines" role="log" aria-live="off" aria-label="Log" tabindex="0" @scroll=${scrolled}>
      ${lines.length > 0 ? guard([lines], () => repeat(lines, (line) => line, logLine)) : html`<p class="muted">What goes over the wire shows here, decoded.</p>`}
    </div>
  </section>`;
}

function view(frame: BootFrame) {
  const { run, plan, refusal } = frame;
  return html`<div class="sheet scroll">
    ${form(frame, ask)} ${action(frame)} ${refusal ? notice('failed', refusal) : nothing}
    ${run?.outcome ? notice(run.state, run.outcome) : nothing}
    ${plan ? html`<div class="columns">${steps(frame.steps)}${ranges(plan)}</div>` : nothing} ${log()}
  </div>`;
}
