import { html, nothing } from 'lit';
import { live } from 'lit/directives/live.js';
import type { AnalogueView, BoardFrame, BoardMessage, KeypadView, LedView, SwitchView } from '../../protocol/board';
import { Latest } from '../common/latest';
import { Page } from '../common/page';
import { emptyState, icon, toolButton } from '../common/widgets';
import { Holds, type Control } from './holds';
import { Player } from './player';
import './style.css';

/** The eye sees a dim LED as brighter than its duty. */
const GAMMA = 0.45;

const player = new Player(() => page.draw());
/** The slider that is being moved, which frames from before the move must not pull back. */
let moving: { channel: number; volts: number } | undefined;

const page: Page<BoardMessage, BoardFrame, { muted: boolean }> = new Page({
  settings: { muted: false },
  idle: {
    icon: 'circuit-board',
    text: "The board's keys, switches, LEDs and sound are here while a program runs. Open a source file and press F5.",
  },
  receive({ frame: { clip, analogue }, first }) {
    if (first) mute(page.settings.muted);
    if (clip && !page.settings.muted) player.play(clip);
    if (moving && (first || analogue?.volts[moving.channel] === moving.volts)) moving = undefined;
  },
  view,
});

const holds = new Holds((message) => page.ask(message));
const slides = new Latest((message: BoardMessage) => page.ask(message));
const keyControl =
  (key: string): Control =>
  (down) => ({ kind: 'key', key, down });

function mute(muted: boolean): void {
  page.change({ muted });
  if (muted) player.stop();
  void page.ask({ kind: 'listen', on: !muted });
}

// A PC key presses the key with its name: "5", "a", "Enter", and "Up" for the arrow.
window.addEventListener('keydown', (event) => {
  const isShortcut = (event.metaKey || event.ctrlKey || event.altKey) && !event.getModifierState('AltGraph');
  const isSliding = event.target instanceof HTMLInputElement && event.key.length > 1;
  if (!page.live || event.defaultPrevented || isShortcut || isSliding || event.key === 'Tab') return;
  const name = event.key === ' ' ? 'space' : event.key.replace(/^Arrow/, '').toLowerCase();
  const labels = page.frame?.keypads.flatMap(({ keys }) => keys.flat()) ?? [];
  const label = labels.find((key) => key === event.key) ?? labels.find((key) => key?.toLowerCase() === name);
  if (label) holds.holdByKey(event, keyControl(label));
});

function pushButton(label: string, face: string, isDown: boolean, control: Control) {
  const hold = holds.listener(control);
  return html`<button class="key" aria-label=${label} aria-pressed=${isDown} @pointerdown=${hold} @keydown=${hold}>
    ${face}
  </button>`;
}

function keypad({ name, keys, down }: KeypadView) {
  const cell = (key: string | null) =>
    key === null ? html`<span></span>` : pushButton(`Key ${key}`, key, down.includes(key), keyControl(key));
  return html`<section class="keys" title="While this panel has the focus, the PC's keys press these too">
    <h2>${name}</h2>
    <div class="keypad" .style=${`--columns:${keys[0].length}`}>${keys.flat().map(cell)}</div>
  </section>`;
}

const caption = (name: string, pin: string) => html`<span class="name">${name}</span><span class="pin">${pin}</span>`;

function led({ name, pin, colour, brightness }: LedView) {
  const state = brightness === 0 ? 'off' : brightness === 1 ? 'on' : `${Math.round(100 * brightness)}%`;
  return html`<div class="part" role="img" aria-label="${name}: ${state}" title="${name}: ${state}">
    <span class="led ${colour}" .style=${`--lit:${brightness ** GAMMA}`}></span>${caption(name, pin)}
  </div>`;
}

function switchPart({ name, pin, momentary, on }: SwitchView) {
  const control: Control = (to) => ({ kind: 'switch', name, on: to });
  const flip = () => page.ask(control(!on));
  return html`<div class="part">
    ${
      momentary
        ? pushButton(name, '', on, control)
        : html`<button class="switch" role="switch" aria-label=${name} aria-checked=${on} @click=${flip}></button>`
    }
    ${caption(name, pin)}
  </div>`;
}

function sliders({ referenceVolts, volts: all }: AnalogueView) {
  return all.map((actual, channel) => {
    const volts = moving?.channel === channel ? moving.volts : actual;
    const slide = ({ target }: Event) => {
      moving = { channel, volts: (target as HTMLInputElement).valueAsNumber };
      slides.send({ kind: 'analogue', ...moving });
      page.draw();
    };
    return html`<label class="slider">
      <span>AN${channel}</span>
      <input
        type="range"
        aria-label="AN${channel}"
        max=${referenceVolts}
        step="0.01"
        .value=${live(String(volts))}
        .style=${`--filled:${(100 * volts) / referenceVolts}%`}
        @input=${slide}
      />
      <span class="volts">${volts.toFixed(2)} V</span>
    </label>`;
  });
}

function soundStatus({ playing }: BoardFrame) {
  if (player.isBlocked) return html`<button class="link" @click=${() => player.unblock()}>Allow sound</button>`;
  return playing && html`<span class="playing muted">${icon('music')}${playing}</span>`;
}

function view(frame: BoardFrame) {
  const { leds, switches, keypads, analogue } = frame;
  const { muted } = page.settings;
  const row = (title: string, parts: unknown[], kind = 'parts') =>
    parts.length === 0
      ? nothing
      : html`<section class="with-${kind}">
          <h2>${title}</h2>
          <div class=${kind}>${parts}</div>
        </section>`;
  const isBare = leds.length + switches.length + keypads.length === 0 && !analogue;
  return html`<div class="toolbar" role="toolbar" aria-label="Board">
      ${toolButton(muted ? 'mute' : 'unmute', 'Mute', () => mute(!muted), { pressed: muted })} ${soundStatus(frame)}
      <span class="grow"></span>
      <button class="tool labelled" title="Pull the chip's RESET pin" @click=${() => page.ask({ kind: 'reset' })}>
        ${icon('debug-restart')}Reset
      </button>
    </div>
    <div class="board scroll" ?inert=${!page.live}>
      ${
        isBare
          ? emptyState(
              'circuit-board',
              'Nothing to press',
              'Add keys, switches and LEDs under board.parts in tlcs900.json.',
            )
          : html`${keypads.map(keypad)}
              <div class="stack">${row('LEDs', leds.map(led))}${row('Switches', switches.map(switchPart))}</div>
              ${row('Analogue inputs', analogue ? sliders(analogue) : [], 'sliders')}`
      }
    </div>`;
}
