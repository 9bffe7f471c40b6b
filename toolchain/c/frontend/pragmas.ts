import type { Reporter } from '../common/reporter';
import { tokenize } from '../preprocessor/lexer';
import { readInteger } from '../preprocessor/literals';
import { virtualSource, type Token } from '../preprocessor/token';

const SECTION_KINDS = ['code', 'const', 'data', 'area'] as const;
export type SectionKind = (typeof SECTION_KINDS)[number];

/** Pragmas that are followed by the names of functions or variables. */
const NAMING = ['inline', 'disinterrupt', 'adecl', 'cdecl', 'weak', 'interrupt'] as const;
const DISPLACEMENTS = ['tiny', 'near', 'far'];
const WITHOUT_EFFECT = ['STDC', 'region', 'endregion', 'mark', 'pid_off', 'extern'];

/** What the pragmas so far have set. */
export class Pragmas {
  pack: number | undefined;
  /** `#pragma adecl`, with no names. */
  prefersAdecl = false;
  readonly sections: Partial<Record<SectionKind, string>> = {};
  readonly ioAddresses = new Map<string, number>();
  private readonly named = new Set<string>();
  private readonly savedPacks: (number | undefined)[] = [];

  constructor(private readonly reporter: Reporter) {}

  names(pragma: (typeof NAMING)[number], name: string): boolean {
    return this.named.size > 0 && this.named.has(`${pragma} ${name}`);
  }

  apply(at: Token): void {
    const [first, ...tokens] = tokenize(virtualSource('pragma', at.text)).filter(({ text }) => !/^[(),]$/.test(text));
    const name = first?.text ?? '';
    const words = tokens.map(({ text }) => text);
    if (name === 'pack') this.setPack(words, at);
    else if (name === 'section') this.setSection(at.text.split(/[\s,]+/).slice(1), at);
    else if (name === 'io') this.setIoAddress(tokens, at);
    else if (name === 'warningoff' || name === 'warningon') this.reporter.isQuiet = name === 'warningoff';
    else if (name === 'message') this.reporter.warning('user', at, words.join(' '));
    else if (name === 'GCC' || name === 'clang') this.applyGcc(words, at);
    else if (name === 'pid_on') this.reporter.unsupported(at, "position-independent data ('#pragma pid_on')");
    else if (name === 'weak' && words.includes('=')) this.reporter.unsupported(at, "'#pragma weak' with an alias");
    else if ((name === 'adecl' || name === 'cdecl') && words.length === 0) this.prefersAdecl = name === 'adecl';
    else if (NAMING.some((pragma) => pragma === name)) for (const word of words) this.named.add(`${name} ${word}`);
    else if (!WITHOUT_EFFECT.includes(name))
      this.reporter.warning('unknown-pragmas', at, `unknown pragma '${name}' is ignored`);
  }

  private setPack(words: string[], at: Token): void {
    const number = words.find((word) => /^\d/.test(word));
    if (number !== undefined && ![0, 1, 2, 4, 8, 16].includes(Number(number)))
      return this.reporter.error(at, "'#pragma pack' takes 1, 2, 4, 8 or 16");
    if (words[0] === 'push') this.savedPacks.push(this.pack);
    if (words[0] === 'pop') this.pack = this.savedPacks.pop();
    if (number !== undefined || words.length === 0) this.pack = Number(number) || undefined;
  }

  private setSection([first, ...rest]: string[], at: Token): void {
    const kind = SECTION_KINDS.find((known) => known === first);
    // A far access reaches every section, so the displacement does not matter.
    const [name, extra] = rest.filter((word) => !DISPLACEMENTS.includes(word)) as (string | undefined)[];
    if (!kind || (name !== undefined && !isSectionName(name)))
      this.reporter.error(at, "'#pragma section' takes code, const, data or area, and then a name");
    else if (extra !== undefined) this.reporter.unsupported(at, "an address in '#pragma section'");
    else this.sections[kind] = name;
  }

  private setIoAddress([name, address, extra]: (Token | undefined)[], at: Token): void {
    const literal = address && readInteger(at.replacedBy('number', address.text), this.reporter);
    if (name?.kind !== 'identifier' || !literal || extra)
      this.reporter.error(at, "'#pragma io' takes a name and an address");
    else this.ioAddresses.set(name.text, Number(literal.value));
  }

  private applyGcc([topic, action, option = '']: string[], at: Token): void {
    if (topic === 'error') this.reporter.error(at, action ?? at.text);
    else if (topic === 'warning') this.reporter.warning('user', at, action ?? at.text);
    else if (topic !== 'diagnostic') return;
    else if (action === 'push') this.reporter.pushLevels();
    else if (action === 'pop') this.reporter.popLevels();
    else if (action === 'ignored' || action === 'warning' || action === 'error')
      this.reporter.setLevel(option.replace(/^"-W|"$/g, ''), action);
  }
}

export const isSectionName = (name: string) => /^[A-Za-z_.][\w.$]*$/.test(name);
