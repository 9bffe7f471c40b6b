import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { copyTree } from '../../host/files/disk';
import { root } from './processes';

const readJson = <T>(name: string) => JSON.parse(readFileSync(join(root, name), 'utf8')) as T;

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly publisher: string;
  readonly files: readonly string[];
  readonly repository?: string;
}

export const manifest = readJson<Manifest>('package.json');

/** Parts of the native packages that serve only to compile or test them. */
const NOT_NEEDED = /^(src|libusb|libusb_config|test|tsc|build|node_modules)(\/|$)|\.(map|ts|gypi?)$/;

/** serialport and usb cannot be bundled. They go beside the bundles, with their prebuilt binaries for every platform. */
function copyNativePackages(dist: string): void {
  const { packages } = readJson<{ packages: Record<string, { dev?: boolean }> }>('package-lock.json');
  for (const [folder, { dev }] of Object.entries(packages)) {
    if (dev || folder === '' || folder.endsWith('/node-addon-api')) continue;
    const source = join(root, folder);
    const keepsSource = folder.endsWith('/debug');
    const filter = (path: string) => {
      const inside = relative(source, path).replaceAll(sep, '/');
      return (keepsSource && inside.startsWith('src')) || !NOT_NEEDED.test(inside);
    };
    copyTree(source, join(dist, folder), filter);
  }
}

/** Lays the extension out in `folder` as it ships. Bundles already in `folder` are kept; else those of dist/ are used. */
export function stageExtension(folder: string, changes: Partial<Manifest> = {}): void {
  for (const name of [...manifest.files, 'README.md', 'LICENSE']) {
    if (!existsSync(join(folder, name))) {
      copyTree(join(root, name), join(folder, name));
    }
  }
  copyNativePackages(join(folder, 'dist'));
  const shipped = { ...manifest, ...changes, files: undefined, scripts: undefined, devDependencies: undefined };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(shipped, null, 2));
}
