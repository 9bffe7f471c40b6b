import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { copyTree, removeTree } from '../../../host/files/disk';
import { eventually } from '../support/eventually';
import { focusSource, inSequence, LcdPanel } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

const DEMO = 'renaming/demo';
const read = (path: string) => readFileSync(inWorkspace(path), 'utf8');

async function rename(name: string, newName: string): Promise<void> {
  const { page } = workbench;
  // Until the language server is up, F2 does nothing.
  await workbench.hover(name);
  await page.keyboard.press('Escape');
  await page.keyboard.press('F2');
  await page.locator('.rename-box input:focus').fill(newName);
  await page.keyboard.press('Enter');
  await workbench.lines(newName).first().waitFor();
}

describe('the shipped demo, started as by `npm start`', () => {
  inSequence();
  before(() => {
    const filter = () => true;
    for (const name of ['demo', 'common', 'touch-paint'])
      copyTree(inWorkspace(name), inWorkspace(`renaming/${name}`), filter);
  });
  after(async () => {
    await workbench.reset();
    await workbench.visit();
    removeTree(inWorkspace('renaming'));
  });

  it('passes its tests after labels are renamed with the test file closed', async () => {
    await workbench.visit(DEMO, `${DEMO}/main.asm`);
    await rename('start_system', 'power_up');
    await rename('hundredths', 'centiseconds');
    await workbench.command('File: Save All Files');
    await eventually(() => {
      assert.match(read(`${DEMO}/main.test.asm`), /@assert \(centiseconds\)/);
      for (const file of ['demo/main.test.asm', 'common/system.inc', 'touch-paint/main.asm'])
        assert.match(read(`renaming/${file}`), /power_up/);
    });
    await workbench.command('Test: Run All Tests');
    await workbench.command('Testing: Focus on Test Explorer View');
    await workbench.page.locator('.test-explorer .result-summary', { hasText: '8/8' }).waitFor();
  });

  it('keeps its panels when that address is loaded again', async () => {
    await focusSource();
    await workbench.debug.start();
    await LcdPanel.showing();
    await workbench.command('TLCS-900: Show Board');
    await (await workbench.webview('Board')).getByRole('button', { name: 'Key 1' }).waitFor();
    await workbench.reload();
    for (const title of ['LCD', 'Board'])
      await (await workbench.webview(title)).getByText('No program is running').waitFor();
  });
});

describe('a source in Shift JIS', () => {
  const bytesWith = (label: string) => iconv.encode(`; 開始します\n\tjp\t${label}\n`, 'shift_jis');
  before(() => {
    mkdirSync(inWorkspace('japanese'), { recursive: true });
    writeFileSync(inWorkspace('japanese/main.asm'), '\torg\t3000h\nhajime:\tnop\n\tinclude\t"jump.inc"\n');
    for (const name of ['jump', 'other']) writeFileSync(inWorkspace(`japanese/${name}.inc`), bytesWith('hajime'));
  });

  it('keeps its text through a rename while it is closed', async () => {
    await workbench.open('japanese/main.asm');
    await rename('hajime', 'kaishi');
    await workbench.command('File: Save All Files');
    await eventually(() => assert.deepEqual(readFileSync(inWorkspace('japanese/jump.inc')), bytesWith('kaishi')));
  });

  it('is offered in its own encoding when it opens as UTF-8', async () => {
    await workbench.open('japanese/other.inc');
    await workbench.notification('seems to be in Shift JIS', 'Reopen');
    await workbench.lines('開始します').waitFor();
  });
});
