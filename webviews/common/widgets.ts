import { html, nothing, type TemplateResult } from 'lit';
import { BASIS_MEANING, type Basis } from '../../chip/basis';
import type { Watchpoint } from '../../protocol/channel';

export function icon(name: string): TemplateResult {
  return html`<span class="codicon codicon-${name}" aria-hidden="true"></span>`;
}

/** An icon in a toolbar or a row. With `pressed` it is a toggle. */
export function toolButton(
  iconName: string,
  label: string,
  run: () => unknown,
  { pressed, disabled = false, tabIndex = 0 }: { pressed?: boolean; disabled?: boolean; tabIndex?: number } = {},
): TemplateResult {
  const click = (event: Event) => {
    event.stopPropagation();
    run();
  };
  return html`<button
    class="tool"
    title=${label}
    aria-label=${label}
    aria-pressed=${pressed ?? nothing}
    tabindex=${tabIndex}
    ?disabled=${disabled}
    @click=${click}
  >
    ${icon(iconName)}
  </button>`;
}

export function emptyState(iconName: string, title: string, text: string, action?: TemplateResult): TemplateResult {
  return html`<div class="empty">
    ${icon(iconName)}
    <h2>${title}</h2>
    <p>${text}</p>
    ${action}
  </div>`;
}

/** Nothing for a documented fact. */
export function basisTag(basis: Basis, detail?: string): TemplateResult | typeof nothing {
  if (basis === 'documented') return nothing;
  const title = [`Not in the data book: ${BASIS_MEANING[basis]}`, detail].filter(Boolean).join('\n');
  return html`<span class="tag ${basis}" title=${title}>${basis}</span>`;
}

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Hollow until the breakpoint is set. */
export function watchIcon(isSet: boolean): string {
  return isSet ? 'debug-breakpoint-data' : 'debug-breakpoint-data-unverified';
}

export function watchpointBar(
  watchpoints: readonly Watchpoint[],
  remove: (label: string) => unknown,
): TemplateResult | typeof nothing {
  if (watchpoints.length === 0) return nothing;
  const chip = ({ label }: Watchpoint) =>
    html`<li>
      ${icon('debug-breakpoint-data')}${label}${toolButton('close', `Remove breakpoint: ${label}`, () => remove(label))}
    </li>`;
  return html`<ul class="bar watchpoints" aria-label="Breakpoints">
    ${watchpoints.map(chip)}
  </ul>`;
}
