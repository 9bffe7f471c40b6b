import { SFR_END } from '../../../chip/memory-map';
import type { SfrAccess } from '../../../chip/sfr/access-checks';
import { sizeOf } from '../../../toolchain/c/common/layout';
import { placeOf, type Position } from '../../../toolchain/c/common/position';
import type { Analysis } from '../../../toolchain/c/frontend/analyse';
import type { Expression, Initializer, Statement } from '../../../toolchain/c/frontend/ast';
import { operandsOf } from '../../../toolchain/c/frontend/nodes';

/** An access to a fixed SFR address, at the name or macro that the user wrote. */
export interface CSfrAccess extends SfrAccess {
  readonly position: Position;
  /** Of `|=`, `&=` or `^=` with a constant. */
  readonly mask?: { readonly operator: string; readonly value: number };
}

type Node = Statement | Expression | undefined;

const valuesOf = (initializer: Initializer | undefined) => initializer?.stores.map(({ value }) => value) ?? [];

function childrenOf(node: Statement | Expression): readonly Node[] {
  if ('type' in node) {
    if (node.kind === 'statements') return [node.body, node.value];
    return node.kind === 'compound-literal' ? valuesOf(node.initializer) : operandsOf(node);
  }
  switch (node.kind) {
    case 'block':
      return node.statements;
    case 'expression':
      return [node.expression];
    case 'declare':
      return valuesOf(node.initializer);
    case 'if':
      return [node.condition, node.then, node.else];
    case 'loop':
      return [node.condition, node.step, node.body];
    case 'switch':
      return [node.value, node.body];
    case 'return':
      return [node.value];
    default:
      return [];
  }
}

function constantOf(expression: Expression): number | undefined {
  if (expression.kind === 'convert') return constantOf(expression.operand);
  return expression.kind === 'integer' ? Number(BigInt.asUintN(32, expression.value)) : undefined;
}

function accessOf(node: Statement | Expression): CSfrAccess | undefined {
  const object =
    node.kind === 'load' ? node.object : node.kind === 'assign' || node.kind === 'modify' ? node.target : undefined;
  const address = object?.kind === 'dereference' ? constantOf(object.pointer) : undefined;
  if (!object || address === undefined || address >= SFR_END) return undefined;
  const access = { address, size: sizeOf(object.type), position: placeOf(object.position) };
  if (access.size > 4) return undefined;
  if (node.kind === 'assign') return { ...access, use: 'write', value: constantOf(node.value) };
  if (node.kind !== 'modify') return { ...access, use: 'read' };
  const value = constantOf(node.operand);
  return { ...access, use: 'modify', mask: value === undefined ? undefined : { operator: node.operator, value } };
}

export function sfrAccessesIn(analysis: Analysis): CSfrAccess[] {
  const accesses: CSfrAccess[] = [];
  const pending: Node[] = analysis.unit.functions.map(({ body }) => body);
  while (pending.length > 0) {
    const node = pending.pop();
    if (!node) continue;
    const access = accessOf(node);
    if (access && !access.position.source.isBuiltIn) accesses.push(access);
    for (const child of childrenOf(node)) pending.push(child);
  }
  return accesses;
}
