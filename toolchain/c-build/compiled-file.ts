import type { CompileResult, Piece } from '../c/compile';

/** A C file as assembly, in pieces that can be left out. It is plain JSON, for the cache and the prebuilt library. */
export interface CompiledFile extends CompileResult {
  readonly path: string;
}

/** The names in the `public` or `extern` lines of assembly that a person wrote. */
export function namesDeclared(directive: 'public' | 'extern', lines: readonly string[]): string[] {
  const declaration = new RegExp(`^\\s*${directive}\\s+([^;]+)`, 'i');
  const operands = lines.flatMap((line) => declaration.exec(line)?.[1].split(',') ?? []);
  return operands.map((operand) => operand.trim().replace(/^(small|medium|large)\s+/i, ''));
}

export function linesOfPiece(lines: readonly string[], { firstLine, endLine }: Piece): string[] {
  return lines.slice(firstLine - 1, endLine - 1);
}

/** The names by which other files can reach a piece. */
export function publicNames(lines: readonly string[], piece: Piece): string[] {
  if (piece.kind === 'assembly') return namesDeclared('public', linesOfPiece(lines, piece));
  return piece.binding === 'local' ? [] : [piece.symbol];
}
