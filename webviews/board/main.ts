import { html, nothing } from 'lit';
import type { BoardFrame, BoardMessage, ViewOf, WidgetGroup, WidgetView } from '../../protocol/board';
import { Page } from '../common/page';
import { emptyState, icon, toolButton } from '../common/widgets';
import { Controls } from './controls';
import { light, pixelDisplay, readout, textDisplay } from './outputs';
import { Player } from './player';
import './style.css';

const player = new Player(() => page.draw());
const widgetsOf = (frame: BoardFrame | undefined) => frame?.groups.flatMap(({ widgets }) => widgets) ?? [];

const page: Page<BoardMessage, BoardFrame, { muted: boolean }> = new Page({
  settings: { muted: false },
  idle: {
    icon: 'circuit-board',
    text: "The board's keys, switches, LEDs and sound are here while a program runs. Open a source file and press F5.",
  },
  receive({ frame, first }) {
    if (first) mute(page.settings.muted);
    if (frame.clip && !page.settings.muted) player.play(frame.clip);
    controls.follow(widgetsOf(frame), first);
  },
  view,
});

const controls = new Controls(
  (message) => page.ask(message),
  () => page.draw(),
);

function mute(muted: boolean): void {
  page.change({ muted });
  if (muted) player.stop();
  void page.ask({ kind: 'listen', on: !muted });
}

window.addEventListener('keydown', (event) => {
  const isShortcut = (event.metaKey || event.ctrlKey || event.altKey) && !event.getModifierState('AltGraph');
  const isSliding = event.target instanceof HTMLInputElement && event.key.length > 1;
  if (!page.live || event.defaultPrevented || isShortcut || isSliding || event.key === 'Tab') return;
  controls.pressKey(event, widgetsOf(page.frame));
});

function soundStatus({ playing }: BoardFrame) {
  if (player.isBlocked) return html`<button class="link" @click=${() => player.unblock()}>Allow sound</button>`;
  return playing && html`<span class="playing muted">${icon('music')}${playing}</span>`;
}

const isKey = (widget: WidgetView) => widget.kind === 'button' && widget.key !== undefined;
/** It takes one short row. */
const isSmall = (widget: WidgetView) => widget.kind === 'light' || (widget.kind === 'button' && !widget.key);

function section({ title, widgets }: WidgetGroup) {
  const ofKind = <Kind extends WidgetView['kind']>(kind: Kind) =>
    widgets.filter((widget): widget is ViewOf<Kind> => widget.kind === kind);
  const keys = ofKind('button').filter(isKey);
  const small = widgets.filter(isSmall) as ViewOf<'light' | 'button'>[];
  const [sliders, readouts] = [ofKind('slider'), ofKind('readout')];
  const smallPart = (widget: ViewOf<'light' | 'button'>) =>
    widget.kind === 'light' ? light(widget) : controls.button(widget);
  return html`<section class=${sliders.length > 1 ? 'with-sliders' : ''} aria-label=${title}>
    <h2>${title}</h2>
    ${ofKind('text').map(textDisplay)} ${ofKind('pixels').map(pixelDisplay)}
    ${keys.length > 0 ? controls.keypad(keys) : nothing}
    ${small.length > 0 ? html`<div class="parts">${small.map(smallPart)}</div>` : nothing}
    ${sliders.length > 0 ? html`<div class="sliders">${sliders.map((slider) => controls.slider(slider))}</div>` : nothing}
    ${readouts.length > 0 ? html`<dl class="readouts">${readouts.map(readout)}</dl>` : nothing}
  </section>`;
}

/** Groups of one row go in pairs, which are as high as a keypad. */
function columnsOf(groups: readonly WidgetGroup[]): WidgetGroup[][] {
  const isOneRow = ({ widgets }: WidgetGroup) => widgets.every(isSmall);
  const columns: WidgetGroup[][] = [];
  for (const group of groups) {
    const last = columns.at(-1);
    if (last?.length === 1 && isOneRow(last[0]) && isOneRow(group)) last.push(group);
    else columns.push([group]);
  }
  return columns;
}

function view(frame: BoardFrame) {
  const { muted } = page.settings;
  const column = (groups: WidgetGroup[]) =>
    groups.length > 1 ? html`<div class="stack">${groups.map(section)}</div>` : section(groups[0]);
  return html`<div class="toolbar" role="toolbar" aria-label="Board">
      ${toolButton(muted ? 'mute' : 'unmute', 'Mute', () => mute(!muted), { pressed: muted })} ${soundStatus(frame)}
      <span class="grow"></span>
      <button class="tool labelled" title="Pull the chip's RESET pin" @click=${() => page.ask({ kind: 'reset' })}>
        ${icon('debug-restart')}Reset
      </button>
    </div>
    <div class="board scroll" ?inert=${!page.live}>
      ${
        frame.groups.length === 0
          ? emptyState(
              'circuit-board',
              'Nothing to press',
              'Add keys, switches and LEDs under board.parts in tlcs900.json.',
            )
          : columnsOf(frame.groups).map(column)
      }
    </div>`;
}
