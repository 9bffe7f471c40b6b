import { distance } from 'fastest-levenshtein';

const MAX_NAME_LENGTH = 100;
const MAX_EDITS = 3;
const LETTERS_PER_EDIT = 3;

const lettersOf = (word: string) => [...word].sort().join('');

const withoutRepeats = (word: string) => word.replace(/([a-z])\1+/g, '$1');

/** The likeliest slips count as less than one edit: a key that was struck twice, and two that changed places. */
function editsBetween(wrong: string, name: string): number {
  const edits = distance(wrong, name);
  if (edits === 1 && wrong.length > name.length && withoutRepeats(wrong) === withoutRepeats(name)) return 0.25;
  return edits === 2 && lettersOf(wrong) === lettersOf(name) ? 0.5 : edits;
}

function editsAllowedIn({ length }: string): number {
  return length < LETTERS_PER_EDIT ? length - 1 : Math.min(MAX_EDITS, Math.floor(length / LETTERS_PER_EDIT));
}

/** The names that `wrong` may be a misspelling of, nearest first. */
export function nearestNames(wrong: string, names: Iterable<string>, maxEdits = editsAllowedIn(wrong)): string[] {
  if (wrong.length > MAX_NAME_LENGTH) return [];
  const lowerCase = wrong.toLowerCase();
  const near = new Map<string, number>();
  for (const name of names) {
    if (name === wrong || Math.abs(name.length - wrong.length) > maxEdits) continue;
    const edits = editsBetween(lowerCase, name.toLowerCase());
    if (edits <= maxEdits) near.set(name, edits);
  }
  return [...near].sort(([, a], [, b]) => a - b).map(([name]) => name);
}

/** `; did you mean ...?` with the nearest of the names, or nothing when none is near. */
export function suggestion(wrong: string, names: Iterable<string>): string {
  const nearest = nearestNames(wrong, names).at(0);
  return nearest === undefined ? '' : `; did you mean '${nearest}'?`;
}
