import { FORMS } from '../../chip/isa/forms';
import { CONDITIONS, CONTROL_REGISTERS, CPU_REGISTERS } from '../../chip/isa/registers';
import { SFRS } from '../../chip/sfr/table';
import { DIRECTIVES } from '../../toolchain/assembler/syntax/directive-list';
import { SPELLINGS } from '../../toolchain/assembler/syntax/mnemonics';
import { DIALECTS } from '../../toolchain/expressions/dialect';

const NAME = String.raw`(?:\$\$)?[A-Za-z_.?][\w.?]*`;
const WORD_START = String.raw`(?<![\w.?$])`;
const WORD_END = String.raw`(?![\w.?])`;

/** Any of the words, in any case; the longest wins. */
function anyOf(words: Iterable<string>): string {
  const sorted = [...new Set(words)].sort((a, b) => b.length - a.length);
  return `(?i:${sorted.map((word) => word.replace('$', '\\$&').replace("'", "['`]")).join('|')})`;
}

const scope = (name: string) => ({ name: `${name}.tlcs900` });
const rule = (name: string, match: string) => ({ ...scope(name), match });
const word = (name: string, words: Iterable<string>) => rule(name, `${WORD_START}${anyOf(words)}${WORD_END}`);

const instructions = DIALECTS.flatMap((dialect) => [...SPELLINGS[dialect].keys()]);
const directives = DIALECTS.flatMap((dialect) => DIRECTIVES[dialect].map(({ name }) => name));
const conditional = ['j', ...FORMS.filter(({ slots }) => slots.includes('cc')).map(({ mnemonic }) => mnemonic)];
const includes = directives.filter((name) => name.endsWith('include'));

const operation = {
  patterns: [
    rule('keyword.other.instruction', `!?${anyOf(instructions)}${WORD_END}`),
    rule('keyword.control.directive', `!?${anyOf(directives)}${WORD_END}`),
    rule('entity.name.function.macro', '.+'),
  ],
};

// In AS any word in column 1 is a label. The grammar cannot know the dialect, so it spares asm900's usual exceptions.
const LABEL = String.raw`^(?:\s*(${NAME})\s*::?(?!=)|(?!(?i:extern|public|module)\s|(?i:end)\s*$)(${NAME}|[-+/](?!\*))|)\s*`;
const labelled = (match: string, ...rest: object[]) => ({
  match: LABEL + match,
  captures: Object.fromEntries(
    [scope('entity.name.function.label'), scope('entity.name.function.label'), ...rest].map((each, i) => [i + 1, each]),
  ),
});
const naming = (name: string, directive: string) => ({
  match: String.raw`^\s*(${NAME})(?:\s*:(?!=))?\s*(${directive})`,
  captures: { 1: scope(name), 2: scope('keyword.control.directive') },
});

const statements = [
  {
    match: String.raw`(?i)^\s*([#$]?\s*${anyOf(includes)})${WORD_END}\s*("[^"]*"|<[^>]*>|[^\s;,]+)?`,
    captures: { 1: scope('keyword.control.directive'), 2: scope('string.quoted.other.path') },
  },
  rule('keyword.control.directive', String.raw`^\s*(?:#\s*\w+|\$[A-Za-z]+${WORD_END})`),
  naming('entity.name.function.macro', String.raw`(?<=[\s:])(?i:macro|function)${WORD_END}`),
  naming('variable.other.constant', String.raw`(?<=[\s:])(?i:equ|eval)${WORD_END}|:?=(?!=)`),
  labelled(
    String.raw`(${anyOf(conditional)})\s+(${anyOf(CONDITIONS.flat())})(?=\s*(?:[,;]|$))`,
    scope('keyword.other.instruction'),
    scope('constant.language.condition'),
  ),
  // A match of no characters would end the line's highlighting.
  labelled(`(!?${NAME})?(?!^)`, operation),
];

const operands = [
  {
    ...scope('comment.line.semicolon'),
    begin: ';',
    end: '$',
    patterns: [rule('storage.type.annotation', String.raw`(?<=;|;\s)@\w+`)],
  },
  { ...scope('comment.block'), begin: String.raw`/\*`, end: String.raw`\*/` },
  ...[
    ['double', '"', '"|$'],
    ['single', String.raw`(?<!\w)'`, "'|$"],
  ].map(([kind, begin, end]) => ({
    ...scope(`string.quoted.${kind}`),
    begin,
    end,
    patterns: [rule('constant.character.escape', String.raw`\\(?:[xX]\h{1,2}|\d{1,4}|.)`)],
  })),
  word(
    'variable.language.register',
    [...CPU_REGISTERS, ...CONTROL_REGISTERS].map(({ name }) => name).concat('F', "F'", 'SR'),
  ),
  word(
    'support.type.sfr',
    SFRS.flatMap(({ name, aliases }) => [name, ...aliases]),
  ),
  word('keyword.control.directive', ['dup']),
  rule(
    'constant.numeric',
    String.raw`(?i)${WORD_START}(?:0x\h+|\d\h*h|\$\h+|0[by][01]+|%[01]+|[01]+b|[0-7]+[oq]|\d+(?:\.\d+)?(?:e[-+]?\d+)?)${WORD_END}`,
  ),
  rule('meta.name', NAME),
  rule('variable.language.location', String.raw`\$`),
  rule('keyword.operator', '[-+*/#%&|^~!<>=]+'),
];

/** The TextMate grammar of both dialects, from the tables that the assembler uses. */
export const GRAMMAR = {
  name: 'TLCS-900 Assembly',
  scopeName: 'source.tlcs900',
  patterns: [...statements, ...operands],
};
