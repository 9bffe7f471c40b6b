import type { Dialect } from '../../expressions/dialect';

type Entry = readonly [syntax: string, doc: string];

const PREPROCESSOR = {
  '#define': ['#define NAME[(parameters)] text', 'Replaces the name by the text in the lines that follow.'],
  '#undef': ['#undef NAME', 'Ends a #define.'],
  '#include': ['#include "file"', 'Assembles another file here.'],
  '#if': ['#if condition', 'Assembles the lines that follow if the condition is not 0.'],
  '#ifdef': ['#ifdef NAME', 'Assembles the lines that follow if the name is defined.'],
  '#ifndef': ['#ifndef NAME', 'Assembles the lines that follow if the name is not defined.'],
  '#elif': ['#elif condition', 'Starts another branch of an #if.'],
  '#else': ['#else', 'Starts the last branch of an #if.'],
  '#endif': ['#endif', 'Ends an #if.'],
  '#error': ['#error text', 'Fails the build with a message.'],
  '#line': ['#line number', 'Ignored.'],
  '#pragma': ['#pragma text', 'Ignored.'],
} as const satisfies Record<string, Entry>;

const LISTING_ONLY = 'Controls the listing of the original assembler; has no effect here.';

const AS = {
  ...PREPROCESSOR,
  db: ['db value, ...', 'Bytes and strings. `?` reserves; `n dup (value)` repeats.'],
  dw: ['dw value, ...', '16-bit words, low byte first.'],
  dd: ['dd value, ...', '32-bit longs, or single-precision floats.'],
  dq: ['dq value, ...', '64-bit integers, or double-precision floats.'],
  dn: ['dn value, ...', '4-bit values, two to a byte, the first in the low half.'],
  dt: ['dt value, ...', '80-bit floats, or integers of up to 18 digits in packed BCD.'],
  ds: ['ds count', 'Reserves bytes.'],
  binclude: ['binclude "file"[, offset[, length]]', 'Inserts the bytes of a file.'],
  charset: ['charset [first[, last], code]', 'Translates the characters of strings; with no operand, stops.'],
  codepage: ['codepage name[, copied]', 'Switches to a named translation of characters; the first is STANDARD.'],
  org: ['org address', 'Sets the address of what follows.'],
  rorg: ['rorg distance', 'Moves the address of what follows by a distance.'],
  align: ['align multiple[, fill]', 'Advances to a multiple; leaves a gap unless a fill byte is given.'],
  phase: ['phase address', 'Assembles what follows to run at another address than it is stored at.'],
  dephase: ['dephase', 'Ends a phase.'],
  segment: ['segment code', 'Selects the address space; the TLCS-900 has only one.'],
  end: ['end [entry]', 'Ends the source, and names the entry point.'],
  include: ['include "file"', 'Assembles another file here.'],
  equ: ['name equ value', 'Defines a constant.'],
  '=': ['name = value', 'Defines a constant.'],
  eval: ['name eval value', 'Defines a variable, which may be set again.'],
  set: ['name set value', 'With one operand, defines a variable, which may be set again.'],
  ':=': ['name := value', 'Defines a variable, which may be set again.'],
  label: ['name label address', 'Defines a label at an address; it is not private to a macro.'],
  enum: ['enum name[=value], ...', 'Defines constants that count up from 0.'],
  nextenum: ['nextenum name[=value], ...', 'Continues the last enum.'],
  enumconf: ['enumconf step', 'Sets the step of enum.'],
  function: ['name function parameter, ..., expression', 'Defines a function for expressions.'],
  pushv: ['pushv stack, variable, ...', 'Saves the values of variables.'],
  popv: ['popv stack, variable, ...', 'Restores the values of variables.'],
  section: ['section name', 'Opens a scope for names.'],
  endsection: ['endsection [name]', 'Closes a section.'],
  public: ['public name[:section], ...', 'Makes a later definition in this section global.'],
  global: ['global name, ...', 'Also exports a later definition in this section, as section_name.'],
  forward: ['forward name, ...', 'Announces a later definition in this section.'],
  struct: ['name struct', 'Opens a structure, whose labels become offsets called name_label.'],
  union: ['name union', 'Opens a structure whose members all start at its start.'],
  endstruct: ['[name] endstruct', 'Closes a structure and defines name_len.'],
  endunion: ['[name] endunion', 'Closes a union and defines name_len.'],
  ends: ['[name] ends', 'Closes a structure or union.'],
  macro: ['name macro parameter[=default], ...', 'Defines a macro, up to endm.'],
  endm: ['endm', 'Ends a macro, rept, irp, irpc or while.'],
  exitm: ['exitm', 'Leaves the current macro or repetition.'],
  shift: ['shift', "Drops a macro's first argument and moves the others down."],
  rept: ['rept count', 'Repeats the lines up to endm.'],
  irp: ['irp parameter, argument, ...', 'Repeats the lines up to endm for each argument.'],
  irpc: ['irpc parameter, "string"', 'Repeats the lines up to endm for each character.'],
  while: ['while condition', 'Repeats the lines up to endm while the condition is not 0.'],
  if: ['if condition', 'Assembles the lines that follow if the condition is not 0.'],
  ifdef: ['ifdef name', 'True if the symbol, or every symbol of an expression, is defined above.'],
  ifndef: ['ifndef name', 'True if the symbol is not defined above.'],
  ifused: ['ifused name', 'True if the symbol is used above.'],
  ifnused: ['ifnused name', 'True if the symbol is not used above.'],
  ifexist: ['ifexist "file"', 'True if the file exists.'],
  ifnexist: ['ifnexist "file"', 'True if the file does not exist.'],
  ifb: ['ifb argument, ...', 'True if all the arguments are empty.'],
  ifnb: ['ifnb argument, ...', 'True if an argument is not empty.'],
  elseif: ['elseif [condition]', 'Starts another branch; with no condition, the last.'],
  else: ['else', 'Starts the last branch of an if.'],
  endif: ['endif', 'Ends an if.'],
  switch: ['switch value', 'Assembles the first case that has the value.'],
  case: ['case value, ...', 'Starts a branch of a switch.'],
  elsecase: ['elsecase', 'Starts the last branch of a switch.'],
  endcase: ['endcase', 'Ends a switch.'],
  cpu: ['cpu name', 'Sets MOMCPU. The instruction set is always that of the TLCS-900/H1.'],
  maxmode: ['maxmode on', 'The TLCS-900/H1 is always in maximum mode.'],
  supmode: ['supmode on', 'The TLCS-900/H1 is always in system mode.'],
  relaxed: ['relaxed on|off', 'Allows 0xFF, $FF, 0b11, %11 and @17, and makes 017 octal.'],
  intsyntax: ['intsyntax +0xhex, -0oct, ...', 'Allows or forbids single notations for numbers.'],
  radix: ['radix base', 'Sets the base of numbers that have no prefix or suffix.'],
  outradix: ['outradix base', 'Sets the base in which \\{...} writes numbers in strings.'],
  save: ['save', 'Saves the CPU name, the listing switch and the choice of code page.'],
  restore: ['restore', 'Restores what save saved.'],
  message: ['message "text"', 'Puts a message in the listing.'],
  warning: ['warning "text"', 'Gives a warning.'],
  error: ['error "text"', 'Fails the build with a message.'],
  fatal: ['fatal "text"', 'Stops the build with a message.'],
  listing: ['listing on|off', 'Leaves lines out of the listing.'],
  nestmax: ['nestmax depth', 'Has no effect here: the limit on nested macros is fixed.'],
  page: ['page length[, width]', LISTING_ONLY],
  newpage: ['newpage', LISTING_ONLY],
  title: ['title "text"', LISTING_ONLY],
  macexp: ['macexp on|off', LISTING_ONLY],
  macexp_dft: ['macexp_dft on|off', LISTING_ONLY],
  macexp_ovr: ['macexp_ovr on|off', LISTING_ONLY],
  prtinit: ['prtinit "text"', LISTING_ONLY],
  prtexit: ['prtexit "text"', LISTING_ONLY],
  shared: ['shared name, ...', 'Names symbols for a share file; has no effect here.'],
} as const satisfies Record<string, Entry>;

