import { html } from 'lit';
import { live } from 'lit/directives/live.js';
import type { BoardMessage, ViewOf, WidgetView } from '../../protocol/board';
import { Latest } from '../common/latest';
import { Holds, type Control } from './holds';
import { caption } from './outputs';

const MAX_DECIMALS = 4;

const inputOf = ({ part, label }: WidgetView, value: number | boolean): BoardMessage => ({
  kind: 'part',
  name: part,
  input: label,
  value,
});
const controlOf =
  (button: WidgetView): Control =>
  (down) =>
    inputOf(button, down);
const isSame = (a: WidgetView, b: WidgetView) => a.part === b.part && a.label === b.label && a.kind === b.kind;

/** The widgets that the user works: buttons, keys and sliders. */
export class Controls {
  private readonly holds: Holds;
  private readonly slides: Latest<BoardMessage>;
  /** The slider that is being moved, which frames from before the move must not pull back. */
  private moving: { slider: WidgetView; value: number } | undefined;

  constructor(
    private readonly ask: (message: BoardMessage) => Promise<unknown>,
    private readonly redraw: () => void,
  ) {
    this.holds = new Holds(ask);
    this.slides = new Latest(ask);
  }

  /** Call with each frame. */
  follow(widgets: readonly WidgetView[], isFirst: boolean): void {
    const { moving } = this;
    if (moving && (isFirst || widgets.find((widget) => isSame(widget, moving.slider))?.value === moving.value)) {
      this.moving = undefined;
    }
  }

  /** A PC key presses the key with its name: "5", "a", "Enter", and "Up" for the arrow. */
  pressKey(event: KeyboardEvent, widgets: readonly WidgetView[]): void {
    const name = event.key === ' ' ? 'space' : event.key.replace(/^Arrow/, '').toLowerCase();
    const keys = widgets.filter((widget) => widget.kind === 'button' && widget.key && !widget.toggle);
    const key = keys.find(({ label }) => label === event.key) ?? keys.find(({ label }) => label.toLowerCase() === name);
    if (key) this.holds.holdByKey(event, controlOf(key));
  }

  keypad(keys: readonly ViewOf<'button'>[]) {
    const columns = 1 + Math.max(...keys.map(({ key }) => key![1]));
    return html`<div
      class="keypad"
      title="While this panel has the focus, the PC's keys press these too"
      .style=${`--columns:${columns}`}
    >
      ${keys.map((key) => this.pushButton(key, `Key ${key.label}`, key.label))}
    </div>`;
  }

  button(button: ViewOf<'button'>) {
    const { label, toggle, value } = button;
    const flip = () => this.ask(inputOf(button, !value));
    return html`<div class="part">
      ${
        toggle
          ? html`<button
              class="switch"
              role="switch"
              aria-label=${label}
              aria-checked=${value}
              @click=${flip}
            ></button>`
          : this.pushButton(button, label, '')
      }
      ${caption(button)}
    </div>`;
  }

  slider(slider: ViewOf<'slider'>) {
    const { label, min, max, step, unit } = slider;
    const value = this.moving && isSame(this.moving.slider, slider) ? this.moving.value : slider.value;
    const slide = ({ target }: Event) => {
      this.moving = { slider, value: (target as HTMLInputElement).valueAsNumber };
      this.slides.send(inputOf(slider, this.moving.value));
      this.redraw();
    };
    // A part may round what it is given, so its frames need never come to the slider's value.
    const letGo = () => (this.moving = undefined);
    const decimals = Math.min(step.toFixed(MAX_DECIMALS).replace(/^\d*\.|0+$/g, '').length, MAX_DECIMALS);
    return html`<label class="slider">
      <span>${label}</span>
      <input
        type="range"
        aria-label=${label}
        min=${min}
        max=${max}
        step=${step}
        .value=${live(String(value))}
        .style=${`--filled:${(100 * (value - min)) / (max - min)}%`}
        @input=${slide}
        @change=${letGo}
      />
      <span class="value">${value.toFixed(decimals)} ${unit}</span>
    </label>`;
  }

  private pushButton(button: ViewOf<'button'>, name: string, face: string) {
    const { key, toggle, value } = button;
    const hold = toggle ? undefined : this.holds.listener(controlOf(button));
    const flip = toggle ? () => this.ask(inputOf(button, !value)) : undefined;
    return html`<button
      class="key"
      aria-label=${name}
      aria-pressed=${value}
      .style=${key ? `grid-area:${key[0] + 1}/${key[1] + 1}` : ''}
      @pointerdown=${hold}
      @keydown=${hold}
      @click=${flip}
    >
      ${face}
    </button>`;
  }
}
