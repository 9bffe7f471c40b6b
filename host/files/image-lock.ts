import { closeSync, constants, openSync } from 'node:fs';
import { createServer } from 'node:net';

// These locks are the system's own and have no file, so they end with their process, however that ends.

export type Unlock = () => void;

/** `open` takes it on macOS and the BSDs, but Node has no name for it. */
const O_EXLOCK = 0x20;
/** A socket's whole name has about 100 bytes. */
const MAX_NAME_CHARACTERS = 80;
const PIPE_PREFIXES: Partial<Record<NodeJS.Platform, string>> = { linux: '\0', win32: '\\\\.\\pipe\\' };

const NOTHING_TO_UNLOCK: Unlock = () => {};

/** Only one process at a time can listen on a name. Node binds it at once, and gives the reason for a failure later. */
function claimName(name: string): Unlock | undefined {
  const server = createServer((socket) => socket.destroy()).on('error', () => {});
  server.listen({ path: name, exclusive: true }).unref();
  return server.listening ? () => void server.close() : undefined;
}

function lockByName(prefix: string, identity: string): Unlock | undefined {
  const unlock = claimName(`${prefix}tlcs900-image-${identity.replace(/\W/g, '-').slice(-MAX_NAME_CHARACTERS)}`);
  if (unlock) return unlock;
  // If a name that nobody has is refused too, this system lets us listen on none.
  const trial = claimName(`${prefix}tlcs900-${crypto.randomUUID()}`);
  trial?.();
  return trial ? undefined : NOTHING_TO_UNLOCK;
}

function lockByOpening(file: string): Unlock | undefined {
  try {
    const descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK | O_EXLOCK);
    return () => closeSync(descriptor);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EAGAIN' ? undefined : NOTHING_TO_UNLOCK;
  }
}

/** A restart builds the new machine before it ends the old one, so they share a lock. */
const held = new Map<string, { users: number; readonly unlock: Unlock }>();

/** Keeps other emulators from writing to a file, under any of its names. Undefined if one has it already. */
export function lockImage(file: string, identity: string): Unlock | undefined {
  if (!held.has(identity)) {
    const prefix = PIPE_PREFIXES[process.platform];
    const unlock = prefix === undefined ? lockByOpening(file) : lockByName(prefix, identity);
    if (!unlock) return undefined;
    held.set(identity, { users: 0, unlock });
  }
  const lock = held.get(identity)!;
  lock.users++;
  return () => {
    if (--lock.users > 0) return;
    held.delete(identity);
    lock.unlock();
  };
}
