import { SymbolKind, type CallHierarchyItem } from 'vscode-languageserver';
import { addTo } from '../../../base/collections';
import type { Definition } from '../../../toolchain/assembler/analysis/analysis';
import { valueText } from '../hover/symbol';
import { rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { callGraphOf, type Call } from '../workspace/call-graph';
import { occurrenceAt } from '../workspace/names';

export const callHierarchy: Feature = ({ connection, texts, workspace }) => {
  const itemOf = (routine: Definition): CallHierarchyItem => {
    const { uri, range } = texts.locationOf(routine.range!);
    return {
      name: routine.name,
      kind: SymbolKind.Function,
      detail: valueText(routine),
      uri,
      range,
      selectionRange: range,
    };
  };

  /** An item's calls, by the routine at their other end. */
  const callsOf = ({ uri, selectionRange }: CallHierarchyItem, otherEnd: 'from' | 'to') => {
    const view = workspace.view(uri);
    const routine = view && occurrenceAt(view, selectionRange.start)?.definition;
    if (!routine) return [];
    const { callsFrom, callsTo } = callGraphOf(view.program);
    const grouped = new Map<Definition, Call[]>();
    for (const call of (otherEnd === 'from' ? callsTo : callsFrom).get(routine) ?? [])
      addTo(grouped, call[otherEnd], call);
    return [...grouped].map(([other, calls]) => ({
      item: itemOf(other),
      fromRanges: [...new Set(calls.map(({ at }) => at))].map(rangeOf),
    }));
  };

  connection.languages.callHierarchy.onPrepare(({ textDocument, position }) => {
    const view = workspace.view(textDocument.uri);
    if (!view) return null;
    const graph = callGraphOf(view.program);
    const named = occurrenceAt(view, position)?.definition;
    const routine = (named && graph.routineOf(named)) ?? graph.routineAt(view.file.path, position.line);
    return routine?.range ? [itemOf(routine)] : null;
  });
  connection.languages.callHierarchy.onIncomingCalls(({ item }) =>
    callsOf(item, 'from').map(({ item: from, fromRanges }) => ({ from, fromRanges })),
  );
  connection.languages.callHierarchy.onOutgoingCalls(({ item }) =>
    callsOf(item, 'to').map(({ item: to, fromRanges }) => ({ to, fromRanges })),
  );
  return { callHierarchyProvider: true };
};
