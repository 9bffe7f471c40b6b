import type { Recorder } from './recorder';

export const savedState: Recorder = {
  name: 'save-state',
  description: 'write the machine at the end as a saved state, which run and the debugger open',
  async start(_session, file, _choices, opened) {
    const { saveState } = await import('../../../../adapter/simulation/saved-state/saved-state');
    return () => file.write(saveState(opened));
  },
};
