import type { Expression } from '../../expressions/expression';
import { FULL_WIDTH, type Relocation } from '../../object/sections';
import type { SourceOperand } from '../syntax/line';
import type { Module } from './module';

const LINK_TIME: Relocation = { section: undefined, width: FULL_WIDTH };

function relocationIn(node: Expression, module: Module): Relocation | undefined {
  switch (node.kind) {
    case 'symbol':
      return (module.symbols.find(node.name, node.key) ?? module.externs.get(node.name))?.relocation;
    case 'here':
      return module.location.section?.relocation;
    case 'call':
      return node.key === 'defined' ? undefined : LINK_TIME;
    case 'unary':
      return relocationIn(node.operand, module);
    case 'binary': {
      const left = relocationIn(node.left, module);
      const right = relocationIn(node.right, module);
      if (!left || !right) return left ?? right;
      if (node.operator === '-' && left.section && left.section === right.section) return undefined;
      return left.width >= right.width ? left : right;
    }
    default:
      return undefined;
  }
}

/**
 * What an asm900 expression depends on. Final addresses are known here, but Toshiba's assembler does not know them,
 * and its choice of encodings has to be followed.
 */
export function relocationOf(operand: SourceOperand, module: Module): Relocation | undefined {
  return module.dialect === 'asm900'
    ? relocationIn(operand.expression(module.settings.syntax, module.build.budget), module)
    : undefined;
}
