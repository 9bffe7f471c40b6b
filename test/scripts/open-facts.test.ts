import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import { SFRS } from '../../chip/sfr/table';
import { FACTS_PAGE, withOpenFacts } from '../../scripts/support/open-facts';

const page = readFileSync(FACTS_PAGE, 'utf8');

test('the list of open facts follows the tables', () => {
  expect(page, 'the page is stale: run `npm run docs`').toBe(withOpenFacts(page));
  const stale = page.replace('INTTA1 | 5CH', 'INTTA1 | 60H');
  expect(stale).not.toBe(page);
  expect(withOpenFacts(stale)).toBe(page);
});

test('the manual says of every block what is modelled', () => {
  const modelled = readFileSync('docs/modelled.md', 'utf8');
  for (const block of new Set(SFRS.map((sfr) => sfr.block))) {
    expect(modelled).toContain(`\n### ${BLOCK_TITLES[block]}\n`);
  }
});
