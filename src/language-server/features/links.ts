import { rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';

export const links: Feature = ({ connection, texts, workspace, builds }) => {
  connection.onDocumentLinks(async ({ textDocument }, token) => {
    await builds.settled(token);
    return workspace
      .view(textDocument.uri)
      ?.file.includes.flatMap((include) =>
        include.path ? [{ range: rangeOf(include), target: texts.uriOf(include.path) }] : [],
      );
  });
  return { documentLinkProvider: {} };
};
