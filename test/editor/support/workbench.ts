import assert from 'node:assert/strict';
import { join, resolve } from 'node:path';
import type { FrameLocator, Locator, Page } from 'playwright-core';
import { root } from '../../../scripts/support/processes';
import type { ServerOptions } from '../../../scripts/workbench/server';
import { startBrowserSession, type BrowserSession } from './browser';
import { Debugger } from './debugger';
import { eventually, TIMEOUT_MS } from './eventually';
import { inWorkspace } from './plan';

const THEMES = {
  dark: { name: 'Dark Modern', style: 'vs-dark' },
  light: { name: 'Light Modern', style: 'vs' },
  'high-contrast': { name: 'Dark High Contrast', style: 'hc-black' },
};

/** The panels that are not editor tabs. */
const VIEWS = ['Board', 'Signals'];

const RESET = {
  key: 'ctrl+shift+f11',
  command: 'runCommands',
  args: {
    commands: [
      'workbench.action.debug.stop',
      'workbench.debug.viewlet.action.removeAllBreakpoints',
      'workbench.action.files.saveFiles',
      'workbench.action.terminal.killAll',
      'workbench.action.closePanel',
      'notifications.clearAll',
      'workbench.view.explorer',
      'workbench.action.closeAllGroups',
      // Last, as they wait for the extension: a late command that moves the focus would disturb the next test.
      'tlcs900.closeBoard',
      'tlcs900.closeSignals',
    ],
  },
};

const SHOW_PANELS = {
  key: 'ctrl+shift+f10',
  command: 'runCommands',
  args: { commands: ['Lcd', 'Board', 'Signals', 'Peripherals'].map((name) => `tlcs900.show${name}`) },
};

const escaped = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
/** The editor draws tabs and spaces as runs of no-break spaces. */
const anySpacing = (text: string) => new RegExp(escaped(text).replace(/\s+/g, '\\s+'));

/** Drives a real VS Code through its keys, mouse and screen. `page` is there for whatever this lacks. */
export class Workbench {
  readonly debug = new Debugger(this);
  private session!: BrowserSession;
  private currentTheme: keyof typeof THEMES = 'dark';

  get page(): Page {
    return this.session.page;
  }

  async start(options: Partial<ServerOptions> = {}): Promise<void> {
    this.session = await startBrowserSession({ keybindings: [RESET, SHOW_PANELS], ...options });
    await this.page.goto(this.session.server.url());
    await this.page
      .locator('.explorer-folders-view .monaco-list-row')
      .first()
      .waitFor({ timeout: 4 * TIMEOUT_MS });
    await this.ready();
  }

  close(): Promise<void> {
    return this.session.close();
  }

  /** Stops debugging, removes breakpoints, saves and closes editors, and goes back to the dark theme. */
  async reset(): Promise<void> {
    await this.page.keyboard.press('Escape');
    await eventually(async () => {
      await this.pressGlobally('Control+Shift+F11');
      await this.page.locator('.tab, .debug-toolbar:visible').first().waitFor({ state: 'detached', timeout: 5000 });
    });
    if (this.currentTheme !== 'dark') await this.theme('dark');
  }

  /** Reloads the window as its user would, so that it saves and restores its state. */
  async reload(): Promise<void> {
    await Promise.all([
      this.page.waitForEvent('load', { timeout: 4 * TIMEOUT_MS }),
      this.command('Developer: Reload Window'),
    ]);
    await this.ready();
  }

  /** Goes to the address of a folder of the workspace, by default its top, with a file to open as `npm start` gives one. */
  async visit(folder = '', file?: string): Promise<void> {
    const url = new URL(this.session.server.url(file ? { openFile: inWorkspace(file) } : {}));
    url.searchParams.set('folder', resolve(inWorkspace(folder)));
    await this.page.goto(url.href);
    await this.ready();
  }

  /** Opens a file, named relative to the workspace. */
  async open(path: string): Promise<void> {
    const name = path.split('/').at(-1)!;
    await this.search(inWorkspace(path), name);
    await this.pick(name);
    await this.page
      .locator(`.editor-group-container.active .monaco-editor.focused[data-uri$="/${encodeURI(path)}"]`)
      .waitFor();
  }

