import { codeBlock, paragraphs, plain } from '../../../base/markdown';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import type { TextSpan } from '../../../toolchain/expressions/characters';
import { COMMENT_DOCS, namesIn } from '../text/comment-syntax';
import { registerMarkdown } from './cpu';
import { sfrMarkdown } from './sfr';

/** For the word of an `@` comment, or one of the chip's names in it. `offset` counts from the `@`, as the span does. */
export function commentMarkdown(
  text: string,
  offset: number,
  chip: CorrectedChip,
): [TextSpan, string | undefined] | undefined {
  const [word] = /^@\w*/.exec(text)!;
  if (offset <= word.length) {
    const found = Object.entries(COMMENT_DOCS).find(([name]) => `@${name}` === word.toLowerCase())?.[1];
    return [
      { text: word, start: 0, end: word.length },
      found && paragraphs(codeBlock(`; ${found.syntax}`), plain(found.doc)),
    ];
  }
  const name = namesIn(text).find(({ start, end }) => start <= offset && offset <= end);
  if (!name) return undefined;
  const [owner] = name.text.split('.');
  const sfr = chip.sfrNamed(owner);
  return [name, registerMarkdown(owner) ?? (sfr && sfrMarkdown(sfr))];
}
