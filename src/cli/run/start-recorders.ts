import type { Session } from '../../../adapter/simulation/session/session';
import { InputError } from '../../../base/diagnostics';
import { StreamedFile } from '../../../host/files/streamed-file';
import { refuseSameName, refuseSourceName, refuseToOverwrite } from '../common/output';
import type { RunCommandOptions } from './command';
import { RECORDERS } from './recorders';
import type { Recorder } from './recorders/recorder';

function choiceFor({ name, choice }: Recorder, options: RunCommandOptions): string | undefined {
  const text = choice && options[choice.name];
  if (!choice || typeof text !== 'string') return undefined;
  if (options[name] === undefined) throw new InputError(`--${choice.name} needs --${name}`);
  return text;
}

/** Opens the files first, so that a bad name does not cost a run. Gives what completes each. */
export async function startRecorders(session: Session, options: RunCommandOptions): Promise<(() => void)[]> {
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