  /** Runs a command by its title in the palette, such as "View: Close All Editors". */
  async command(title: string): Promise<void> {
    await this.search(`>${title}`, title);
    await this.pick(title);
  }

  /** Picks a row of the open quick pick. */
  async pick(label: string): Promise<void> {
    await this.quickRows(label).first().click();
  }

  /** Fills in the open input box. */
  async answer(text: string): Promise<void> {
    await this.quickInput.fill(text);
    await this.quickInput.press('Enter');
  }

  /**
   * Takes the path that the open file dialog suggests, and returns it. The dialog swallows an Enter that comes while it
   * lists a folder, as it does after a path is typed.
   */
  async acceptPath(suggested: RegExp): Promise<string> {
    await this.quickRows('..').waitFor();
    await eventually(async () => assert.match(await this.quickInput.inputValue(), suggested));
    await this.page.locator('.quick-input-progress.active').waitFor({ state: 'detached' });
    const path = await this.quickInput.inputValue();
    await this.page.locator('.quick-input-action .monaco-button', { hasText: 'OK' }).click();
    return path;
  }

  /** Asks for the four live panels at the same moment. */
  showPanels(): Promise<void> {
    return this.pressGlobally('Control+Shift+F10');
  }

  /** The lines on screen that have `text`, in which any white space stands for any other. */
  lines(text: string): Locator {
    return this.page.locator('.editor-instance .view-line').filter({ hasText: anySpacing(text) });
  }

  /** What decorations draw before the first line that has `text`. */
  marginOf(text: string): Promise<string> {
    return this.lines(text)
      .first()
      .evaluate((line) =>
        Array.from(line.querySelectorAll('span'), (span) => getComputedStyle(span, '::before').content).join(),
      );
  }

  /** Selects the first `text` in the active editor, scrolling to it. */
  async goTo(text: string): Promise<void> {
    const editor = this.page.locator('.editor-group-container.active .editor-instance');
    await editor.locator('.monaco-editor :is(textarea.inputarea, .native-edit-context)').first().focus();
    await this.page.keyboard.press('Control+Home');
    await this.page.keyboard.press('Control+f');
    const find = editor.locator('.find-widget .find-part');
    await find.getByRole('checkbox', { name: 'Use Regular Expression' }).check();
    await find.locator('textarea').fill('');
    await find.locator('textarea').fill(anySpacing(text).source);
    await editor.locator('.currentFindMatch').first().waitFor();
    // Escape alone would go to a notification, if one shows.
    await this.page.keyboard.press('Shift+Escape');
  }

  /** The middle of `word` on screen. */
  pointOf(word: string, onLineWith = word): Promise<{ x: number; y: number }> {
    return this.lines(onLineWith)
      .first()
      .evaluate((line, word) => {
        let offset = line.textContent.indexOf(word);
        if (offset < 0) throw new Error(`The line has no "${word}"`);
        offset += word.length >> 1;
        const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
        while (offset >= texts.nextNode()!.textContent!.length) offset -= texts.currentNode.textContent!.length;
        const range = new Range();
        range.setStart(texts.currentNode, offset);
        range.setEnd(texts.currentNode, offset + 1);
        const { x, y, width, height } = range.getBoundingClientRect();
        return { x: x + width / 2, y: y + height / 2 };
      }, word);
  }

  /** The text of the language hover on `word`, which stays open. See also `debug.hover`. */
  async hover(word: string, onLineWith = word): Promise<string> {
    await this.goTo(onLineWith);
    // Until the language server is up, there is nothing to show.
    return eventually(async () => {
      await this.page.keyboard.press('Escape');
      const { x, y } = await this.pointOf(word, onLineWith);
      await this.page.mouse.click(x, y);
      await this.page.keyboard.press('Control+k');
      await this.page.keyboard.press('Control+i');
      const text = await this.page.locator('.monaco-editor .monaco-hover:visible').first().innerText({ timeout: 2000 });
      assert.doesNotMatch(text, /^(Loading\.\.\.)?$/);
      return text;
    });
  }

