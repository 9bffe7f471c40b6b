import { urlOfPath } from '../../../host/files/urls';
import type { CallNode, CallTree } from './call-tree';
import { PROFILE_VERSION, type Profile, type StoredProfile } from './profile';

/** The format has no place for a note, so it is the name of the node that holds all others. */
const NOTE = '(instruction times are estimates)';

function* depthFirst(root: CallNode): Generator<CallNode> {
  for (let waiting = [root], node; (node = waiting.pop());) {
    yield node;
    for (const child of [...node.children.values()].reverse()) waiting.push(child);
  }
}

function callFrame(functionName: string, source?: { file: string; line: number }) {
  const url = source ? urlOfPath(source.file) : '';
  return { functionName, scriptId: '0', url, lineNumber: (source?.line ?? 0) - 1, columnNumber: source ? 0 : -1 };
}

/**
 * V8's format. Hit counts are states, and times are those at the profile's mean clock rate. The order of the samples is
 * that of the tree, not of time.
 */
export function formatCpuProfile(profile: Profile, { root, nodes }: CallTree): string {
  const ids = new Map(nodes.map((node, index) => [node, index + 2]));
  const busy = [...depthFirst(root)].filter(({ self }) => self > 0);
  const microseconds = 1e6 * profile.seconds;
  const tlcs900: StoredProfile = { version: PROFILE_VERSION, ...profile };
  return JSON.stringify({
    nodes: [
      { id: 1, callFrame: callFrame(root.site.name), hitCount: 0, children: [ids.get(root)] },
      ...nodes.map((node) => ({
        id: ids.get(node),
        callFrame: node === root ? callFrame(NOTE) : callFrame(node.site.name, node.site.source),
        hitCount: node.self,
        children: [...node.children.values()].map((child) => ids.get(child)),
      })),
    ],
    startTime: 0,
    endTime: microseconds,
    // Viewers differ on whether a delta belongs to the sample before it or after it, so each node has one at both ends.
    samples: busy.flatMap((node) => [ids.get(node), ids.get(node)]),
    timeDeltas: busy.flatMap(({ self }) => [0, (microseconds * self) / profile.states]),
    tlcs900,
  });
}