const DEBUG_ONLY = "The C compiler's debug information; gives no bytes.";

const ASM900 = {
  ...PREPROCESSOR,
  $maximum: ['$maximum', 'The TLCS-900/H1 is always in maximum mode.'],
  $max: ['$max', 'The TLCS-900/H1 is always in maximum mode.'],
  $minimum: ['$minimum', 'Asks for minimum mode, which the TLCS-900/H1 lacks.'],
  $min: ['$min', 'Asks for minimum mode, which the TLCS-900/H1 lacks.'],
  $include: ['$include "file"', 'Assembles another file here.'],
  $list: ['$list', 'Resumes the listing.'],
  $nolist: ['$nolist', 'Leaves lines out of the listing.'],
  $eject: ['$eject', LISTING_ONLY],
  $title: ['$title "text"', LISTING_ONLY],
  $save: ['$save', LISTING_ONLY],
  $restore: ['$restore', LISTING_ONLY],
  module: ['module name', 'Names the module.'],
  section: [
    'name section code|data|romdata [small|medium|large|abs=address] [align=n,m]',
    'Starts or continues a section.',
  ],
  public: ['public name, ...', 'Makes symbols visible to other modules.'],
  extern: ['extern [small|medium|large] name, ...', 'Declares symbols of other modules.'],
  equ: ['name equ value', 'Defines a constant.'],
  org: ['org address', 'Advances to an address; in a relocatable section, to an offset.'],
  align: ['align multiple', 'Advances to a multiple, leaving a gap.'],
  end: ['end', 'Ends the module.'],
  db: ['db value, ...', 'Bytes and strings.'],
  dw: ['dw value, ...', '16-bit words, low byte first.'],
  dp: ['dp value, ...', '24-bit pointers.'],
  dl: ['dl value, ...', '32-bit longs.'],
  dd: ['dd value, ...', '32-bit longs.'],
  dsb: ['dsb count', 'Reserves bytes.'],
  dsw: ['dsw count', 'Reserves words.'],
  dsp: ['dsp count', 'Reserves 24-bit pointers.'],
  dsl: ['dsl count', 'Reserves longs.'],
  dsd: ['dsd count', 'Reserves longs.'],
  dfb: ['dfb count, value', 'Repeats a byte.'],
  dfw: ['dfw count, value', 'Repeats a word.'],
  dfp: ['dfp count, value', 'Repeats a 24-bit pointer.'],
  dfl: ['dfl count, value', 'Repeats a long.'],
  dfd: ['dfd count, value', 'Repeats a long.'],
  file: ['file ...', DEBUG_ONLY],
  line: ['line ...', DEBUG_ONLY],
  symbol_a: ['symbol_a ...', DEBUG_ONLY],
  symbol_b: ['symbol_b ...', DEBUG_ONLY],
  symbol_n: ['symbol_n ...', DEBUG_ONLY],
  symbol_t: ['symbol_t ...', DEBUG_ONLY],
} as const satisfies Record<string, Entry>;

