// Loaded into an adapter's process: answers each message with the memory that is in use after full collections.
import { setTimeout as sleep } from 'node:timers/promises';

process.on('message', async () => {
  // Array buffers and WebAssembly memories are released a little after their collection.
  for (let i = 0; i < 4; i++) await sleep(50, globalThis.gc());
  process.send(process.memoryUsage());
});
