import '@vscode-elements/elements/dist/vscode-textfield/index.js';
import type { VscodeTextfield } from '@vscode-elements/elements';
import { html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { addressH } from '../../base/hex';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import { fieldBits, fieldValue, type Sfr, type SfrField } from '../../chip/sfr/table';
import { basisTag, icon, toolButton, watchIcon } from '../common/widgets';
import type { Readings } from './readings';
import { accessOf, descriptionOf, formatNumber, meaningOf, type DisplayRadix } from './text';
import type { TreeRow } from './tree';

/** What rows show, and what their controls do. */
export interface RowContext {
  readonly readings: Readings;
  readonly radix: DisplayRadix;
  readonly focused: string | undefined;
  readonly editing: string | undefined;
  readonly pinned: readonly string[];
  readonly watched: readonly (string | undefined)[];
  readonly activate: (row: TreeRow) => void;
  readonly edit: (row: TreeRow | undefined) => void;
  readonly write: (row: TreeRow, value: string) => void;
  readonly togglePin: (sfr: Sfr) => void;
  readonly toggleWatch: (sfr: Sfr) => void;
}

type RowOf<Kind> = TreeRow & { kind: Kind };

const FIELD_ACCESS = { R: 'read-only', W: 'write-only', RW: 'read/write' };

export function isEditable(row: TreeRow): boolean {
  if (row.kind === 'block' || row.sfr.size > 4) return false;
  return row.kind === 'register' ? accessOf(row.sfr) !== 'read-only' : row.field.access !== 'R';
}

function valueCell(row: RowOf<'register' | 'field'>, field: SfrField | undefined, context: RowContext) {
  const { readings, radix } = context;
  const { sfr } = row;
  const [now, before] = [readings.values.get(sfr.name), readings.before(sfr.name)].map((whole) => {
    if (whole === undefined) return `${sfr.size} bytes`;
    return field
      ? formatNumber(fieldValue(field, whole), field.width, radix)
      : formatNumber(whole, 8 * sfr.size, radix);
  });
  const edit = (event: Event) => {
    if (!isEditable(row)) return;
    event.stopPropagation();
    context.edit(row);
  };
  const hints = [now !== before && `Was ${before}`, isEditable(row) && 'Click or press F2 to edit'].filter(Boolean);
  return html`<span class="cell"
    ><span
      class="value ${now === before ? '' : 'changed'} ${isEditable(row) ? 'editable' : ''}"
      title=${hints.join('. ')}
      @click=${edit}
      >${now}</span
    ></span
  >`;
}

/** Its text is set once, when it opens: the register may go on changing. */
function editor(row: RowOf<'register' | 'field'>, field: SfrField | undefined, context: RowContext) {
  const whole = context.readings.values.get(row.sfr.name)!;
  const text = formatNumber(field ? fieldValue(field, whole) : whole, field?.width ?? 8 * row.sfr.size, context.radix);
  const keyDown = (event: KeyboardEvent) => {
    event.stopPropagation();
    if (event.key === 'Enter') context.write(row, (event.target as VscodeTextfield).value);
    if (event.key === 'Enter' || event.key === 'Escape') context.edit(undefined);
  };
  return html`<vscode-textfield
    class="editor"
    label="New value of ${(field ?? row.sfr).name}"
    .value=${guard([], () => text)}
    @keydown=${keyDown}
    @click=${(event: Event) => event.stopPropagation()}
  ></vscode-textfield>`;
}

function blockRow({ block, isOpen }: RowOf<'block'>, { readings }: RowContext) {
  const lines = readings.descriptions.get(block) ?? [];
  const summary = lines.filter(Boolean).join(' · ') || (block in BLOCK_TITLES ? 'Not in use' : '');
  return {
    line: html`<span class="title">${BLOCK_TITLES[block] ?? block}</span>
      <span class="words grow" title=${lines.join('\n')}>${isOpen ? nothing : summary}</span>
      ${block in BLOCK_TITLES ? html`<span class="block-name">${block}</span>` : nothing}`,
    more: lines.length > 0 && html`<div class="lead">${lines.map((line) => html`<div>${line}</div>`)}</div>`,
  };
}

function registerRow(row: RowOf<'register'>, context: RowContext) {
  const { sfr } = row;
  const [isPinned, isWatched] = [context.pinned.includes(sfr.name), context.watched.includes(sfr.name)];
  const tabIndex = context.focused === row.id ? 0 : -1;
  const reset = sfr.reset === undefined ? 'undefined or unknown' : formatNumber(sfr.reset, 8 * sfr.size, context.radix);
  const rest = () =>
    html`${valueCell(row, undefined, context)}<span class="words grow" title=${sfr.title}>${sfr.title}</span>
      ${basisTag(sfr.basis)}
      <span class="actions">
        ${toolButton(watchIcon(isWatched), 'Break on Access', () => context.toggleWatch(sfr), { pressed: isWatched, tabIndex })}
        ${toolButton(isPinned ? 'pinned' : 'pin', 'Pin', () => context.togglePin(sfr), { pressed: isPinned, tabIndex })}
      </span>`;
  return {
    line: html`<span class="name">${sfr.name}</span
      >${context.editing === row.id ? editor(row, undefined, context) : rest()}`,
    more:
      row.isOpen &&
      html`<div class="facts">
        <span>${addressH(sfr.address)}</span>
        <span>reset ${reset} ${sfr.reset === undefined ? nothing : basisTag(sfr.resetBasis)}</span>
        <span>${accessOf(sfr)}</span>
        ${sfr.rmw ? nothing : html`<span>no read-modify-write</span>`}
        ${sfr.page === undefined ? nothing : html`<span>page ${sfr.page}</span>`}
        ${sfr.note ? html`<span class="note">${sfr.note}</span>` : nothing}
      </div>`,
  };
}

function fieldRow(row: RowOf<'field'>, context: RowContext) {
  const { sfr, field } = row;
  const value = context.readings.values.get(sfr.name) ?? 0;
  const meaning = meaningOf(sfr, field, value);
  const reset = sfr.reset === undefined ? undefined : fieldValue(field, sfr.reset);
  const rest = () =>
    html`${valueCell(row, field, context)}
      <span class="words grow ${meaning ? 'meaning' : ''}" title=${field.doc}
        >${meaning?.text ?? descriptionOf(field, value)}</span
      >
      ${basisTag(meaning?.basis ?? field.basis)}<span class="bits" title="Bits">${fieldBits(field)}</span>`;
  return {
    line: html`<span class="name">${field.name}</span
      >${context.editing === row.id ? editor(row, field, context) : rest()}`,
    more:
      row.isOpen &&
      html`<div class="facts">
        <span class="note">${field.doc} ${basisTag(field.basis)}</span>
        <span>${FIELD_ACCESS[field.access]}</span>
        ${
          reset === undefined
            ? nothing
            : html`<span>reset ${formatNumber(reset, field.width, context.radix)} ${basisTag(sfr.resetBasis)}</span>`
        }
      </div>`,
  };
}

function isChosen({ sfr, field, code }: RowOf<'code'>, { readings }: RowContext): boolean {
  return fieldValue(field, readings.values.get(sfr.name) ?? 0) === code.value;
}

function codeRow(row: RowOf<'code'>, context: RowContext) {
  const { field, code } = row;
  return {
    line: html`<span class="number">${formatNumber(code.value, field.width, context.radix)}</span>
      <span class="words meaning grow" title=${code.meaning}>${code.meaning}</span>${basisTag(code.basis)}`,
    more: false,
  };
}

function partsOf(row: TreeRow, context: RowContext): { line: TemplateResult; more?: TemplateResult | boolean } {
  if (row.kind === 'block') return blockRow(row, context);
  if (row.kind === 'register') return registerRow(row, context);
  return row.kind === 'field' ? fieldRow(row, context) : codeRow(row, context);
}

function template(row: TreeRow, context: RowContext) {
  const { line, more } = partsOf(row, context);
  const chosen = row.kind === 'code' ? isChosen(row, context) : undefined;
  const twistie =
    row.kind === 'code' ? html`<span class="radio"></span>` : icon(`chevron-${row.isOpen ? 'down' : 'right'}`);
  return html`<div
    id=${row.id}
    class="row ${row.kind} ${context.focused === row.id ? 'focused' : ''}"
    role="treeitem"
    aria-level=${row.level}
    aria-expanded=${row.isOpen ?? nothing}
    aria-checked=${chosen ?? nothing}
    aria-disabled=${row.kind === 'code' && !isEditable(row)}
  >
    <div class="line" @click=${() => context.activate(row)}>${twistie}${line}</div>
    ${(row.isOpen && more) || nothing}
  </div>`;
}

/** A row is drawn again only when something that it shows has changed, which keeps hundreds of them quick. */
export function drawRow(row: TreeRow, context: RowContext): unknown {
  const { readings, radix, focused, editing, pinned, watched } = context;
  const shown =
    row.kind === 'block'
      ? [readings.descriptions.get(row.block)]
      : [
          row.sfr,
          readings.values.get(row.sfr.name),
          readings.before(row.sfr.name),
          pinned.includes(row.sfr.name),
          watched.includes(row.sfr.name),
        ];
  return guard([row.isOpen, radix, focused === row.id, editing === row.id, ...shown], () => template(row, context));
}
