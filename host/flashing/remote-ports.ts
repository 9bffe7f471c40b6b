const ADVICE = 'For a board on your own computer, open the folder there';

/** By VS Code's names for the places that an extension can run in. */
const PLACES: Partial<Record<string, string>> = {
  wsl: `WSL, not those of Windows. ${ADVICE}, or attach its adapter to WSL with usbipd.`,
  'ssh-remote': `the computer that SSH is connected to. ${ADVICE}.`,
  tunnel: `the computer at the other end of the tunnel. ${ADVICE}.`,
  codespaces: `the codespace. ${ADVICE}.`,
  'dev-container': `the container. ${ADVICE}, or pass its device to the container.`,
  'attached-container': `the container. ${ADVICE}, or pass its device to the container.`,
};

function placeOf({ WSL_DISTRO_NAME, SSH_CONNECTION }: NodeJS.ProcessEnv): string {
  if (WSL_DISTRO_NAME) return 'wsl';
  return SSH_CONNECTION ? 'ssh-remote' : '';
}

/** A notice, if the flasher does not run on the computer that the user sits at. */
export function remotePortsNotice(remoteName = placeOf(process.env)): string[] {
  return Object.hasOwn(PLACES, remoteName) ? [`The flasher sees the ports of ${PLACES[remoteName]}`] : [];
}
