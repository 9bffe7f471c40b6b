import { SETTLED, VOCABULARIES } from '../between-threads';
import type { Feature } from '../feature';
import { bareVocabulary, vocabularyOf, type Vocabulary } from '../vocabulary';

/** Gives the quick features what they need to answer during the next build. */
export const vocabularies: Feature = ({ connection, texts, workspace, builds }) => {
  const vocabularyFor = (uri: string): Vocabulary => {
    const path = texts.pathOf(uri);
    const view = workspace.view(uri);
    const vocabulary = view
      ? vocabularyOf(view)
      : bareVocabulary(path, texts.document(uri)!.getText(), workspace.planOf(path));
    return { ...vocabulary, program: workspace.programToRun(path) };
  };
  builds.onDue(() => {
    const byUri = new Map(texts.uris.map((uri) => [uri, vocabularyFor(uri)]));
    void connection.sendNotification(VOCABULARIES, { byUri });
  });
  connection.onRequest(SETTLED, () => builds.settled().then(() => null));
  return {};
};
