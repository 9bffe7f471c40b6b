import { html, nothing, svg, type TemplateResult } from 'lit';
import { formatTime, roundStep } from '../../protocol/signal-time';
import type { SignalRow, SignalsFrame, WaveOutline, WordBox } from '../../protocol/signals';
import { toolButton } from '../common/widgets';
import type { Viewer } from './viewer';

/** Of a trace, in the 32 pixels of its row. */
const Y = { high: 7.5, low: 25.5 };
const TICK_PIXELS = 76;
/** Past this many steps from power-on, ticks are told from the left edge. */
const MAX_STEPS = 1e5;
const CHARACTER_PIXELS = 6.7;

/** Turns a frame's pixels into the page's, which differ until a frame for a new view has come. */
type Project = (x: number) => number;

interface Stretch {
  readonly left: number;
  readonly right: number;
  readonly look: WaveOutline[number][1];
}

function stretchesOf(outline: WaveOutline, project: Project, end: number): Stretch[] {
  const crisp = (x: number) => Math.round(project(x)) + 0.5;
  return outline.map(([x, look], index) => ({ left: crisp(x), right: crisp(outline[index + 1]?.[0] ?? end), look }));
}

function blocks(stretches: readonly Stretch[], wanted: Stretch['look'], top = Y.high): string {
  const block = ({ left, right }: Stretch) => `M${left} ${Y.low}V${top}H${Math.max(right, left + 1)}V${Y.low}Z`;
  return stretches.flatMap((stretch) => (stretch.look === wanted ? block(stretch) : [])).join('');
}

function line(stretches: readonly Stretch[]): string {
  const parts = stretches.map(({ left, right, look }, index) => {
    if (look !== 'low' && look !== 'high') return '';
    const isJoined = ['low', 'high'].includes(stretches[index - 1]?.look);
    return `${isJoined ? 'V' : `M${left} `}${Y[look]}H${right}`;
  });
  return parts.join('');
}

function trace({ outline, handler }: SignalRow, project: Project, end: number): TemplateResult {
  const stretches = stretchesOf(outline, project, end);
  const served = stretchesOf(handler ?? [], project, end);
  const handlerTop = (Y.high + Y.low) / 2 - 1;
  return html`<svg class="plot ${handler ? 'interrupt' : ''}" aria-hidden="true">
    <path class="unknown" d=${blocks(stretches, 'unknown')} />
    <path class="under" d=${blocks(stretches, 'high')} />
    <path class="busy" d=${blocks(stretches, 'busy')} />
    <path class="line" d=${line(stretches)} />
    <path class="handler" d=${blocks(served, 'high', handlerTop)} />
    <path class="handler crowded" d=${blocks(served, 'busy', handlerTop)} />
  </svg>`;
}

function word({ from, to, texts, look }: WordBox, project: Project): TemplateResult {
  const [left, right] = [project(from), project(to)];
  const [x, width] = look === 'mark' ? [left - 5, 10] : [left + 0.5, Math.max(right - left - 1, 1)];
  const text = texts.find(({ length }) => length * CHARACTER_PIXELS <= width - 1);
  return svg`<g class="word ${look ?? ''}">
    <title>${texts[0] ?? 'Zoom in to read these'}</title>
    <rect x=${x} y="1.5" width=${width} height="16" rx="3" />
    <text x=${x + width / 2} y="13.5">${text}</text>
  </g>`;
}

export function rows(frame: SignalsFrame, viewer: Viewer): TemplateResult[] {
  const secondsPerPixel = frame.span / frame.width;
  const project: Project = (x) =>
    Math.min(Math.max(viewer.xOf(frame.from + x * secondsPerPixel), -8), viewer.width + 8);
  const end = Math.min((frame.now - frame.from) / secondsPerPixel, frame.width);
  const { selected } = viewer;
  const [from, to] = (frame.measured ?? [0, 0]).map((time) => project((time - frame.from) / secondsPerPixel));
  const measured = html`<span class="measured" .style=${`--x:${from}px; width:${to - from}px`}></span>`;
  return frame.rows.map((row) => {
    const { name, use, decoded } = row;
    return html`<div
      id="signal-${name}"
      class="signal"
      role="option"
      aria-selected=${name === selected}
      data-signal=${name}
    >
      <div class="lane">
        <div class="label" title="${name}: ${use}">
          <span class="name">${name}</span><span class="use muted">${use}</span>
          ${toolButton('close', `Remove ${name}`, () => viewer.show(name, false), { tabIndex: -1 })}
        </div>
        ${trace(row, project, end)} ${name === frame.selected && from >= 0 && to - from > 4 ? measured : nothing}
      </div>
      ${
        decoded
          ? html`<div class="lane decoded">
              <div class="label muted">${decoded.title}</div>
              <svg class="plot">${decoded.words.map((box) => word(box, project))}</svg>
            </div>`
          : nothing
      }
    </div>`;
  });
}

export interface Ticks {
  /** The time that the labels count from, if that is not power-on. */
  readonly origin?: string;
  readonly marks: readonly { readonly x: number; readonly label: string }[];
}

export function ticksOf(viewer: Viewer, isMoving: boolean): Ticks {
  const { from, span, width } = viewer;
  const step = roundStep((span * TICK_PIXELS) / width);
  const isRelative = from / step > MAX_STEPS || (isMoving && span < 1);
  const origin = isRelative ? from : 0;
  const marks = [];
  for (let count = Math.max(Math.ceil((from - origin) / step), 0); count * step < from - origin + span; count++) {
    const label = formatTime(count * step, step, from - origin + span / 2);
    marks.push({
      x: Math.round(viewer.xOf(origin + count * step)),
      label: isRelative && count > 0 ? `+${label}` : label,
    });
  }
  return { origin: isRelative ? formatTime(from, isMoving ? 0.1 : step / 100) : undefined, marks };
}
