// What npm runs before `npm pack`, and on an install from git: a build with nothing left over from earlier ones.
import { npm, runOrFail } from './support/processes';

export async function main(): Promise<number> {
  await runOrFail(npm('run', 'build', '--', '--env', 'clean'));
  return 0;
}
