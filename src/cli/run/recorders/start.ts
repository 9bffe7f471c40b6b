import path from 'node:path';
import type { Session } from '../../../../adapter/engine/session';
import { StreamedFile } from '../../../../adapter/host/streamed-file';
import { InputError } from '../../../../toolchain/diagnostics';
import { refuseToOverwrite } from '../../output';
import type { RunOptions } from '../../run';
import { RECORDERS } from '.';
import type { Recorder } from './recorder';

function choiceFor({ name, choice }: Recorder, options: RunOptions): string | undefined {
  const text = choice && options[choice.name];
  if (!choice || typeof text !== 'string') return undefined;
  if (options[name] === undefined) throw new InputError(`--${choice.name} needs --${name}`);
  return text;
}

/** Opens the files first, so that a bad name does not cost a run. Gives what completes each. */
export async function startRecorders(session: Session, options: RunOptions): Promise<(() => void)[]> {
  const { file: program, lines, project } = session.firmware;
  const inputs = [program, ...lines.files, project?.file, options.inputs, options.symbols];
  const taken = new Set<string>();
  const finishers = [];
  for (const recorder of RECORDERS) {
    const name = options[recorder.name];
    const choice = choiceFor(recorder, options);
    if (typeof name !== 'string') continue;
    refuseToOverwrite(inputs, name);
    if (taken.has(path.resolve(name))) throw new InputError('two outputs have this name', { file: name });
    taken.add(path.resolve(name));
    const file = new StreamedFile(name);
    const finish = await recorder.start(session, file, choice);
    finishers.push(() => {
      finish();
      file.commit();
    });
  }
  return finishers;
}
