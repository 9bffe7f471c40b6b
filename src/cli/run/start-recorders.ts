import type { Opened } from '../../../adapter/simulation/session/firmware';
import type { Session } from '../../../adapter/simulation/session/session';
import { InputError } from '../../../base/diagnostics';
import { StreamedFile } from '../../../host/files/streamed-file';
import { refuseSameName, refuseSourceName, refuseToOverwrite } from '../common/output';
import type { RunCommandOptions } from './command';
import { RECORDERS } from './recorders';
import type { Recorder } from './recorders/recorder';

/** Commander keeps `--save-state` as `saveState`. */
const keyOf = (name: string) => name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

function choicesFor({ name, choices = [] }: Recorder, options: RunCommandOptions): (string | undefined)[] {
  return choices.map((choice) => {
    const text = options[keyOf(choice.name)];
    if (typeof text !== 'string') return undefined;
    if (options[keyOf(name)] === undefined) throw new InputError(`--${choice.name} needs --${name}`);
    return text;
  });
}

/** Opens the files first, so that a bad name does not cost a run. Gives what completes each. */
export async function startRecorders(
  session: Session,
  options: RunCommandOptions,
  opened: Opened,
): Promise<(() => void)[]> {
  const { file: program, lines, project, dump, symbolFile } = session.firmware;
  const inputs = [program, ...lines.files, project?.file, options.inputs, dump?.file, ...session.machine.board.files];
  const names = RECORDERS.map(({ name }) => options[keyOf(name)] as string | undefined);
  refuseSameName(names);
  const finishers = [];
  for (const [index, recorder] of RECORDERS.entries()) {
    const name = names[index];
    const choices = choicesFor(recorder, options);
    if (name === undefined) continue;
    refuseToOverwrite(recorder.addsToFile ? inputs : [...inputs, options.symbols, symbolFile], name);
    refuseSourceName(name);
    const file = new StreamedFile(name);
    const finish = await recorder.start(session, file, choices, opened);
    finishers.push(() => {
      finish();
      file.commit();
    });
  }
  return finishers;
}
