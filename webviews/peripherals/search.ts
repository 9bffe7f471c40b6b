import { parseInteger } from '../../base/numbers';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import type { Sfr, SfrField } from '../../chip/sfr/table';

/** What people call a block, and its pins' signals, where its own texts do not have the word. */
const BLOCK_WORDS: Readonly<Partial<Record<string, string>>> = {
  SIO: 'UART TXD0 RXD0 SCLK0 CTS0 baud',
  SPIC: 'SPDI SPDO SPCS SPCLK',
  SBI: 'SDA SCL',
  PORTS: 'GPIO pins',
  TMRA: 'PWM',
  ADC: 'analogue analog',
  INTC: 'IRQ',
};

/** How much a word counts, by where it is found. */
const WEIGHT = { name: 100, fieldName: 60, block: 40, namePart: 30, title: 20, description: 5 };

export interface Found {
  readonly sfr: Sfr;
  /** Higher is better. */
  readonly score: number;
  /** Those that match; undefined if the register does by itself. */
  readonly fields?: readonly SfrField[];
}

/** `0x001104`, `1104h` and `1104` are all hexadecimal. */
function isAddressOf({ address, size }: Sfr, word: string): boolean {
  const value = parseInteger(/^\d[\da-f]{2,}$/.test(word) ? `${word}h` : word) ?? NaN;
  return value >= address && value < address + size;
}

const has = (text: string | undefined, word: string) => text?.toLowerCase().includes(word) ?? false;

function registerScore(sfr: Sfr, word: string): number {
  const { block, name, aliases, title } = sfr;
  const names = [name, ...aliases];
  if (names.some((each) => each.toLowerCase() === word) || isAddressOf(sfr, word)) return WEIGHT.name;
  const ofBlock = has(`${block} ${BLOCK_TITLES[block]} ${BLOCK_WORDS[block] ?? ''}`, word) ? WEIGHT.block : 0;
  return ofBlock + (names.some((each) => has(each, word)) ? WEIGHT.namePart : has(title, word) ? WEIGHT.title : 0);
}

function fieldScore({ name, doc, codes }: SfrField, word: string): number {
  if (name.toLowerCase() === word) return WEIGHT.fieldName;
  if (has(name, word)) return WEIGHT.title;
  return has(doc, word) || codes.some(({ meaning }) => has(meaning, word)) ? WEIGHT.description : 0;
}

/** 0 unless every word is found. */
const total = (scores: readonly number[]) => (scores.includes(0) ? 0 : scores.reduce((sum, score) => sum + score, 1));

/** The registers that have all the words, in the table's order. The words are in lower case. */
export function search(sfrs: readonly Sfr[], words: readonly string[]): Found[] {
  return sfrs.flatMap((sfr): Found[] => {
    const own = words.map((word) => registerScore(sfr, word));
    if (total(own) > 0) return [{ sfr, score: total(own) }];
    const scoreOf = (field: SfrField) => total(words.map((word, index) => own[index] || fieldScore(field, word)));
    const fields = sfr.fields.filter((field) => scoreOf(field) > 0);
    return fields.length > 0 ? [{ sfr, score: Math.max(...fields.map(scoreOf)), fields }] : [];
  });
}
