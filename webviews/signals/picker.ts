import '@vscode-elements/elements/dist/vscode-textfield/index.js';
import { html, nothing, type TemplateResult } from 'lit';
import type { Choice } from '../../protocol/signals';
import { icon, toolButton } from '../common/widgets';
import type { SignalsPage, Viewer } from './viewer';

/** The list of pins and interrupts. As in a quick pick, the keys work from its search field. */
export class Picker {
  private choices: readonly Choice[] | undefined;
  private filter = '';
  private current = 0;

  constructor(
    private readonly page: SignalsPage,
    private readonly viewer: Viewer,
  ) {}

  get isOpen(): boolean {
    return this.choices !== undefined;
  }

  readonly toggle = async (): Promise<void> => {
    this.choices = this.isOpen ? undefined : await this.viewer.ask({ kind: 'choices' });
    [this.filter, this.current] = ['', 0];
    this.page.draw();
    requestAnimationFrame(() =>
      document.querySelector<HTMLElement>(this.isOpen ? '.picker .search' : '.signals, .tool')?.focus(),
    );
  };

  view(): TemplateResult | typeof nothing {
    if (!this.isOpen) return nothing;
    const { matches } = this;
    const item = ({ name, use, others, group }: Choice, index: number) =>
      html`${group === matches[index - 1]?.group ? nothing : html`<li class="group muted" role="presentation">${group}</li>`}
        <li
          id="choice-${name}"
          class="choice ${index === this.current ? 'current' : ''}"
          role="option"
          aria-checked=${this.isShown(name)}
          @click=${() => this.choose(index)}
        >
          <span class="box">${icon('check')}</span><span class="name">${name}</span><span class="use">${use}</span>
          <span class="others muted grow" title=${others && `Can also be ${others}`}>${others}</span>
        </li>`;
    const current = matches.at(this.current);
    return html`<div class="picker" role="dialog" aria-label="Choose Signals" @keydown=${this.keyDown}>
      <div class="head">
        <vscode-textfield
          class="search grow"
          label="Search"
          placeholder="Pin, function or interrupt"
          @input=${this.search}
        ></vscode-textfield>
        ${toolButton('discard', 'Show Only What Moves', () => this.viewer.change({ added: [], removed: [] }))}
        ${toolButton('close', 'Close', this.toggle)}
      </div>
      <ul
        class="scroll"
        role="listbox"
        aria-label="Signals"
        aria-multiselectable="true"
        tabindex="0"
        aria-activedescendant=${current ? `choice-${current.name}` : nothing}
      >
        ${matches.length > 0 ? matches.map(item) : html`<li class="group muted">Nothing matches.</li>`}
      </ul>
    </div>`;
  }

  private get matches(): readonly Choice[] {
    const filter = this.filter.trim().toLowerCase();
    return this.choices!.filter(({ name, use, others }) => `${name} ${use} ${others}`.toLowerCase().includes(filter));
  }

  private isShown(name: string): boolean {
    const { added, removed } = this.viewer.settings;
    return added.includes(name) || (!removed.includes(name) && this.page.frame!.rows.some((row) => row.name === name));
  }

  private choose(index: number): void {
    const name = this.matches.at(index)?.name;
    this.current = index;
    if (name) this.viewer.show(name, !this.isShown(name));
  }

  private readonly search = (event: Event): void => {
    [this.filter, this.current] = [(event.target as HTMLInputElement).value, 0];
    this.page.draw();
  };

  private readonly keyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const { tagName } = event.target as Element;
    if (key === 'Escape') void this.toggle();
    else if (tagName === 'BUTTON') return;
    else if (key === 'Enter' || (key === ' ' && tagName === 'UL')) this.choose(this.current);
    else if (key === 'ArrowDown' || key === 'ArrowUp') {
      this.current = Math.max(Math.min(this.current + (key === 'ArrowDown' ? 1 : -1), this.matches.length - 1), 0);
      this.page.draw();
      document.querySelector('.choice.current')?.scrollIntoView({ block: 'nearest' });
    } else return;
    event.preventDefault();
  };
}
