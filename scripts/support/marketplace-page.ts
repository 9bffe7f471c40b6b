const REPOSITORY_ONLY = /<!-- repository only -->[^]*?<!-- end -->\n*/g;
const TABLE_OF_PICTURES = /^\| !\[.*\n(\|.*\n)*\n?/gm;
const RELATIVE_PICTURE = /!\[[^\]]*\]\((?!https:)[^)]*\)\n{0,2}/g;
const RELATIVE_LINK = /\[([^\]]*)\]\((?!https?:|#)[^)]*\)/g;

/**
 * The README for the Marketplace and the Extensions view. They follow no relative path, and today's VS Code shows no
 * embedded picture. With the address of a repository, vsce points pictures and links there. Without one, they must go.
 */
export function marketplacePage(readme: string, isHosted: boolean): string {
  const text = readme.replace(REPOSITORY_ONLY, '');
  if (isHosted) return text;
  return text.replace(TABLE_OF_PICTURES, '').replace(RELATIVE_PICTURE, '').replace(RELATIVE_LINK, '$1');
}
