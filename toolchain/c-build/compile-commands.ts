import type { FileSystem } from '../../base/files';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { CSources, type CBuildOptions } from './c-sources';
import { exportHeader } from '../export/header';

const KEYWORDS_FILE = 'tlcs900-keywords.h';

/** No compiler that the editors know has this CPU, so these stand in for it: they have the same `int` and alignment. */
const TARGET_FLAGS = {
  ilp32: ['--target=i386-unknown-none-elf', '-mlong-double-64', '-D__ABI_ILP32__=1'],
  cc900: ['--target=msp430-unknown-none-elf', '-D__ABI_CC900__=1', '-D__900__=1', '-D__TOSHIBA__=1'],
};

const numbered = (name: string) => Array.from({ length: 8 }, (_, index) => name + index);
const registers = (type: string, names: readonly string[]) =>
  `extern volatile unsigned ${type} ${names.map((name) => `__${name}`).join(', ')};`;
const PAIRS = ['WA', 'BC', 'DE', 'HL', 'IX', 'IY', 'IZ', 'SP'];

const KEYWORDS_TEXT = [
  "/* Written by tlcs900 for clangd and Microsoft's C/C++ extension, which do not know these. No build reads it. */",
  '#pragma GCC system_header',
  ...['__interrupt', '__regbank(...)', '__adecl', '__io(...)', '__near', '__far', '__tiny'].map(
    (word) => `#define ${word}`,
  ),
  '#undef __cdecl',
  '#define __cdecl',
  '#define __ASM __asm__',
  'void __EI(void);',
  'void __DI(void);',
  registers('long', [...PAIRS.map((pair) => `X${pair}`), ...numbered('DMAS'), ...numbered('DMAD')]),
  registers('short', [...PAIRS, 'SR', 'INTNEST', ...numbered('DMAC')]),
  registers('char', [...'WABCDEHL', ...numbered('DMAM')]),
  '',
].join('\n');

/** The texts, by path, that tell clangd and Microsoft's extension how these C sources are compiled. */
export function compileCommandFiles(
  sources: readonly string[],
  build: CBuildOptions,
  folder: string,
  files: FileSystem,
): Map<string, string> {
  const { path } = files;
  const {
    abi,
    unsignedChar,
    defines = {},
    includeFolders = [],
    systemIncludePaths = [],
  } = new CSources(build, files).options;
  const own = path.resolve(folder, 'tlcs900-include');
  const flags = [
    ...['clang', '-xc', '-std=gnu11', ...TARGET_FLAGS[abi], '-D__TLCS900__=1', '-D__TMP92CZ26A__=1'],
    unsignedChar ? '-funsigned-char' : '-fsigned-char',
    ...['-Wno-unknown-pragmas', '-Wno-main-return-type', '-Wno-incompatible-library-redeclaration'],
    ...Object.entries(defines).map(([name, text]) => `-D${name}=${text}`),
    ...includeFolders.map((each) => `-I${each}`),
    ...['-nostdinc', ...[own, ...systemIncludePaths].flatMap((each) => ['-isystem', each])],
    ...['-include', path.resolve(own, KEYWORDS_FILE)],
  ];
  const commands = sources.map((file) => ({ directory: path.dirname(file), file, arguments: [...flags, '-c', file] }));
  return new Map([
    [path.resolve(own, KEYWORDS_FILE), KEYWORDS_TEXT],
    [path.resolve(own, 'tmp92cz26a.h'), exportHeader(new CorrectedChip(build.corrections))],
    [path.resolve(folder, 'compile_commands.json'), `${JSON.stringify(commands, undefined, 2)}\n`],
  ]);
}
