import type { DebugProtocol } from '@vscode/debugprotocol';
import { SFRS } from '../../../chip/sfr/table';
import { membersByName } from '../../../toolchain/c/common/type-rules';
import type { CContext } from '../../debug/c/context';
import { FRAME_REGISTERS } from '../../debug/c/saved-registers';
import { ExpressionError } from '../../debug/expressions/parse';

const OWNER = /([\w$]+(?:(?:\.|->)\w+|\[[^\]]*\])*)(\.|->)$/;

function memberNames(context: CContext, owner: string): string[] {
  try {
    const object = context.parse(owner);
    if (object.type.kind === 'record') return [...membersByName(object.type.record).keys()];
    return context.sfrOf(object)?.fields.map(({ name }) => name) ?? [];
  } catch (error) {
    if (error instanceof ExpressionError) return [];
    throw error;
  }
}

/** `before` is the text up to the word that is being typed. */
export function cCandidates(context: CContext, before: string): DebugProtocol.CompletionItem[] {
  const [, owner, operator] = OWNER.exec(before) ?? [];
  if (owner)
    return memberNames(context, operator === '->' ? `*${owner}` : owner).map((label) => ({ label, type: 'field' }));
  const registers = [...FRAME_REGISTERS, 'XSP', 'PC', 'SR', 'states'].map((name) => `$${name}`);
  return [
    ...[...new Set(context.allNames()), ...registers].map((label) => ({ label, type: 'variable' as const })),
    ...SFRS.map(({ name, title }) => ({ label: name, type: 'property' as const, detail: title })),
  ];
}
