import * as z from 'zod';
import { formatCpuProfile } from '../../simulation/profile/cpu-profile';
import { formatSummary } from '../../simulation/profile/format-summary';
import { Profiler } from '../../simulation/profile/profiler';
import type { Adapter } from '../core/adapter';

/** The body of the `tlcs900.profile` event. When a profile ends, it has the text of a `.cpuprofile` file. */
export interface ProfileEvent {
  readonly running: boolean;
  readonly cpuProfile?: string;
}

export function serveProfile(adapter: Adapter): void {
  let profiler: Profiler | undefined;
  const announce = (body: ProfileEvent) => adapter.event('tlcs900.profile', body);

  const start = () => {
    if (profiler) throw new Error('the profiler is running already');
    adapter.refuseWhileGoingBack();
    profiler = new Profiler(adapter.session);
    announce({ running: true });
  };
  const stop = () => {
    if (!profiler) throw new Error('the profiler is not running');
    const { profile, tree } = profiler.stop();
    profiler = undefined;
    if (profile.states === 0) adapter.print('The profile is empty: the program has not run since it was started.\n');
    else adapter.print(`\n${formatSummary(profile)}`);
    const files = profile.files.map(({ file, lines }) => ({ file, lines: adapter.client.edits.moved(file, lines) }));
    const cpuProfile = profile.states === 0 ? undefined : formatCpuProfile({ ...profile, files }, tree);
    announce({ running: false, cpuProfile });
  };

  adapter.handle('tlcs900.startProfile', z.object({}), start);
  adapter.handle('tlcs900.stopProfile', z.object({}), stop);
  adapter.launched.on(({ args }) => args.profile && start());
  adapter.ended.on(() => profiler && stop());
}
