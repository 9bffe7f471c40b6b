import * as link from './link';

/** The command's bundle has host/load-c-link.ts in place of this file, which reads the compiler only when asked. */
export function loadCLink(): typeof link {
  return link;
}
