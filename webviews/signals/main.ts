import { html, nothing } from 'lit';
import { formatTime } from '../../protocol/signal-time';
import type { Reading, SignalsFrame } from '../../protocol/signals';
import { Page } from '../common/page';
import { emptyState, icon, toolButton } from '../common/widgets';
import { Controls } from './controls';
import { Picker } from './picker';
import { FIRST_SPAN, SPANS, Viewer, type SignalsPage } from './viewer';
import { rows, ticksOf } from './waves';
import './style.css';

/** About the width of a character on the ruler. */
const LABEL_PIXELS = 7;
const KEYS =
  'Up and Down select a signal. Left and Right pan; with Shift they move a cursor from edge to edge. ' +
  'A and B take a cursor, plus and minus zoom, and Space follows the machine.';

const page: SignalsPage = new Page({
  settings: { added: [], removed: [], span: FIRST_SPAN },
  idle: {
    icon: 'pulse',
    text: 'A logic analyser for pins and interrupts, with UART, SPI and I2C bytes decoded. Open a source file and press F5.',
  },
  receive({ frame, first }) {
    // After a restart or a step back, the view may lie in a future that is no more.
    const { from, a, b } = page.settings;
    const ifPast = (time: number | undefined) => (time !== undefined && time <= frame.now ? time : undefined);
    if (first) viewer.begin(frame.program, { from: ifPast(from), a: ifPast(a), b: ifPast(b) });
    else if (from !== ifPast(from)) viewer.change({ from: undefined });
    else viewer.suitSpanTo(frame);
  },
  view,
  drawn() {
    const plot = document.querySelector('.ruler .plot');
    if (plot) plotWatcher.observe(plot);
  },
});

const viewer = new Viewer(page);
const controls = new Controls(page, viewer);
const picker = new Picker(page, viewer);

const plotWatcher = new ResizeObserver((entries) => {
  const width = Math.round(entries.at(-1)!.contentRect.width);
  if (width < 1 || width === viewer.width) return;
  viewer.width = width;
  viewer.change({});
});

async function exportVcd(): Promise<void> {
  const text = await viewer.ask<string>({ kind: 'export' });
  if (text) page.save('signals.vcd', new Blob([text]));
}

function toolbar(frame: SignalsFrame) {
  const { span, a, b } = page.settings;
  const disabled = frame.rows.length === 0 || !page.answers;
  const hasBoth = a !== undefined && b !== undefined;
  const clear = () => viewer.change({ a: undefined, b: undefined });
  return html`<div class="toolbar" role="toolbar" aria-label="Signals">
    ${toolButton('add', 'Choose Signals', picker.toggle, { pressed: picker.isOpen, disabled: !page.answers })}
    ${toolButton('play', 'Follow (Space)', () => viewer.toggleFollowing(), { pressed: viewer.isFollowing, disabled })}
    <span class="separator"></span>
    ${toolButton('zoom-out', 'Zoom Out (-)', () => viewer.zoomStep('out'), { disabled: disabled || span >= SPANS.most })}
    <span class="span muted" title="The time in view">${formatTime(span, span / 50)}</span>
    ${toolButton('zoom-in', 'Zoom In (+)', () => viewer.zoomStep('in'), { disabled: disabled || span <= SPANS.least })}
    ${toolButton('screen-full', hasBoth ? 'Zoom to Cursors (0)' : 'Show All (0)', () => viewer.fit(), { disabled })}
    <span class="separator"></span>
    ${toolButton('chevron-left', 'Previous Edge (Shift+Left)', () => viewer.jump(-1), { disabled })}
    ${toolButton('chevron-right', 'Next Edge (Shift+Right)', () => viewer.jump(1), { disabled })}
    ${toolButton('clear-all', 'Remove Cursors (Escape)', clear, { disabled: (a ?? b) === undefined })}
    <span class="grow"></span>
    ${toolButton('save', hasBoth ? 'Export between Cursors as VCD...' : 'Export as VCD...', exportVcd, { disabled })}
  </div>`;
}

function analyser(frame: SignalsFrame) {
  const { origin, marks } = ticksOf(viewer, viewer.isFollowing && page.running);
  const at = (kind: string, x: number, text = '') =>
    x >= 0 && x <= viewer.width ? html`<span class=${kind} .style=${`--x:${Math.round(x)}px`}>${text}</span>` : nothing;
  const cursors = (kind: string) =>
    (['a', 'b'] as const).map((one) =>
      at(
        `${kind} ${one === viewer.active ? 'active' : ''}`,
        viewer.xOf(page.settings[one] ?? NaN),
        kind === 'flag' ? one.toUpperCase() : '',
      ),
    );
  return html`<div
    class="signals scroll"
    role="listbox"
    tabindex="0"
    aria-label="Signals. ${KEYS}"
    aria-activedescendant="signal-${viewer.selected}"
    @pointerdown=${controls.down}
    @pointermove=${controls.move}
    @pointerup=${controls.up}
    @pointercancel=${controls.up}
    @wheel=${controls.wheel}
    @keydown=${controls.keyDown}
    @contextmenu=${(event: Event) => event.preventDefault()}
  >
    <div class="sheet">
      <div class="ruler lane" aria-hidden="true">
        <div class="label muted" title=${origin ? 'The time at the left edge' : nothing}>${origin}</div>
        <div class="plot">
          ${marks.map(({ x, label }) => at('tick muted', x, x + LABEL_PIXELS * label.length < viewer.width ? label : ''))}${cursors('flag')}
        </div>
      </div>
      <div class="overlay" aria-hidden="true">${marks.map(({ x }) => at('grid', x))}</div>
      ${rows(frame, viewer)}
      <div class="overlay" aria-hidden="true">
        ${page.running ? nothing : at('present', viewer.xOf(frame.now))}${cursors('cursor')}
      </div>
    </div>
  </div>`;
}

function footer({ selected, readings, cursorReadings, rows }: SignalsFrame) {
  const reading = ({ label, value }: Reading) =>
    html`<span class="reading" data-label=${label}>${label} <b>${value}</b></span>`;
  const legend = html`<span class="legend"
    ><span class="key requested"></span>Requested <span class="key handler"></span>In handler</span
  >`;
  return html`<div class="footer readings">
      <b class="name">${selected}</b>${readings.length > 0 ? readings.map(reading) : 'No whole period here'}
    </div>
    <div class="footer cursors">
      ${cursorReadings.length > 0 ? cursorReadings.map(reading) : html`<span class="hint">Click for cursor A, right-click for B.</span>`}
      ${rows.some(({ handler }) => handler) ? legend : nothing}
    </div>`;
}

function view(frame: SignalsFrame) {
  const onHold = html`<div class="bar" role="status">
    ${icon('debug-pause')}<span class="grow">Recording has stopped to keep this view.</span>
    <button class="link" @click=${() => viewer.toggleFollowing()}>Follow</button>
  </div>`;
  const nothingMoves = emptyState(
    'pulse',
    page.live ? 'Nothing has moved yet' : 'Nothing was recorded',
    'Pins and interrupts show here as soon as they pulse. LCD and I2S lines show only if you choose them.',
    html`<vscode-button ?disabled=${!page.answers} @click=${picker.toggle}>Choose Signals</vscode-button>`,
  );
  return html`${toolbar(frame)} ${frame.isOnHold && page.live ? onHold : nothing}
    <div class="stage">
      ${frame.rows.length > 0 ? analyser(frame) : nothingMoves} ${page.answers ? picker.view() : nothing}
    </div>
    ${frame.rows.length > 0 ? html`<div class="footers">${footer(frame)}</div>` : nothing}`;
}
