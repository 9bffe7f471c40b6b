import type { Dialect } from '../../expressions/dialect';
import {
  DEFAULT_NOTATIONS,
  RELAXED_NOTATIONS,
  syntaxOf,
  type Notation,
  type Syntax,
} from '../../expressions/number-syntax';
import { byteString, stringBytes } from '../../expressions/values';

/** What directives have set. Every pass starts with the defaults. */
export class Settings {
  cpu = '93C141';
  listing = true;
  /** The character translations by upper-case name; undefined for one that changes nothing. */
  readonly codePages = new Map<string, Uint8Array | undefined>([['STANDARD', undefined]]);
  codePage = 'STANDARD';
  outputRadix = 16;
  relaxed = false;
  private notations: readonly Notation[];
  syntax: Syntax;
  nextEnum = 0;
  enumStep = 1;
  readonly saved: Pick<Settings, 'cpu' | 'listing' | 'codePage'>[] = [];

  constructor(private readonly dialect: Dialect) {
    this.notations = DEFAULT_NOTATIONS[dialect];
    this.syntax = syntaxOf(dialect);
  }

  allow(notation: Notation, isAllowed: boolean): void {
    if (this.notations.includes(notation) === isAllowed) return;
    this.notations = isAllowed ? [...this.notations, notation] : this.notations.filter((other) => other !== notation);
    this.updateSyntax();
  }

  updateSyntax(radix = this.syntax.radix): void {
    this.syntax = syntaxOf(this.dialect, this.relaxed ? RELAXED_NOTATIONS : this.notations, radix);
  }

  /** Replaced, never changed, so that code pages can share one. */
  get charset(): Uint8Array | undefined {
    return this.codePages.get(this.codePage);
  }

  set charset(table: Uint8Array | undefined) {
    this.codePages.set(this.codePage, table);
  }

  /** Of a string with one character for each byte. */
  translated(text: string): string {
    const { charset } = this;
    if (!charset) return text;
    const bytes = stringBytes(text);
    for (let i = 0; i < bytes.length; i++) bytes[i] = charset[bytes[i]];
    return byteString(bytes);
  }
}
