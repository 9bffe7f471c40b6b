import { PROJECT_FILE_NAME } from '../../../toolchain/build/project-schema';

/** Of the files that are searched for include lines. */
export const SEARCHED_ENDINGS = ['asm', 'inc', 's', 'src', 'app', 'h', 'mac'];

/** What the client is asked to watch. Globs heed case on Linux, and sources from DOS are named in capitals. */
export const WATCHED_GLOBS = [
  `**/*.{${[...SEARCHED_ENDINGS, 'lcf', 'c'].flatMap((ending) => [ending, ending.toUpperCase()]).join(',')}}`,
  `**/${PROJECT_FILE_NAME}`,
];
