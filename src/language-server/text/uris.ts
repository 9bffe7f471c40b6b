import { URI } from 'vscode-uri';
import type { PathRules } from '../../../base/files';

/** A text that has no file, such as a new one, gets a path in a folder of its own, which no disk has. */
const UNSAVED_FOLDER = '/.tlcs900-unsaved';

/** `URI.fsPath` follows the host's rules; this follows the ones given, so that tests can be Windows. */
export function pathOfUri(uri: string, rules: PathRules): string {
  const { scheme, authority, path } = URI.parse(uri);
  if (scheme !== 'file') return rules.resolve(UNSAVED_FOLDER, encodeURIComponent(uri), rules.basename(path));
  if (rules.sep === '/') return rules.resolve(path);
  return rules.resolve(authority ? `//${authority}${path}` : path.replace(/^\/(?=[a-z]:)/i, ''));
}

export function uriOfPath(path: string, rules: PathRules): string {
  return URI.file(path.replaceAll(rules.sep, '/')).toString();
}
