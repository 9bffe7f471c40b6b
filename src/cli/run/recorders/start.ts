import type { Session } from '../../../../adapter/engine/session';
import { StreamedFile } from '../../../../adapter/host/streamed-file';
import { InputError } from '../../../../toolchain/diagnostics';
import { refuseSameName, refuseSourceName, refuseToOverwrite } from '../../output';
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
  const names = RECORDERS.map(({ name }) => options[name] as string | undefined);
  refuseSameName(names);
  const finishers = [];
  for (const [index, recorder] of RECORDERS.entries()) {
    const name = names[index];
    const choice = choiceFor(recorder, options);
    if (name === undefined) continue;
    refuseToOverwrite(inputs, name);
    refuseSourceName(name);
    const file = new StreamedFile(name);
    const finish = await recorder.start(session, file, choice);
    finishers.push(() => {
      finish();
      file.commit();
    });
  }
  return finishers;
}
