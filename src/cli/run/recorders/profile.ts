import type { Recorder } from './recorder';

export const profile: Recorder = {
  name: 'profile',
  description: 'count the states of each line and routine, and write them as a .cpuprofile file',
  async start(session, file) {
    const { Profiler } = await import('../../../../adapter/simulation/profile/profiler');
    const { formatCpuProfile } = await import('../../../../adapter/simulation/profile/cpu-profile');
    const { formatSummary } = await import('../../../../adapter/simulation/profile/format-summary');
    const profiler = new Profiler(session);
    return () => {
      const { profile, tree } = profiler.stop();
      file.write(Buffer.from(formatCpuProfile(profile, tree)));
      process.stderr.write(formatSummary(profile));
    };
  },
};
