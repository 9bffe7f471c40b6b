import { quoted, SourceError } from '../errors/source-error';
import type { TextSpan } from '../expressions/characters';
import type { Expression } from '../expressions/expression';
import { syntaxOf } from '../expressions/number-syntax';
import { parseLeadingExpression, referenceTo } from '../expressions/parse-expression';

export interface MemoryArea {
  readonly name: TextSpan;
  /** Of R, W, X and I; undefined for all. */
  readonly attributes: string | undefined;
  readonly origin: Expression;
  readonly length: Expression;
}

/** `*(a b)`, `file(a b)` or `file`. */
export interface InputPattern {
  readonly file: TextSpan;
  readonly sections: readonly string[] | undefined;
}

const SETTINGS = ['org', 'addr', 'align', 'len'] as const;

/** `org` is where it is stored and `addr` where it runs; either stands for both. */
export interface OutputSection extends Partial<Record<(typeof SETTINGS)[number], Expression>> {
  readonly name: TextSpan;
  /** DSECT, COPY, NOLOAD or OVERLAY. */
  attribute?: string;
  readonly inputs: InputPattern[];
  padding?: Expression;
  memory?: TextSpan;
}

/** The name `.` is the location counter. */
export interface Assignment {
  readonly name: TextSpan;
  readonly value: Expression;
}

/** A tulink command file. Its spans are offsets in the whole text. */
export interface Script {
  readonly files: TextSpan[];
  readonly memory: MemoryArea[];
  readonly steps: (OutputSection | Assignment)[];
}

const SYNTAX = syntaxOf('asm900');
const BLANKS = /\s*/y;
const NAME = /[A-Za-z_.?][\w.?$]*/y;
const FILE = /"[^"\r\n]*"|[^\s(){},;=>"]+/y;
const ASSIGNMENT = /[A-Za-z_.?][\w.?$]*\s*\+?=/y;
/** tulink's options change no bytes. These take the next word, if nothing is joined to them. */
const OPTION = /-[oeFL][ \t]+[^\s-]\S*|-\S*/y;

class ScriptParser {
  readonly script: Script = { files: [], memory: [], steps: [] };
  private at = 0;

  constructor(private readonly text: string) {}

  parse(): Script {
    while (this.peek(/\S/y)) {
      if (this.take(/memory\s*\{/iy)) while (!this.take(/\}/y)) this.memoryArea();
      else if (this.take(/sections\s*\{/iy)) while (!this.take(/\}/y)) this.step();
      else if (this.peek(ASSIGNMENT)) this.assignment();
      else if (!this.take(OPTION) && !this.take(/[,;]/y)) this.script.files.push(this.file());
    }
    return this.script;
  }

  private peek(pattern: RegExp): TextSpan | undefined {
    BLANKS.lastIndex = this.at;
    BLANKS.test(this.text);
    pattern.lastIndex = this.at = BLANKS.lastIndex;
    const text = pattern.exec(this.text)?.[0];
    return text === undefined ? undefined : { text, start: this.at, end: this.at + text.length };
  }

  private take(pattern: RegExp): TextSpan | undefined {
    const field = this.peek(pattern);
    if (field) this.at = field.end;
    return field;
  }

  private expect(pattern: RegExp, what: string): TextSpan {
    const field = this.take(pattern);
    if (field) return field;
    const found = this.peek(/\w+|\S/y);
    const end = this.text.trimEnd().length;
    throw new SourceError(
      'syntax',
      `expected ${what}, but found ${found ? quoted(found.text) : 'the end of the file'}`,
      found ?? { start: end - 1, end },
    );
  }

  private file(): TextSpan {
    const field = this.expect(FILE, 'the name of a file');
    return { ...field, text: field.text.replaceAll('"', '') };
  }

  private expression(): Expression {
    const { expression, end } = parseLeadingExpression(this.text, this.at, SYNTAX);
    this.at = end;
    return expression;
  }

  private memoryArea(): void {
    const name = this.expect(NAME, "the name of a memory area, or '}'");
    const attributes = this.take(/\([RWXI\s]*\)/iy)?.text.toUpperCase();
    this.expect(/:/y, "':'");
    this.expect(/(?:org|origin|o)\s*=/iy, "'org='");
    const origin = this.expression();
    this.expect(/,?\s*(?:len|length|l)\s*=/iy, "'len='");
    this.script.memory.push({ name, attributes, origin, length: this.expression() });
    this.take(/[,;]/y);
  }

  private assignment(): void {
    const name = this.expect(NAME, 'a name');
    const adds = this.expect(/\+?=/y, "'='").text === '+=';
    const right = this.expression();
    const left = referenceTo(name, 'asm900');
    this.expect(/;/y, "';'");
    this.script.steps.push({
      name,
      value: adds ? { kind: 'binary', start: name.start, end: right.end, operator: '+', left, right } : right,
    });
  }

  private step(): void {
    if (this.peek(ASSIGNMENT)) return this.assignment();
    const section: OutputSection = { name: this.expect(NAME, "the name of a section, or '}'"), inputs: [] };
    while (!this.take(/:/y)) {
      const attribute = this.take(/\(\s*(?:dsect|copy|noload|overlay)\s*\)/iy);
      if (attribute) section.attribute = attribute.text.replace(/\W/g, '').toUpperCase();
      else {
        const { text } = this.expect(
          /(?:org|addr|len)\s*=|align\s*(?:=|(?=\())/iy,
          "'org=', 'addr=', 'align=', 'len=' or ':'",
        );
        section[SETTINGS.find((setting) => text.toLowerCase().startsWith(setting))!] = this.expression();
      }
      this.take(/,/y);
    }
    this.expect(/\{/y, "'{'");
    while (!this.take(/\}/y)) section.inputs.push(this.inputPattern());
    if (this.take(/=/y)) {
      // Read alone, since the `>` that may follow is no comparison.
      const { end, start } = this.expect(/\w+/y, 'a fill value');
      section.padding = parseLeadingExpression(this.text.slice(0, end), start, SYNTAX).expression;
    }
    if (this.take(/>/y)) section.memory = this.expect(NAME, 'the name of a memory area');
    this.take(/[,;]/y);
    this.script.steps.push(section);
  }

  private inputPattern(): InputPattern {
    const file = this.file();
    const sections: string[] | undefined = this.take(/\(/y) && [];
    while (sections && !this.take(/\)/y)) {
      sections.push(this.expect(NAME, "the name of a section, or ')'").text);
      this.take(/,/y);
    }
    this.take(/[,;]/y);
    return { file, sections };
  }
}

/** Throws a `SourceError` at the first fault. */
export function parseScript(text: string): Script {
  const withoutComments = text.replace(/\/\*.*?(?:\*\/|$)|(?<!\S)(?:\/\/|#)[^\r\n]*/gs, (comment) =>
    ' '.repeat(comment.length),
  );
  return new ScriptParser(withoutComments).parse();
}
