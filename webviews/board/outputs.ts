import { html } from 'lit';
import { ref } from 'lit/directives/ref.js';
import type { ViewOf, WidgetView } from '../../protocol/board';
import { bytesOf } from '../common/widgets';

/** The eye sees a dim LED as brighter than its duty. */
const GAMMA = 0.45;
/** A display of pixels is enlarged by a whole number, to about this width. */
const DISPLAY_WIDTH = 256;
const MAX_ZOOM = 12;

export const caption = ({ label, note }: WidgetView) =>
  html`<span class="name">${label}</span><span class="pin">${note}</span>`;

export function light(widget: ViewOf<'light'>) {
  const { label, colour, value } = widget;
  const state = value === 0 ? 'off' : value === 1 ? 'on' : `${Math.round(100 * value)}%`;
  return html`<div class="part" role="img" aria-label="${label}: ${state}" title="${label}: ${state}">
    <span class="led ${colour}" .style=${`--lit:${value ** GAMMA}`}></span>${caption(widget)}
  </div>`;
}

export function readout({ label, value }: ViewOf<'readout'>) {
  return html`<dt>${label}</dt>
    <dd aria-label=${label}>${value}</dd>`;
}

/** Each character has a cell, whatever its width in the font. */
export function textDisplay({ label, columns, value }: ViewOf<'text'>) {
  const cells = value.flatMap((row) => {
    const characters = [...row];
    return Array.from({ length: columns }, (_, column) => html`<span>${characters[column]}</span>`);
  });
  const text = value.map((row) => row.trimEnd()).join('\n');
  return html`<div
    class="display text"
    role="img"
    aria-label="${label}: ${text}"
    title=${label}
    .style=${`--columns:${columns}`}
  >
    ${cells}
  </div>`;
}

const painted = new WeakMap<Element, string>();

export function pixelDisplay({ label, width, height, value }: ViewOf<'pixels'>) {
  const paint = (canvas: Element | undefined) => {
    if (!(canvas instanceof HTMLCanvasElement) || painted.get(canvas) === `${width} ${value}`) return;
    painted.set(canvas, `${width} ${value}`);
    const rgb = bytesOf(value);
    const image = new ImageData(width, height);
    image.data.fill(0xff);
    for (let i = 0; i < rgb.length; i++) image.data[i + Math.floor(i / 3)] = rgb[i];
    Object.assign(canvas, { width, height }).getContext('2d')?.putImageData(image, 0, 0);
  };
  const zoom = Math.min(Math.max(Math.floor(DISPLAY_WIDTH / Math.max(width, height)), 1), MAX_ZOOM);
  return html`<canvas
    class="display"
    role="img"
    aria-label=${label}
    title=${label}
    .style=${`width:${zoom * width}px`}
    ${ref(paint)}
  ></canvas>`;
}
