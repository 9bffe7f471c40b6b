import type { Mnemonic } from '../../../chip/isa/forms';
import { arithmetic } from './arithmetic';
import { bits } from './bits';
import { control } from './control';
import { logic } from './logic';
import { moves } from './moves';
import type { Semantics } from './operation';

/** The reference for what every instruction does. Flags that the manual leaves undefined are kept unless noted. */
export const OPERATIONS: Record<Mnemonic, Semantics> = { ...arithmetic, ...logic, ...bits, ...moves, ...control };
