// A draft is a file that grows under a hidden name until it is whole. The name tells which process writes it.
import { createHash, randomUUID } from 'node:crypto';
import { readlinkSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { removeFile } from './disk';
import { nodeFiles } from './node-files';

const DRAFT_NAME = /^\.tlcs900-([\da-f]{8})-(\d+)-[\da-f]{8}\.tmp$/;
/** For a draft from another computer, whose processes we cannot see. */
const MAX_AGE_MS = 7 * 24 * 3600_000;

const sweptFolders = new Set<string>();

function processNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return process.platform;
  }
}

/** Equal where a process ID means the same. WSL and containers can share a folder and a host name with their host. */
const systemId = () => createHash('sha256').update(`${hostname()} ${processNamespace()}`).digest('hex').slice(0, 8);

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

function removeAbandoned(folder: string): void {
  for (const name of nodeFiles.listFolder(folder)) {
    const [, system, pid] = DRAFT_NAME.exec(name) ?? [];
    if (!system) continue;
    const file = path.join(folder, name);
    try {
      if (system === systemId() ? !isRunning(Number(pid)) : Date.now() - statSync(file).mtimeMs > MAX_AGE_MS)
        removeFile(file);
    } catch {
      // It may be another user's.
    }
  }
}

/** A new name beside `target`. The first call for a folder removes the drafts that killed processes have left there. */
export function draftFor(target: string): string {
  const folder = path.dirname(path.resolve(target));
  if (!sweptFolders.has(folder)) removeAbandoned(folder);
  sweptFolders.add(folder);
  return path.join(folder, `.tlcs900-${systemId()}-${process.pid}-${randomUUID().slice(0, 8)}.tmp`);
}
