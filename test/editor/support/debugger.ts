import assert from 'node:assert/strict';
import { eventually, TIMEOUT_MS } from './eventually';
import type { Workbench } from './workbench';

/** The debugger's part of the workbench. */
export class Debugger {
  constructor(private readonly workbench: Workbench) {}

  private get page() {
    return this.workbench.page;
  }

  /** Toggles a breakpoint on the first line of the active editor that has `text`. */
  async toggleBreakpoint(text: string): Promise<void> {
    await this.workbench.goTo(text);
    const marks = this.page.locator(
      '.editor-group-container.active .glyph-margin-widgets [class*=codicon-debug-breakpoint]',
    );
    const before = await marks.count();
    await this.page.keyboard.press('F9');
    await eventually(async () => assert.notEqual(await marks.count(), before, 'F9 changed no breakpoint'));
  }

  /** F5, until the session runs. */
  async start(): Promise<void> {
    await this.page.keyboard.press('F5');
    await this.page.locator('.debug-toolbar').waitFor({ timeout: 2 * TIMEOUT_MS });
  }

  /** Waits until the program is paused on a line that has `text`. */
  async pausedAt(text: string): Promise<void> {
    await eventually(async () => {
      const mark = await this.page.locator('.debug-top-stack-frame-line').first().boundingBox();
      const lines = await this.workbench.lines(text).all();
      const tops = await Promise.all(lines.map(async (line) => (await line.boundingBox())?.y));
      assert.ok(mark && tops.includes(mark.y), `The program is not paused at "${text}"`);
    });
  }

  /** Follow these with `pausedAt`. */
  readonly stepOver = () => this.press('Step Over');
  readonly stepInto = () => this.press('Step Into');
  readonly stepOut = () => this.press('Step Out');
  readonly stepBack = () => this.press('Step Back');
  readonly continue = () => this.press('Continue');
  readonly pause = () => this.press('Pause');

  async stop(): Promise<void> {
    await this.press('Stop');
    await this.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  }

  /** The value of a row of Variables, after expanding those above it: `variable('Registers', 'XWA')`. */
  async variable(...path: [...parents: string[], name: string]): Promise<string> {
    const view = this.page.locator('.debug-variables');
    if (!(await view.isVisible())) await this.workbench.command('Run and Debug: Focus on Variables View');
    const row = (name: string) => {
      const [variable, scope] = [`${name}, value `, `Scope ${name}`].map((label) => JSON.stringify(label));
      return view.locator(`.monaco-list-row:is([aria-label^=${variable}], [aria-label=${scope}])`).first();
    };
    // Only the rows in view exist, so one that is missing may be further down.
    const reveal = async (name: string) => {
      await eventually(async () => {
        if (await row(name).count()) return;
        const last = view.locator('.monaco-list-row').last();
        const before = await view.locator('.monaco-list-rows').getAttribute('style');
        await last.waitFor();
        await view.locator('.monaco-list').press('PageDown');
        const stuck = before === (await view.locator('.monaco-list-rows').getAttribute('style'));
        if (stuck && ++stuckPresses % 3 === 0) await view.locator('.monaco-list').press('Home');
        assert.fail(`Variables has no row "${name}"`);
      });
      return row(name);
    };
    let stuckPresses = 0;
    for (const name of path.slice(0, -1)) {
      const parent = await reveal(name);
      if ((await parent.getAttribute('aria-expanded')) === 'false') await parent.locator('.monaco-tl-twistie').click();
    }
    return (await reveal(path.at(-1)!)).locator('.value').innerText();
  }

  /** Rests the mouse on `word` and returns the text of the debug hover. */
  async hover(word: string, onLineWith = word): Promise<string> {
    const widget = this.page.locator('.debug-hover-widget:visible');
    return eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.page.keyboard.press('Escape');
      const { x, y } = await this.workbench.pointOf(word, onLineWith);
      // A hover that a fresh stop has cancelled comes again only once the mouse has been on another character.
      await this.page.mouse.move(x - 12, y);
      await this.page.waitForTimeout(100);
      await this.page.mouse.move(x, y);
      return widget.innerText({ timeout: 4000 });
    });
  }

  private press(button: string): Promise<void> {
    return this.page.locator(`.debug-toolbar .action-label:not(.disabled)[aria-label^="${button}"]`).click();
  }
}
