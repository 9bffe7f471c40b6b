import { randomBytes } from 'node:crypto';

/**
 * A whole page, which has no text but ours. `read` gives a file of dist/webviews/. The page fetches nothing: in the
 * browser workbench, webviews that load at the same moment lose each other's requests, and stay blank.
 */
export function pageHtml(name: string, read: (file: string) => Buffer, settingsJson = '{}'): string {
  const nonce = randomBytes(18).toString('base64');
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; font-src data:; base-uri 'none'; form-action 'none'`;
  const urlOf = (file: string, type: string) =>
    `data:text/${type};charset=utf-8;base64,${read(file).toString('base64')}`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link nonce="${nonce}" rel="stylesheet" href="${urlOf('codicon.css', 'css')}">
    <link nonce="${nonce}" rel="stylesheet" href="${urlOf(`${name}.css`, 'css')}">
    <script nonce="${nonce}" src="${urlOf(`${name}.js`, 'javascript')}" defer></script>
  </head>
  <body data-panel="${name}" data-settings="${encodeURIComponent(settingsJson)}"></body>
</html>`;
}
