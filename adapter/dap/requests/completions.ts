import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { splitLines } from '../../../base/text';
import { CONTROL_REGISTERS, CPU_REGISTERS } from '../../../chip/isa/registers';
import { sfrNamed, SFRS } from '../../../chip/sfr/table';
import type { SymbolIndex } from '../../../toolchain/debug-info/symbol-index';
import { COUNTERS, STATUS_FIELDS, statusFieldPath } from '../../debug/expressions/values';
import type { Adapter } from '../core/adapter';
import { cCandidates } from '../views/c-completions';
import { Evaluation } from '../views/evaluation';

const MAX_OFFERED = 1000;
/** Looking for a word at the end takes quadratic time. */
const MAX_WORD_LENGTH = 200;

function candidates(symbols: SymbolIndex, word: string): DebugProtocol.CompletionItem[] {
  const owner = word.includes('.') ? sfrNamed(word.split('.')[0]) : undefined;
  const named = (type: DebugProtocol.CompletionItemType, labels: string[]) => labels.map((label) => ({ label, type }));
  return [
    ...(owner?.fields ?? []).map(({ name, doc }) => ({
      label: `${owner?.name}.${name}`,
      type: 'field' as const,
      detail: doc,
    })),
    ...named('variable', ['PC', 'SR', 'F', "F'", ...[...CPU_REGISTERS, ...CONTROL_REGISTERS].map(({ name }) => name)]),
    ...named('field', [...STATUS_FIELDS.keys()].map(statusFieldPath)),
    ...named('keyword', [...COUNTERS.keys(), 'byte', 'word', 'long', 'signed']),
    ...symbols.all.map(({ name, kind }) => ({
      label: name,
      type: kind === 'code' ? ('function' as const) : ('value' as const),
    })),
    ...SFRS.filter(({ name }) => !symbols.named(name)).map(({ name, title }) => ({
      label: name,
      type: 'property' as const,
      detail: title,
    })),
  ];
}

export function serveCompletions(adapter: Adapter): void {
  const { capabilities, client } = adapter;
  capabilities.supportsCompletionsRequest = true;
  capabilities.completionTriggerCharacters = ['.', '$', '>'];

  const position = z.object({
    text: z.string(),
    column: z.number().int(),
    line: z.number().int().optional(),
    frameId: z.number().int().optional(),
  });
  adapter.handle('completions', position, ({ text, column, line, frameId }) => {
    const typed = splitLines(text).at(line === undefined ? 0 : client.lineFrom(line) - 1) ?? '';
    const before = typed.slice(0, Math.max(column - client.firstColumn, 0));
    const { view, prefersC } = new Evaluation(adapter, frameId);
    const end = before.slice(-MAX_WORD_LENGTH);
    const { 0: word, index } = (prefersC ? /[\w$]*$/ : /[\w.$@?]*$/).exec(end)!;
    const all =
      view && prefersC
        ? cCandidates(view.context, end.slice(0, index))
        : candidates(adapter.launch.firmware.symbols, word);
    const targets = all
      .filter(({ label }) => label.toLowerCase().startsWith(word.toLowerCase()))
      .slice(0, MAX_OFFERED)
      // Without `start`, clients replace `length` characters before the cursor; they disagree about `start`.
      .map((item) => ({ ...item, length: word.length }));
    return { targets };
  });
}
