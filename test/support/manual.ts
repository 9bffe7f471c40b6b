import { readdirSync, readFileSync } from 'node:fs';

const markdownIn = (folder: string) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);

export const PAGES = ['.', 'docs', 'examples'].flatMap(markdownIn);

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

/** The fenced blocks of one language in a page, in order. */
export function blocksIn(page: string, language: string): string[] {
  const blocks = [...readFileSync(page, 'utf8').matchAll(FENCED)];
  return blocks.filter(([, fence]) => fence === language).map(([, , text]) => text);
}

export function allBlocks(...languages: string[]) {
  return PAGES.flatMap((page) =>
    languages.flatMap((language) => blocksIn(page, language).map((text) => ({ page, text }))),
  );
}

export function proseOf(page: string): string {
  return readFileSync(page, 'utf8').replace(FENCED, '');
}
