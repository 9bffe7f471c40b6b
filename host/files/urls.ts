import { fileURLToPath, pathToFileURL } from 'node:url';

export const pathOfUrl = (url: string | URL): string => fileURLToPath(url);
export const urlOfPath = (path: string): string => pathToFileURL(path).href;
