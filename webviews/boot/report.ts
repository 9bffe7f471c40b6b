import { html, nothing, type TemplateResult } from 'lit';
import type { ErrorView, LogLine, PlanView, RunView, StepView } from '../../protocol/boot';
import { icon } from '../common/widgets';

const STEP_ICONS: Record<StepView['state'], string> = {
  waiting: 'circle-large',
  active: 'loading codicon-modifier-spin',
  done: 'pass-filled',
  skipped: 'circle-slash',
  failed: 'error',
  cancelled: 'stop-circle',
};
const OUTCOME_ICONS = { done: 'pass', failed: 'error', cancelled: 'info', busy: '' };
const LINE_ICONS = { sent: 'arrow-right', received: 'arrow-left', info: 'info', warning: 'warning' };

const count = (number: number) => number.toLocaleString('en-US');
const bytesText = (bytes: number) => `${count(bytes)} ${bytes === 1 ? 'byte' : 'bytes'}`;

export function notice(state: RunView['state'], { message, checks }: ErrorView): TemplateResult {
  return html`<div class="notice ${state}" role=${state === 'failed' ? 'alert' : 'status'}>
    ${icon(OUTCOME_ICONS[state])}
    <div class="grow">
      <p>${message}</p>
      ${
        checks.length > 0
          ? html`<ul aria-label="What to check">
              ${checks.map((check) => html`<li>${check}</li>`)}
            </ul>`
          : nothing
      }
    </div>
  </div>`;
}

export function progress({ progress: present, isEmulated }: RunView, step: string): TemplateResult {
  const percent = present && Math.floor((100 * present.done) / Math.max(present.total, 1));
  const seconds = Math.ceil(present?.secondsLeft ?? 0);
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  const left = seconds > 0 ? `, ${clock} left${isEmulated ? ' in emulated time' : ''}` : '';
  return html`<div class="progress grow">
    <div class="track" role="progressbar" aria-label=${step} aria-valuenow=${percent ?? nothing}>
      <div class="fill ${present ? '' : 'endless'}" .style=${`width:${percent ?? 15}%`}></div>
    </div>
    <span class="muted"
      >${present ? `${percent}%${present.isBytes ? ` of ${bytesText(present.total)}` : ''}${left}` : `${step}...`}</span
    >
  </div>`;
}

export function ranges({ ranges: all, moreRanges, bytes, entry, warnings }: PlanView): TemplateResult {
  return html`<section class="ranges">
    <h3>To be written</h3>
    <div class="table" tabindex=${all.length > 8 ? 0 : nothing}>
      <table>
        ${all.map(
          (range) =>
            html`<tr>
              <td class="mono">${range.span}</td>
              <td class="size">${bytesText(range.bytes)}</td>
              <td class="muted">${range.holds}</td>
            </tr>`,
        )}
      </table>
    </div>
    <p class="muted">
      ${moreRanges > 0 ? `And ${count(moreRanges)} more ranges. ` : ''}${all.length > 1 ? `${bytesText(bytes)} in all. ` : ''}${entry ? `Starts at ${entry}.` : ''}
    </p>
    ${warnings.map((warning) => html`<p class="warning">${icon('warning')}<span>${warning}</span></p>`)}
  </section>`;
}

export function findings(lines: readonly string[]): TemplateResult {
  return html`<section class="ranges findings">
    <h3>Findings</h3>
    ${lines.map((line) => html`<p>${line}</p>`)}
  </section>`;
}

export function steps(all: readonly StepView[]): TemplateResult {
  const item = ({ title, state }: StepView) =>
    html`<li class=${state} aria-current=${state === 'active' ? 'step' : nothing} aria-label="${title}: ${state}">
      ${icon(STEP_ICONS[state])}${title}${state === 'skipped' ? html`<span class="tag">not needed</span>` : nothing}
    </li>`;
  return html`<section class="steps">
    <h3>Steps</h3>
    <ol>
      ${all.map(item)}
    </ol>
  </section>`;
}

const timeOf = ({ ms }: LogLine) => (ms === undefined ? '' : (ms / 1000).toFixed(3));

export function logLine(line: LogLine): TemplateResult {
  const { kind, text, hex } = line;
  return html`<div class="line ${kind}">
    <span class="time muted">${timeOf(line)}</span>
    <span class="way" role="img" aria-label=${kind} title=${kind}>${icon(LINE_ICONS[kind])}</span>
    <span class="text">${text}</span><span class="hex mono muted" title=${hex ?? nothing}>${hex}</span>
  </div>`;
}

export function logText(lines: readonly LogLine[]): string {
  const marks = { sent: '>', received: '<', info: ' ', warning: '!' };
  return lines
    .map((line) => `${timeOf(line).padStart(8)} ${marks[line.kind]} ${line.text}${line.hex ? `: ${line.hex}` : ''}\n`)
    .join('');
}
