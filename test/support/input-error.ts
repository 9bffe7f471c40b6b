import { InputError } from '../../base/diagnostics';

/** The refusal as the user sees it; undefined if there is none. Any other failure is thrown on. */
export function refusalOf(step: () => unknown): string | undefined {
  try {
    step();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.format();
    throw error;
  }
}