  /** The text of each problem in the open Problems view. */
  problems(): Promise<string[]> {
    return this.page.locator('.markers-panel .marker-message-details-container').allInnerTexts();
  }

  /** The page of the panel with this title, in an editor tab or in a view. It must be showing. */
  async webview(title: string): Promise<FrameLocator> {
    const view = VIEWS.find((name) => title.startsWith(name));
    if (view) {
      const frame = `iframe.webview.ready[src*="purpose=webviewView"]`;
      return eventually(async () => {
        for (const candidate of await this.page.locator(`${frame}:visible`).all()) {
          const name = await candidate.getAttribute('name');
          const page = this.page.frameLocator(`${frame}[name="${name}"]`).frameLocator('#active-frame');
          if (await page.locator(`body[data-panel="${view.toLowerCase()}"]`).count()) return page;
        }
        assert.fail(`The view ${title} is not showing`);
      });
    }
    const tab = this.page.locator('.tab.active').filter({ hasText: title });
    const host = this.page
      .locator('.editor-group-container')
      .filter({ has: tab })
      .locator('[id^=webview-editor-element-]');
    const id = await host.getAttribute('id');
    return this.page
      .frameLocator(`[data-parent-flow-to-element-id="${id}"] iframe.webview.ready`)
      .frameLocator('#active-frame');
  }

  async theme(theme: keyof typeof THEMES): Promise<void> {
    const { name, style } = THEMES[theme];
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder('Select Color Theme').fill(name);
    await this.pick(name);
    await this.page.locator(`.monaco-workbench.${style}`).waitFor();
    this.currentTheme = theme;
  }

  async inWindowOf(width: number, height: number, work: () => Promise<void>): Promise<void> {
    const usual = this.page.viewportSize()!;
    await this.page.setViewportSize({ width, height });
    try {
      await work();
    } finally {
      await this.page.setViewportSize(usual);
    }
  }

  /** Presses a button of the notification that has this text. */
  async notification(text: string, button: string): Promise<void> {
    // Its toast may have gone by now.
    await this.command('Notifications: Show Notifications');
    await this.page
      .locator('.notifications-center .monaco-list-row', { hasText: text })
      .getByRole('button', { name: button })
      .click();
  }

  /** Saves test-results/NAME.png. */
  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: join(root, 'test-results', `${name}.png`), animations: 'disabled' });
  }

  /** Keys such as F9 do nothing until the extension host is up, which is well after the first paint. */
  private async ready(): Promise<void> {
    await this.page
      .locator('.statusbar-item')
      .first()
      .waitFor({ timeout: 4 * TIMEOUT_MS });
    await eventually(() => this.search('>Debug: Start Debugging', 'Debug: Start Debugging'), 4 * TIMEOUT_MS);
    await this.page.keyboard.press('Escape');
  }

  private get quickInput(): Locator {
    return this.page.locator('.quick-input-box input');
  }

  private quickRows(label: string): Locator {
    const name = this.page
      .locator('.label-name')
      .filter({ hasText: new RegExp(`^\\s*${escaped(label)}(\\.\\.\\.)?\\s*$`) });
    return this.page.locator('.quick-input-list .monaco-list-row:visible').filter({ has: name });
  }

  /** A terminal or a webview that has the focus would keep the key. */
  private async pressGlobally(key: string): Promise<void> {
    await this.page.locator('.part.statusbar').focus();
    await this.page.keyboard.press(key);
  }

  /** The list does not refresh by itself, and extensions add their commands late. */
  private async search(query: string, label: string): Promise<void> {
    await eventually(async () => {
      if (await this.quickInput.isVisible()) await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('F1');
      await this.quickInput.fill(query, { timeout: 5000 });
      await this.quickRows(label).first().waitFor({ timeout: 5000 });
    });
  }
}

/** The workbench that all test files share. It is reset between files, and after a test that fails. */
export const workbench = new Workbench();
