import type { Position } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { DIRECTIVES, type DirectiveDoc } from '../../../toolchain/assembler/syntax/directive-list';
import { splitLine, splitOperands } from '../../../toolchain/assembler/syntax/split-line';
import type { TextSpan } from '../../../toolchain/expressions/characters';
import type { Dialect } from '../../../toolchain/expressions/dialect';
import { markedPart, takesExpression } from './comment-syntax';

/** Where the cursor is in a line that is still being typed. */
export type Cursor =
  | { readonly in: 'comment' | 'comment word' | 'comment expression' | 'label' | 'mnemonic' }
  | {
      readonly in: 'operand';
      readonly mnemonic: string;
      /** The operands before the cursor's. */
      readonly written: readonly string[];
      /** The cursor's operand, up to the cursor. */
      readonly typed: string;
    };

/** `before` is the line up to the cursor. */
export function cursorAfter(before: string, dialect: Dialect): Cursor {
  const { label, mnemonic, rest, comment } = splitLine(before, dialect);
  const marked = markedPart(comment)?.text ?? '';
  if (/^@\w*$/.test(marked)) return { in: 'comment word' };
  if (takesExpression(marked) && !marked.includes(';')) return { in: 'comment expression' };
  if (comment) return { in: 'comment' };
  if (label?.end === before.length) return { in: 'label' };
  if (!mnemonic || mnemonic.end === before.length) return { in: 'mnemonic' };
  const written = splitOperands(rest).map(({ text }) => text);
  const typed = written.pop() ?? '';
  return { in: 'operand', mnemonic: mnemonic.text, written, typed };
}

const NAME_CHARACTER = /[\w.$?]/;

/** The name that touches an offset; empty where there is none. */
export function wordAround(text: string, offset: number): TextSpan {
  let start = Math.min(offset, text.length);
  let end = start;
  while (start > 0 && NAME_CHARACTER.test(text[start - 1])) start--;
  while (end < text.length && NAME_CHARACTER.test(text[end])) end++;
  return { text: text.slice(start, end), start, end };
}

/** The same with the prime of `F'`, or of a register in the previous bank. */
export function registerAround(text: string, offset: number): TextSpan {
  const word = wordAround(text, offset);
  return /['`]/.test(text[word.end] ?? '') ? { ...word, text: `${word.text}'`, end: word.end + 1 } : word;
}

export function lineAt(document: TextDocument | undefined, line: number): string {
  const text = document?.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } }) ?? '';
  return text.replace(/[\r\n]+$/, '');
}

export function textBefore(document: TextDocument | undefined, position: Position): string {
  return document?.getText({ start: { line: position.line, character: 0 }, end: position }) ?? '';
}

export function directiveNamed(word: string, dialect: Dialect): DirectiveDoc | undefined {
  return DIRECTIVES[dialect].find(({ name }) => name === word.toLowerCase().replace(/\s+/, ''));
}
