import { addTo } from '../../../base/collections';
import type { SourceFile } from '../syntax/statement';
import type { SourceBlock } from './analysis';

type Role = readonly [kind: SourceBlock['kind'], opens: boolean, closes: boolean];

const roles = (names: string, ...role: Role) => names.split(' ').map((name) => [name, role] as const);

const PREPROCESSOR = [
  ...roles('#if #ifdef #ifndef', 'conditional', true, false),
  ...roles('#elif #else', 'conditional', true, true),
  ...roles('#endif', 'conditional', false, true),
];

const ROLES = {
  as: new Map([
    ...PREPROCESSOR,
    ...roles('if ifdef ifndef ifused ifnused ifexist ifnexist ifb ifnb switch', 'conditional', true, false),
    ...roles('else elseif case elsecase', 'conditional', true, true),
    ...roles('endif endcase', 'conditional', false, true),
    ...roles('macro', 'macro', true, false),
    ...roles('rept irp irpc while', 'repeat', true, false),
    ...roles('endm', 'macro', false, true),
    ...roles('section', 'section', true, false),
    ...roles('endsection', 'section', false, true),
    ...roles('struct union', 'struct', true, false),
    ...roles('endstruct endunion ends', 'struct', false, true),
  ]),
  asm900: new Map([
    ...PREPROCESSOR,
    ...roles('section', 'section', true, true),
    ...roles('end', 'section', false, true),
  ]),
};

/** From the text alone, so that skipped lines and unused macros have theirs too. */
export function blocksOf({ statements, dialect }: SourceFile): SourceBlock[] {
  const blocks: SourceBlock[] = [];
  const open = new Map<SourceBlock['kind'], { kind: SourceBlock['kind']; start: number }[]>();
  for (const { line, number } of statements) {
    const role = ROLES[dialect].get(line.name);
    if (!role) continue;
    const [kind, opens, closes] = role;
    // `endm` closes both.
    const family = kind === 'repeat' ? 'macro' : kind;
    const closed = closes ? open.get(family)?.pop() : undefined;
    if (closed) blocks.push({ ...closed, end: number });
    if (opens) addTo(open, family, { kind, start: number });
  }
  return blocks.sort((a, b) => a.start - b.start);
}
