import { onPort } from '../../../host/flashing/flash-device';
import { sinkFor } from '../../../host/flashing/flash-files';
import { addFindings, correctionsAt, projectFileFor } from '../../../host/flashing/project-corrections';
import { probe } from '../../../toolchain/flasher/probe';
import { describeFindings } from '../../../toolchain/flasher/probe/findings';
import { writeOutput } from '../common/output';
import { shownPath } from '../common/report';
import type { ProbeOptions } from './command';
import { ask, connectionOf } from './connection';
import { Display } from './display';

export async function runProbe(options: ProbeOptions): Promise<void> {
  const { json = false, yes = false, verbose = false } = options;
  const connection = { ...connectionOf(options, new Display(verbose, true)), corrections: correctionsAt('.') };
  const rom = options.bootRom === undefined ? undefined : sinkFor(options.bootRom);
  const findings = await onPort(connection, (transport) => probe(transport, connection));
  await writeOutput([`${json ? JSON.stringify(findings) : describeFindings(findings).join('\n')}\n`]);
  if (rom && findings.bootRom.bytes) {
    rom.write(Uint8Array.from(findings.bootRom.bytes));
    console.error('%s', `Saved the boot ROM in ${rom.commit()}.`);
  }

  const file = projectFileFor('.');
  const mayAsk = process.stdin.isTTY && !json;
  if (yes || (mayAsk && (await ask(`Add these corrections to ${shownPath(file)}?`, connection.signal)))) {
    console.error('%s', addFindings(file, findings));
  } else if (!json && !mayAsk) {
    console.error('%s', `With --yes, these corrections are added to ${shownPath(file)}.`);
  }
}
