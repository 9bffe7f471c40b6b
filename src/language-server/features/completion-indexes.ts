import { COMPLETION_INDEXES, SETTLED } from '../threads/between-threads';
import type { Feature } from '../threads/feature';
import { completionIndexOf, emptyCompletionIndex, type CompletionIndex } from '../workspace/completion-index';

/** Gives the quick features what they need to answer during the next build. */
export const completionIndexes: Feature = ({ connection, texts, workspace, builds }) => {
  const completionIndexFor = (uri: string): CompletionIndex => {
    const path = texts.pathOf(uri);
    const view = workspace.view(uri);
    const completionIndex = view
      ? completionIndexOf(view)
      : emptyCompletionIndex(path, texts.document(uri)!.getText(), workspace.planOf(path));
    return { ...completionIndex, program: workspace.programToRun(path) };
  };
  builds.onDue(() => {
    const byUri = new Map(texts.uris.map((uri) => [uri, completionIndexFor(uri)]));
    void connection.sendNotification(COMPLETION_INDEXES, { byUri });
  });
  connection.onRequest(SETTLED, () => builds.settled().then(() => null));
  return {};
};
