/** The language id, debug type, task type and settings section. */
export const TLCS900 = 'tlcs900';

export const SOURCE_ENDINGS = ['asm', 'inc', 's'];

/** Globs heed case on Linux, and sources from DOS are named in capitals. */
export function globOf(endings: readonly string[]): string {
  return `**/*.{${endings.flatMap((ending) => [ending, ending.toUpperCase()]).join(',')}}`;
}
