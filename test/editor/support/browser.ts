import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { findProgram } from '../../../scripts/support/processes';
import { WorkbenchServer, type ServerOptions } from '../../../scripts/workbench/server';
import { TIMEOUT_MS } from './eventually';
import { plan } from './plan';

/** The browser has no GPU, so whatever moves takes time from the tests. */
const STILL = { 'workbench.reduceMotion': 'on', 'editor.cursorBlinking': 'solid', 'editor.minimap.enabled': false };

export interface BrowserSession {
  readonly server: WorkbenchServer;
  readonly page: Page;
  close(): Promise<void>;
}

/** Starts a workbench server, and a browser that is logged in to it. */
export async function startBrowserSession(options: Partial<ServerOptions> = {}): Promise<BrowserSession> {
  const { command, folder, vsix } = plan;
  const extensions = [join(__dirname, 'other-assembler')];
  const server = new WorkbenchServer({ command: command!, folder, vsix, extensions, settings: STILL, ...options });
  const launch = chromium.launch({
    executablePath: process.env.CHROMIUM ?? findProgram('chromium'),
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  const [browser] = await Promise.all([launch, server.start()]);
  const page = await browser.newPage({ viewport: { width: 1400, height: 850 } });
  page.setDefaultTimeout(TIMEOUT_MS);
  page.setDefaultNavigationTimeout(4 * TIMEOUT_MS);
  await page.request.post(`${server.origin}/login`, { form: { password: server.password }, maxRedirects: 0 });
  return {
    server,
    page,
    async close() {
      await browser.close();
      server.stop();
    },
  };
}
