import type { Dialect } from '../../expressions/dialect';
import { AS_ALIASES, type AsDirective, type Asm900Directive } from '../syntax/directive-list';
import { MODULE_DIRECTIVES } from './asm900';
import { CONDITIONAL_DIRECTIVES } from './conditionals';
import { fill, NIBBLES, space, values } from './data';
import { ignored, plain, type Directive } from './directive';
import { BYTE, LONG, POINTER, QUAD, TEN_BYTES, WORD } from './elements';
import { BINCLUDE, INCLUDE } from './files';
import { ALIGN, END, LAYOUT_DIRECTIVES } from './layout';
import { MACRO_DIRECTIVES } from './macros';
import { NAME_DIRECTIVES } from './names';
import { minimumMode, OPTION_DIRECTIVES } from './options';
import { PREPROCESSOR_DIRECTIVES } from './preprocessor';
import { STRUCT_DIRECTIVES } from './structs';

const AS: Record<AsDirective, Directive> = {
  ...PREPROCESSOR_DIRECTIVES,
  ...CONDITIONAL_DIRECTIVES,
  ...LAYOUT_DIRECTIVES,
  ...MACRO_DIRECTIVES,
  ...NAME_DIRECTIVES,
  ...OPTION_DIRECTIVES,
  ...STRUCT_DIRECTIVES,
  include: INCLUDE,
  binclude: BINCLUDE,
  db: values(BYTE),
  dw: values(WORD),
  dd: values(LONG),
  dq: values(QUAD),
  dn: NIBBLES,
  dt: values(TEN_BYTES),
  ds: space(BYTE),
};

const listing = (isOn: boolean) =>
  plain(({ settings }) => {
    settings.listing = isOn;
  });

// prettier-ignore
const ASM900: Record<Asm900Directive, Directive> = {
  ...PREPROCESSOR_DIRECTIVES,
  ...MODULE_DIRECTIVES,
  $maximum: ignored, $max: ignored, $minimum: plain(minimumMode), $min: plain(minimumMode),
  $include: INCLUDE, $list: listing(true), $nolist: listing(false),
  $eject: ignored, $title: ignored, $save: ignored, $restore: ignored,
  module: ignored, equ: NAME_DIRECTIVES.equ, align: ALIGN, end: END,
  db: values(BYTE), dw: values(WORD), dp: values(POINTER), dl: values(LONG), dd: values(LONG),
  dsb: space(BYTE), dsw: space(WORD), dsp: space(POINTER), dsl: space(LONG), dsd: space(LONG),
  dfb: fill(BYTE), dfw: fill(WORD), dfp: fill(POINTER), dfl: fill(LONG), dfd: fill(LONG),
  file: ignored, line: ignored, symbol_a: ignored, symbol_b: ignored, symbol_n: ignored, symbol_t: ignored,
};

export const DIRECTIVE_TABLES: Record<Dialect, ReadonlyMap<string, Directive>> = {
  as: new Map([
    ...Object.entries(AS),
    ...Object.entries(AS_ALIASES).map(([alias, name]) => [alias, AS[name]] as const),
  ]),
  asm900: new Map(Object.entries(ASM900)),
};
