import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const REPOSITORY_ONLY = /<!-- repository only -->[^]*?<!-- end -->\n*/g;
const RELATIVE_PICTURE = /!\[([^\]]*)\]\((?!https:)([^)]*)\)/g;
const RELATIVE_LINK = /(?<!!)\[([^\]]*)\]\((?!https?:|#)([^)]*)\)/g;

/**
 * The README in `folder`, for the Marketplace and the Extensions view, which follow no relative path. With the address
 * of a repository, vsce points pictures and links there. Without one, pictures are embedded and links become text.
 */
export function marketplacePage(folder: string, isHosted: boolean): string {
  const text = readFileSync(join(folder, 'README.md'), 'utf8').replace(REPOSITORY_ONLY, '');
  if (isHosted) return text;
  const embedded = (file: string) =>
    `data:image/${extname(file).slice(1)};base64,${readFileSync(join(folder, file), 'base64')}`;
  return text
    .replace(RELATIVE_LINK, '$1')
    .replace(RELATIVE_PICTURE, (_, title: string, file: string) => `![${title}](${embedded(file)})`);
}
