import { html, nothing } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { repeat } from 'lit/directives/repeat.js';
import { MAX_LOG_LINES, type BootFrame, type BootMessage, type LogLine, type QuestionView } from '../../protocol/boot';
import { Page } from '../common/page';
import { icon, toolButton } from '../common/widgets';
import { form } from './form';
import { findings, logLine, logText, notice, progress, ranges, steps } from './report';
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

/** The second click of a double-click would land on whatever the first has put there, such as Cancel. */
const onClick = (message: BootMessage) => (event: MouseEvent) => event.detail <= 1 && ask(message);

function question({ text, about }: QuestionView) {
  const answer = (isYes: boolean, backsUp = false) => onClick({ kind: 'answer', isYes, backsUp });
  const isErase = about === 'erase';
  return html`<div class="notice question" role="alertdialog" aria-label=${text}>
    ${icon(about === 'corrections' ? 'question' : 'warning')}
    <div class="grow">
      <p>${text}</p>
      <div class="buttons">
        ${isErase ? html`<vscode-button @click=${answer(true, true)}>Back Up, Then Write</vscode-button>` : nothing}
        <vscode-button ?secondary=${isErase} @click=${answer(true)}>
          ${about === 'corrections' ? 'Add Them' : 'Write Flash'}
        </vscode-button>
        <vscode-button class="decline" secondary @click=${answer(false)}>Leave It</vscode-button>
      </div>
    </div>
  </div>`;
}

function boardJobs({ settings, link }: BootFrame) {
  const isEmulated = settings.target.startsWith('emulator');
  const button = (kind: 'backup' | 'probe' | 'monitor', label: string, title: string, isOff = isEmulated) =>
    html`<vscode-button
      secondary
      title=${isEmulated ? `${title}. It needs a board as the target` : title}
      ?disabled=${isOff}
      @click=${onClick({ kind })}
      >${label}</vscode-button
    >`;
  return html`${button('backup', 'Back Up...', 'Read the whole flash into a file')}
  ${button('probe', 'Probe', "Measure the chip's vector slots and instruction times")}
  ${button('monitor', 'Terminal', 'Open the Serial terminal on this port', isEmulated || link === 'usb')}`;
}

function action(frame: BootFrame) {
  const { run, hasProgram, plan, refusal, steps: all } = frame;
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
      @click=${onClick({ kind: isBusy ? 'cancel' : 'download' })}
    >
      ${isBusy ? 'Cancel' : 'Download'}
    </vscode-button>
    ${isBusy ? progress(run, all.find(({ state }) => state === 'active')?.title ?? 'Preparing') : html`${boardJobs(frame)}<span class="muted">${hint}</span>`}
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
    ${plan ? html`<div class="columns">${steps(frame.steps)}${run?.findings ? findings(run.findings) : plan.ranges.length > 0 ? ranges(plan) : nothing}</div>` : nothing}
    ${log()}
  </div>`;
}
