// `npm run screenshots`: the pictures in docs/screenshots/, and each panel in each theme in test-results/.
import { join } from 'node:path';
import { root } from './support/processes';
import { main as testEditor } from './test-editor';

export function main(args: string[]): Promise<number> {
  return testEditor([...args, join(root, 'test/editor/screenshots.ts')]);
}
