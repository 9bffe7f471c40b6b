import { InputError } from '../../../base/diagnostics';
import { PROFILE_VERSION, type FileProfile, type Profile, type StoredProfile } from './profile';

const isFileProfile = (value: Partial<FileProfile> | null) =>
  typeof value?.file === 'string' &&
  Array.isArray(value.lines) &&
  (value.lines as (Record<string, unknown> | null)[]).every(
    (cost) =>
      ['line', 'self', 'total', 'runs'].every((key) => typeof cost?.[key] === 'number') && Number(cost!.line) >= 1,
  );

/** Our part of a `.cpuprofile` file, as far as the margin needs it. Throws `InputError`. */
export function storedProfileIn(text: string): Pick<Profile, 'states' | 'files'> {
  let stored: Partial<StoredProfile> | undefined;
  try {
    stored = (JSON.parse(text) as { tlcs900?: StoredProfile }).tlcs900;
  } catch {
    throw new InputError('This is not a .cpuprofile file.');
  }
  const { version, states, files } = stored ?? {};
  if (version === undefined) throw new InputError('This profile was not made by tlcs900, so it has no states by line.');
  if (version > PROFILE_VERSION) throw new InputError(`This profile has version ${version}: it needs a newer tlcs900.`);
  if (typeof states !== 'number' || !Array.isArray(files) || !files.every(isFileProfile)) {
    throw new InputError('This profile is damaged.');
  }
  return { states, files };
}
