import { html, nothing } from 'lit';
import type { LcdFrame, LcdMessage, PictureSize, Point } from '../../protocol/lcd';
import { Page } from '../common/page';
import { basisTag, emptyState, icon, toolButton, watchIcon, watchpointBar } from '../common/widgets';
import { Pointer } from './pointer';
import { Screen } from './screen';
import './style.css';

interface Settings {
  /** 0 fits the picture to the panel. */
  readonly zoom: number;
  readonly live: boolean;
  readonly invertGreys: boolean;
}

const ZOOMS = [1, 2, 3, 4, 6, 8, 12, 16];
/** Around the picture, on both sides together: see `.glass`. */
const MARGIN = 24;
/** Fit gives up this share of the room to reach a whole scale. */
const SNAP = 0.1;

const screen = new Screen();
let room: PictureSize = { width: 0, height: 0 };
let isInspecting = false;

const page: Page<LcdMessage, LcdFrame, Settings> = new Page({
  settings: { zoom: 0, live: false, invertGreys: false },
  idle: {
    icon: 'device-desktop',
    text: 'The picture shows here once firmware starts the LCD controller. Open a source file and press F5.',
  },
  async receive({ frame, first }) {
    if (first) {
      setOptions({});
      pointer.inspect();
    }
    if (frame.size) await screen.take(frame.size, frame.band);
  },
  view,
  drawn() {
    const canvas = document.querySelector('canvas');
    if (canvas) screen.paint(canvas, scale() * devicePixelRatio);
    const stage = document.querySelector('.stage');
    if (stage) stageWatcher.observe(stage);
  },
});

const isPen = () => page.running && !isInspecting && page.frame?.hasTouchPanel === true;
const pointer = new Pointer({
  size: () => page.frame!.size!,
  isPen,
  ask: (message) => (page.live || (page.answers && message.kind === 'inspect') ? page.ask(message) : Promise.resolve()),
  changed: () => page.draw(),
});

const stageWatcher = new ResizeObserver(([{ target }]) => {
  const { width, height } = target.getBoundingClientRect();
  if (width === room.width && height === room.height) return;
  room = { width, height };
  page.draw();
});

function scale(): number {
  const size = page.frame?.size;
  if (page.settings.zoom > 0 || !size) return page.settings.zoom || 1;
  const most = Math.min((room.width - MARGIN) / size.width, (room.height - MARGIN) / size.height) * devicePixelRatio;
  return Math.max(Math.floor(most) >= (1 - SNAP) * most ? Math.floor(most) : most, 0.1) / devicePixelRatio;
}

function setOptions(changes: Partial<Settings>): void {
  page.change(changes);
  const { live, invertGreys } = page.settings;
  void page.ask({ kind: 'options', live, invertGreys });
}

function toggleInspecting(): void {
  isInspecting = !isInspecting;
  pointer.select(undefined);
}

function toolbar({ size, isGrey }: LcdFrame) {
  const { zoom, live, invertGreys } = page.settings;
  const smaller = ZOOMS.findLast((step) => step < scale() - 0.01);
  const larger = ZOOMS.find((step) => step > scale() + 0.01);
  const invert = () => setOptions({ invertGreys: !invertGreys });
  const save = async () => page.save('lcd.png', await screen.png());
  return html`<div class="toolbar" role="toolbar" aria-label="LCD">
    ${toolButton('zoom-out', 'Zoom Out', () => page.change({ zoom: smaller }), { disabled: !smaller || !size })}
    <span class="zoom muted">${Math.round(100 * scale())}%</span>
    ${toolButton('zoom-in', 'Zoom In', () => page.change({ zoom: larger }), { disabled: !larger || !size })}
    ${toolButton('screen-full', 'Fit', () => page.change({ zoom: Number(zoom === 0) }), { pressed: zoom === 0 })}
    <span class="separator"></span>
    ${toolButton('inspect', 'Inspect Pixels', toggleInspecting, { pressed: isInspecting })}
    ${toolButton('eye', 'Show Display RAM as It Is Now', () => setOptions({ live: !live }), { pressed: live })}
    ${isGrey ? toolButton('color-mode', 'Show 0 as Light', invert, { pressed: invertGreys }) : nothing}
    <span class="grow"></span>
    ${toolButton('circuit-board', 'Show Board', () => page.post({ type: 'command', name: 'tlcs900.showBoard' }))}
    ${toolButton('device-camera', 'Save as PNG...', save, { disabled: !size })}
  </div>`;
}

