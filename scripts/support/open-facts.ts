import { hexH } from '../../base/hex';
import { BASES, type Basis } from '../../chip/basis';
import { BOOT_MODE_RESETS, PINS } from '../../chip/pins';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import { SFRS, type Sfr } from '../../chip/sfr/table';
import { INTERRUPT_SOURCES } from '../../chip/vectors';

export const FACTS_PAGE = 'docs/open-facts.md';
const MAX_LINE_LENGTH = 120;
const GENERATED = /(?<=<!-- prettier-ignore-start -->\n).*(?=<!-- prettier-ignore-end -->)/s;

type Fact = readonly [text: string, basis: Basis];

/** As `= 2/3`, for the codes whose basis is not the field's. */
function codeFacts({ codes, basis: fieldBasis }: Sfr['fields'][number]): Fact[] {
  return BASES.filter((basis) => basis !== fieldBasis).flatMap((basis): Fact[] => {
    const values = codes.filter((code) => code.basis === basis).map(({ value }) => value);
    return values.length > 0 ? [[`= ${values.join('/')}`, basis]] : [];
  });
}

/** A field, a code or a reset value is named only where its basis is not that of what holds it. */
function factsOf(sfr: Sfr): Fact[] {
  const facts: Fact[] = [[sfr.name, sfr.basis]];
  if (sfr.reset !== undefined && sfr.resetBasis !== sfr.basis) facts.push([`${sfr.name} after reset`, sfr.resetBasis]);
  const addCodes = (name: string, codes: Fact[]) =>
    facts.push(...codes.map(([text, basis]): Fact => [`${sfr.name}.${name} ${text}`, basis]));
  const codes = sfr.fields.map(codeFacts);
  const areAlike = codes.length > 1 && new Set(codes.map(String)).size === 1;
  if (areAlike) addCodes('\\*', codes[0]);
  for (const [index, field] of sfr.fields.entries()) {
    if (field.basis !== sfr.basis) facts.push([`${sfr.name}.${field.name}`, field.basis]);
    if (!areAlike) addCodes(field.name, codes[index]);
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

function listItem(basis: Basis, texts: readonly string[]): string[] {
  const lines = [`- \`${basis}\`:`];
  for (const [index, text] of texts.entries()) {
    const entry = index < texts.length - 1 ? ` ${text},` : ` ${text}`;
    if (lines[lines.length - 1].length + entry.length > MAX_LINE_LENGTH) lines.push(' ');
    lines[lines.length - 1] += entry;
  }
  return lines;
}

function section(title: string, facts: readonly Fact[]): string[] {
  const items = BASES.filter((basis) => basis !== 'documented').flatMap((basis) => {
    const texts = facts.filter((fact) => fact[1] === basis).map(([text]) => text);
    return texts.length > 0 ? listItem(basis, texts) : [];
  });
  return [`## ${title}`, '', ...(items.length > 0 ? items : ['The tables hold only documented facts.']), ''];
}

function vectorTable(): string[] {
  const rows = INTERRUPT_SOURCES.filter(({ basis }) => basis !== 'documented').map(
    ({ name, vector, basis }) => `| ${name} | ${hexH(vector)} | \`${basis}\` |`,
  );
  return ['## Vector slots', '', '| Source | Offset from FFFF00H | Basis |', '| --- | --- | --- |', ...rows, ''];
}

/** The page, with its list of facts that are not documented made afresh from the tables. */
export function withOpenFacts(page: string): string {
  if (!GENERATED.test(page)) throw new Error(`${FACTS_PAGE} has lost the comments around its generated part`);
  const lines = [
    '',
    ...vectorTable(),
    ...section('Pin function selections', pinFacts()),
    ...Object.entries(BLOCK_TITLES).flatMap(([block, title]) =>
      section(title, SFRS.filter((sfr) => sfr.block === block).flatMap(factsOf)),
    ),
  ];
  return page.replace(GENERATED, () => `${lines.join('\n')}\n`);
}
