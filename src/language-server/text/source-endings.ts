/** Of the files that are searched for include lines, and so of those that a client should watch. */
export const SEARCHED_ENDINGS = ['asm', 'inc', 's', 'src', 'app', 'h', 'mac'];
