import { hexH } from '../../base/hex';
import { BASES, type Basis } from '../../chip/basis';
import { BOOT_MODE_RESETS, PINS } from '../../chip/pins';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import { SFRS, type Sfr } from '../../chip/sfr/table';
import { INTERRUPT_SOURCES } from '../../chip/vectors';

export const FACTS_PAGE = 'docs/modelled.md';
const GENERATED = /(?<=<!-- prettier-ignore-start -->\n).*(?=<!-- prettier-ignore-end -->)/s;

type Fact = readonly [text: string, basis: Basis];

/** A field, a code or a reset value is named only where its basis is not that of what holds it. */
function factsOf(sfr: Sfr): Fact[] {
  const facts: Fact[] = [[sfr.name, sfr.basis]];
  if (sfr.reset !== undefined && sfr.resetBasis !== sfr.basis) facts.push([`${sfr.name} after reset`, sfr.resetBasis]);
  for (const field of sfr.fields) {
    const name = `${sfr.name}.${field.name}`;
    if (field.basis !== sfr.basis) facts.push([name, field.basis]);
    for (const basis of BASES.filter((other) => other !== field.basis)) {
      const codes = field.codes.filter((code) => code.basis === basis).map(({ value }) => value);
      if (codes.length > 0) facts.push([`${name} = ${codes.join('/')}`, basis]);
    }
  }
  return facts;
}

function pinFacts(): Fact[] {
  return [
    ...PINS.flatMap(({ name, functions, openDrain }): Fact[] => [
      ...functions.map(({ signal, basis }): Fact => [`${signal} on ${name}`, basis]),
      ...(openDrain ? [[`open drain on ${name}`, openDrain.basis] as const] : []),
    ]),
    ...BOOT_MODE_RESETS.map(({ register, basis }): Fact => [`${register} after a reset in BOOT mode`, basis]),
  ];
}

function section(title: string, facts: readonly Fact[]): string[] {
  const items = BASES.filter((basis) => basis !== 'documented').flatMap((basis) => {
    const texts = facts.filter((fact) => fact[1] === basis).map(([text]) => text);
    return texts.length > 0 ? `- \`${basis}\`: ${texts.join(', ')}` : [];
  });
  return [`### ${title}`, '', ...(items.length > 0 ? items : ['The tables hold only documented facts.']), ''];
}

/** The page, with its list of facts that are not documented made afresh from the tables. */
export function withOpenFacts(page: string): string {
  if (!GENERATED.test(page)) throw new Error(`${FACTS_PAGE} has lost the comments around its generated part`);
  const lines = [
    '',
    ...section(
      'Vector slots',
      INTERRUPT_SOURCES.map(({ name, vector, basis }) => [`${name} ${hexH(vector)}`, basis]),
    ),
    ...section('Pin function selections', pinFacts()),
    ...Object.entries(BLOCK_TITLES).flatMap(([block, title]) =>
      section(title, SFRS.filter((sfr) => sfr.block === block).flatMap(factsOf)),
    ),
  ];
  return page.replace(GENERATED, () => `${lines.join('\n')}\n`);
}