/** AS's other names for some directives. They exist for processors that have an instruction of the usual name. */
export const AS_ALIASES: Readonly<Record<string, AsDirective>> = {
  '.equ': 'equ',
  '.set': 'eval',
  '.save': 'save',
  saveenv: 'save',
  '.restore': 'restore',
  restoreenv: 'restore',
  '.page': 'page',
  '.shift': 'shift',
  '.switch': 'switch',
  struc: 'struct',
  endstruc: 'endstruct',
};

export type PreprocessorDirective = keyof typeof PREPROCESSOR;
export type AsDirective = keyof typeof AS;
export type Asm900Directive = keyof typeof ASM900;

export interface DirectiveDoc {
  /** In lower case. */
  readonly name: string;
  readonly syntax: string;
  readonly doc: string;
}

const docsOf = (entries: Record<string, Entry>): DirectiveDoc[] =>
  Object.entries(entries).map(([name, [syntax, doc]]) => ({ name, syntax, doc }));

const aliasDocs = Object.entries(AS_ALIASES).map(([name, usual]) => ({
  name,
  syntax: AS[usual][0].replace(usual, name),
  doc: `Another name for ${usual}.`,
}));

export const DIRECTIVES: Record<Dialect, readonly DirectiveDoc[]> = {
  as: [...docsOf(AS), ...aliasDocs],
  asm900: docsOf(ASM900),
};
