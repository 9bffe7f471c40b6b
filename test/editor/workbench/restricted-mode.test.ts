import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { Workbench } from '../support/workbench';

describe('Restricted Mode', () => {
  const restricted = new Workbench();
  before(() => restricted.start({ restricted: true }));
  after(() => restricted.close());

  it('has highlighting and hover', async () => {
    await restricted.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor();
    await restricted.open('shell/small.asm');
    const colours = () =>
      restricted
        .lines('inc 1,xwa')
        .locator('span > span')
        .evaluateAll((spans) => spans.map((span) => getComputedStyle(span).color));
    await eventually(async () => assert.ok(new Set(await colours()).size >= 3));
    assert.match(await restricted.hover('table', 'lda xix,(table)'), /30[0-9A-F]{2}/i);
  });
});
