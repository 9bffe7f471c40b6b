import type { VscodeTextfield } from '@vscode-elements/elements';
import { html } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Sfr } from '../../chip/sfr/table';
import type { PeripheralsFrame, PeripheralsMessage } from '../../protocol/peripherals';
import { Page } from '../common/page';
import { emptyState, toolButton, watchpointBar } from '../common/widgets';
import { Readings } from './readings';
import { drawRow, isEditable, type RowContext } from './rows';
import { asText, RADIX_LABELS, type DisplayRadix } from './text';
import { rowsOf, type RegisterTree, type TreeRow } from './tree';
import './style.css';

interface Settings extends RegisterTree {
  readonly radix: DisplayRadix;
  /** What `opened` was before the search, which has its own. */
  readonly openedBefore: RegisterTree['opened'];
}

const PAGE_ROWS = 12;

const readings = new Readings();
let outline: { settings: Settings; sfrs: readonly Sfr[]; rows: TreeRow[] } | undefined;
let focused: string | undefined;
let editing: string | undefined;

const page: Page<PeripheralsMessage, PeripheralsFrame, Settings> = new Page({
  settings: { query: '', pinned: [], opened: {}, openedBefore: {}, radix: 'hex' },
  idle: {
    icon: 'chip',
    text: 'Every register shows here while a program runs, with what each block is doing. Open a source file and press F5.',
  },
  receive: (update) => readings.take(update),
  view,
});

function rows(): TreeRow[] {
  const { settings } = page;
  const { sfrs } = readings;
  if (outline?.settings !== settings || outline.sfrs !== sfrs)
    outline = { settings, sfrs, rows: rowsOf(sfrs, settings) };
  return outline.rows;
}

const tree = () => document.querySelector<HTMLElement>('[role=tree]');
const searchBox = () => document.querySelector<VscodeTextfield>('.search');

function focus(row: TreeRow | undefined): void {
  if (!row) return;
  focused = row.id;
  editing = undefined;
  page.draw();
  const list = tree()!;
  list.focus({ preventScroll: true });
  // scrollIntoView would scroll the window around the panel too.
  const [room, line] = [list, document.getElementById(row.id)!.firstElementChild!].map((box) =>
    box.getBoundingClientRect(),
  );
  list.scrollTop += Math.min(line.top - room.top, Math.max(line.bottom - room.bottom, 0));
}

function setOpen({ id }: TreeRow, isOpen: boolean): void {
  page.change({ opened: { ...page.settings.opened, [id]: isOpen } });
}

function write(row: TreeRow, value: string): void {
  if (row.kind === 'block' || !isEditable(row)) return;
  page.showError(undefined);
  void page.ask({ kind: 'set', register: row.sfr.name, field: 'field' in row ? row.field.name : undefined, value });
}

function activate(row: TreeRow): void {
  if (row.kind === 'code') write(row, String(row.code.value));
  else setOpen(row, !row.isOpen);
  focus(row);
}

function edit(row: TreeRow | undefined): void {
  focus(row ?? rows().find(({ id }) => id === focused));
  if (!row || row.kind === 'code' || !isEditable(row)) return;
  editing = row.id;
  page.draw();
  const editor = document.querySelector<VscodeTextfield>('.editor');
  void editor?.updateComplete.then(() => editor.wrappedElement.select());
}

function togglePin({ name }: Sfr): void {
  const { pinned } = page.settings;
  page.change({ pinned: pinned.includes(name) ? pinned.filter((other) => other !== name) : [...pinned, name] });
}

function toggleWatch({ name }: Sfr): void {
  const watched = page.frame?.watchpoints.find(({ register }) => register === name);
  void page.ask(watched ? { kind: 'unwatch', label: watched.label } : { kind: 'watch', register: name });
}

function search(query: string): void {
  const openedBefore = page.settings.query ? page.settings.openedBefore : page.settings.opened;
  page.change({ query, openedBefore, opened: query ? {} : openedBefore });
  tree()?.scrollTo(0, 0);
}

function navigate(event: KeyboardEvent): void {
  const all = rows();
  const at = all.findIndex(({ id }) => id === focused);
  const row = all[Math.max(at, 0)];
  const go = (index: number) => focus(all[Math.min(Math.max(index, 0), all.length - 1)]);
  const moves: Record<string, (() => void) | undefined> = {
    ArrowDown: () => go(at + 1),
    ArrowUp: () => go(at - 1),
    PageDown: () => go(at + PAGE_ROWS),
    PageUp: () => go(at - PAGE_ROWS),
    Home: () => go(0),
    End: () => go(Infinity),
    ArrowRight: () => (row.isOpen === false ? activate(row) : go(at + 1)),
    ArrowLeft: () => (row.isOpen ? activate(row) : focus(all.slice(0, at).findLast(({ level }) => level < row.level))),
    Enter: () => activate(row),
    ' ': () => activate(row),
    F2: () => edit(row),
  };
  if (!moves[event.key] || event.target !== event.currentTarget) return;
  event.preventDefault();
  moves[event.key]?.();
}

window.addEventListener('keydown', (event) => {
  if (event.key === 'f' && (event.ctrlKey || event.metaKey)) searchBox()?.wrappedElement.select();
});

function toolbar() {
  const { query, radix } = page.settings;
  const radixButton = ([name, label]: [string, string]) =>
    html`<button
      class="tool radix"
      aria-pressed=${radix === name}
      @click=${() => page.change({ radix: name as DisplayRadix })}
    >
      ${label}
    </button>`;
  const collapseAll = () =>
    page.change({ opened: query ? Object.fromEntries(rows().map(({ id }) => [id, false])) : {} });
  const keyDown = ({ key }: KeyboardEvent) => {
    if (key === 'ArrowDown') focus(rows().at(0));
    if (key === 'Escape') search('');
  };
  return html`<div class="toolbar" role="toolbar" aria-label="Peripherals">
    <vscode-textfield
      class="search"
      label="Search"
      placeholder="Search registers and fields"
      .value=${query}
      @input=${() => search(searchBox()!.value)}
      @keydown=${keyDown}
    ></vscode-textfield>
    <span class="buttons">
      ${Object.entries(RADIX_LABELS).map(radixButton)}
      <span class="separator"></span>
      ${toolButton('copy', 'Copy All as Text', () => page.post({ type: 'copy', text: asText(readings, radix) }))}
      ${toolButton('collapse-all', 'Collapse All', collapseAll)}
    </span>
  </div>`;
}

function view({ watchpoints }: PeripheralsFrame) {
  const { radix, pinned, query } = page.settings;
  const watched = watchpoints.map(({ register }) => register);
  const context: RowContext = {
    readings,
    radix,
    focused,
    editing,
    pinned,
    watched,
    activate,
    edit,
    write,
    togglePin,
    toggleWatch,
  };
  const list = html`<div
    class="scroll ${radix}"
    role="tree"
    tabindex="0"
    aria-label="Blocks, registers and fields"
    aria-activedescendant=${focused ?? ''}
    @keydown=${navigate}
  >
    ${repeat(
      rows(),
      ({ id }) => id,
      (row) => drawRow(row, context),
    )}
  </div>`;
  return html`${toolbar()}
  ${watchpointBar(page.live ? watchpoints : [], (label) => page.ask({ kind: 'unwatch', label }))}
  ${rows().length > 0 ? list : emptyState('search', 'Nothing found', `No register or field matches "${query}".`)}`;
}
