import type { Readable } from 'node:stream';

/** Gives a function for the end of what a process has written, to say why it has failed. */
export function tailOf(stream: Readable, maxCharacters: number): () => string {
  let tail = '';
  stream.on('data', (data) => (tail = (tail + String(data)).slice(-maxCharacters)));
  return () => tail;
}
