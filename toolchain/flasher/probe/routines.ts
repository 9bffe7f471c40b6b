import { DOWNLOAD_START } from '../../../chip/boot';
import probe from '../../../firmware/probe/probe.generated.json';
import type { Task } from '../link/transport';
import type { LoaderClient, LoaderRequest } from '../loader/client';
import { correctedCode } from '../loader/connect';
import { RemoteMemory } from '../loader/memory';

/** The addresses of the labels in `probe.asm`. */
export const LABELS: Readonly<Record<string, number>> = probe.labels;

export function* loadRoutines(client: LoaderClient): Task {
  const ram = new RemoteMemory(client);
  const block = { address: DOWNLOAD_START, bytes: correctedCode(client, probe) };
  yield* ram.write([block], (done) => client.wire.progress(done, block.bytes.length));
  yield* ram.verify(block);
}

export function* callRoutine(
  client: LoaderClient,
  label: string,
  request: Omit<LoaderRequest, 'command' | 'address'>,
): Task<Uint8Array> {
  return (yield* client.ask({ ...request, command: 'call', address: LABELS[label] })).data;
}