function picture({ size, dark, watchpoints }: LcdFrame) {
  const darkness = dark ? emptyState('device-desktop', 'The screen is dark', dark) : nothing;
  if (!size) return darkness;
  const times = scale();
  const mark = (kind: string, point: Point | undefined) =>
    point &&
    html`<span
      class="mark ${kind}"
      .style=${`left:${point.x * times}px; top:${point.y * times}px; width:${times}px; height:${times}px`}
    ></span>`;
  return html`<div class="glass ${dark ? 'dark' : ''}">
    <canvas
      data-tool=${isPen() ? 'pen' : 'inspect'}
      tabindex="0"
      role="application"
      aria-label="The LCD's picture. Arrow keys select a pixel, and Space touches it."
      .style=${`width:${size.width * times}px; height:${size.height * times}px`}
      @pointerdown=${pointer.down}
      @pointermove=${pointer.move}
      @pointerleave=${pointer.leave}
      @pointerup=${pointer.lift}
      @pointercancel=${pointer.lift}
      @keydown=${pointer.keyDown}
      @keyup=${pointer.keyUp}
      @contextmenu=${(event: Event) => event.preventDefault()}
    ></canvas>
    ${watchpoints.map(({ pixel }) => mark('watched', pixel))} ${mark('selected', pointer.selected)} ${darkness}
  </div>`;
}

function inspector({ size, pixel, watchpoints }: LcdFrame) {
  if (!size) return nothing;
  if (!pixel) {
    const hint = isPen() ? 'Drag to touch. Right-click to inspect a pixel.' : 'Click a pixel to inspect it.';
    return html`<div class="footer inspector">${page.answers ? hint : nothing}</div>`;
  }
  const { x, y, place } = pixel;
  const colour = pixel.colour ?? screen.colourAt(pixel);
  const isAhead = colour !== screen.colourAt(pixel);
  const watched = watchpoints.find((other) => other.pixel?.x === x && other.pixel.y === y);
  const toggle = () =>
    page.ask(watched ? { kind: 'unwatch', label: watched.label } : { kind: 'watch', point: { x, y } });
  const actions = html`<span class="actions">
    <button class="tool labelled" title="Break when this pixel is written" aria-pressed=${!!watched} @click=${toggle}>
      ${icon(watchIcon(!!watched))}<span>Break on write</span>
    </button>
    ${toolButton('close', 'Deselect Pixel', () => pointer.select(undefined))}
  </span>`;
  return html`<div class="footer inspector">
    <span class="swatch" .style=${`background:${colour}`}></span>
    <span class="reading grow" title="(${x}, ${y}) ${colour} ${place}">
      <span>${x}, ${y}</span> <span class="muted">${colour}</span> <span class="muted">${place}</span>
      ${isAhead ? html`<span class="muted">(not yet on the screen)</span>` : nothing}
    </span>
    ${pointer.selected && page.live ? actions : nothing}
  </div>`;
}

function view(frame: LcdFrame) {
  const { timingProblem, facts, doubt, speed, watchpoints } = frame;
  const doubtTag =
    doubt && basisTag(doubt.basis, `This goes for ${doubt.codes.join(', ')}. tlcs900.json can correct them.`);
  const warning = html`<div class="bar">
    ${icon('warning')}<span>A real panel would not sync: ${timingProblem}.</span>
  </div>`;
  return html`${toolbar(frame)}
    ${watchpointBar(page.live ? watchpoints : [], (label) => page.ask({ kind: 'unwatch', label }))}
    ${timingProblem ? warning : nothing}
    <div class="stage scroll ${page.settings.zoom === 0 && frame.size ? 'fit' : ''}">${picture(frame)}</div>
    ${inspector(frame)}
    <div class="footer facts">
      ${facts.map((fact) => html`<span>${fact}</span>`)}${doubtTag}<span class="speed"
        >${page.live ? speed : nothing}</span
      >
    </div>`;
}
