import { expect, it, onTestFinished, vi } from 'vitest';
import { remotePortsNotice } from '../../host/flashing/remote-ports';

it.each([
  [{ WSL_DISTRO_NAME: 'Debian' }, undefined, /ports of WSL, not those of Windows.*usbipd/],
  [{ SSH_CONNECTION: 'set' }, undefined, /ports of the computer that SSH is connected to/],
  [{}, 'dev-container', /ports of the container/],
  [{}, undefined, /^$/],
  [{}, 'constructor', /^$/],
])('with %j and the remote %s, the list of ports says %s', (variables, remoteName, notice) => {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of ['WSL_DISTRO_NAME', 'SSH_CONNECTION']) vi.stubEnv(name, variables[name]);
  expect(remotePortsNotice(remoteName).join()).toMatch(notice);
});
