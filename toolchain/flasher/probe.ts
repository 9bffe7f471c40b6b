import { BOOT_ROM_END, BOOT_ROM_START } from '../../chip/memory-map';
import { loaderJob, type ConnectionOptions } from './job';
import type { Task, Transport } from './link/transport';
import type { LoaderClient } from './loader/client';
import { RemoteMemory } from './loader/memory';
import { writeSfrs } from './loader/script';
import { readVerified } from './loader/verified-read';
import { findingsOf, type Findings } from './probe/findings';
import { loadRoutines } from './probe/routines';
import { measureTimes } from './probe/times';
import { measureVectors } from './probe/vectors';

function* readBootRom(client: LoaderClient): Task<number[] | undefined> {
  // A loader that an earlier job left running may have hidden it.
  if (!client.greeting) yield* client.script('Show the boot ROM', writeSfrs(client.chip, { BROMCR: 0x05 }));
  const range = { address: BOOT_ROM_START, length: BOOT_ROM_END - BOOT_ROM_START };
  const { bytes } = yield* readVerified(new RemoteMemory(client), range);
  return bytes.some((byte) => byte !== bytes[0]) ? [...bytes] : undefined;
}

/** Measures the chip. It writes no flash, and drives no pin but the link's. Throws `DownloadError`. */
export function probe(transport: Transport, options: ConnectionOptions = {}): Task<Findings> {
  return loaderJob(transport, options, ['rom', 'probe', 'vectors', 'times'], function* (client): Task<
    [string, Findings]
  > {
    const { wire } = client;
    wire.step('rom');
    const bytes = yield* readBootRom(client);
    wire.step('probe');
    yield* loadRoutines(client);
    wire.step('vectors');
    const vectors = yield* measureVectors(client);
    wire.step('times');
    const findings = findingsOf(vectors, yield* measureTimes(client), { ...client.greeting, bytes });
    return [`Measured ${findings.corrections.measured.length} facts`, findings];
  });
}
