import { LIMITS } from '../../toolchain/errors/limits';
import { generateProject } from '../generated-project';

export interface LimitCase {
  readonly title: string;
  /** By name. The first `.lcf` file, else `main.asm`, is what is built. */
  files(): Record<string, string>;
  /** Words of the error, where the build must be refused. */
  readonly refusal?: string;
}

const ALMOST_ALL_LINES = LIMITS.sourceLines - 1000;
const ASM900 = '$maximum\n';
/** It grows in every pass, so no repeat gives it away. */
const NEVER_SETTLES = 'first:\tds\t1+second-first\nsecond:\n';

const linesOf = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const source = (text: () => string) => () => ({ 'main.asm': text() });
const endless = (body: string) => `\trept\t4000000\n\trept\t4000000\n${body}\n\tendm\n\tendm\n`;

/** No two are alike, and half of them name a label. */
function differentLines(): string {
  const routines = ALMOST_ALL_LINES / 5;
  const routine = (index: number) => `r${index}:\tld\txwa,${index}
\tlda\txix,(r${(index * 7919) % routines}+${index % 97})
\tld\t(xiz+${index % 30000}),${index % 251}
\tadd\txhl,${3 * index}
\tjr\tnz,r${index}`;
  return `\torg\t10000h\n${linesOf(routines, routine)}`;
}

/** Two characters for each byte, and no two lines alike. */
function fullTable(): string {
  const rest = ',1'.repeat(49_900);
  return linesOf(335, (index) => `\tdb\t${[...String(index)].join()}${rest}`);
}

/** Each file includes the next one twice. */
function includeTree(): Record<string, string> {
  const nameOf = (level: number) => (level === 0 ? 'main.asm' : `level${level}.inc`);
  const levels = Array.from({ length: 60 }, (_, level) => [
    nameOf(level),
    `#include "${nameOf(level + 1)}"\n`.repeat(2),
  ]);
  return { ...(Object.fromEntries(levels) as Record<string, string>), [nameOf(levels.length)]: '' };
}

/** The largest inputs that the limits allow, and the slowest known of each kind that they refuse. */
export const LIMIT_CASES: readonly LimitCase[] = [
  { title: '599,000 different lines', files: source(differentLines) },
  { title: 'a generated project of 595,000 lines', files: () => generateProject(595_000) },
  { title: '499,000 constants', files: source(() => linesOf(499_000, (index) => `k${index}\tequ\t${index}`)) },
  { title: '32 MB of db lines', files: source(fullTable) },
  {
    title: 'endless macro calls, each different',
    files: source(() => `put\tmacro\tp\n\tld\txwa,p\n\tendm\nv\tset\t0\n${endless('v\tset\tv+1\n\tput\t0{v}h')}`),
    refusal: 'too much work',
  },
  { title: 'an endless rept of labels', files: source(() => endless('here:\tnop')), refusal: 'too many symbols' },
  {
    title: 'an endless while of errors',
    files: source(() => '\twhile\t1\n\tld\ta,wa\n\tendm\n'),
    refusal: 'too much work',
  },
  { title: 'endless includes, in asm900', files: includeTree, refusal: 'too much work' },
  {
    title: '30 MB of expressions',
    files: source(() => `k\tequ\t1\n${linesOf(30_000, (index) => `v\tset\t${index}${'+k'.repeat(480)}`)}`),
    refusal: 'too much work',
  },
  {
    title: 'output in too many pieces',
    files: source(() => '\trept\t1500000\n\tdb\t1\n\tds\t1\n\tendm\n'),
    refusal: 'too many lines give output',
  },
  {
    title: 'a linker script that never settles',
    files: () => ({
      'main.lcf': `main.rel sections {\nc org=org(c)+1 : { *(f_code) }\n${linesOf(70_000, (index) => `s${index}=${index};`)}}`,
      'main.asm': `${ASM900}\tnop\n`,
    }),
    refusal: 'does not settle',
  },
  {
    title: '599,000 lines that never settle',
    files: source(() => differentLines() + NEVER_SETTLES),
    refusal: 'does not settle',
  },
];
