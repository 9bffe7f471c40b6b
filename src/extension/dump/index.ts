import * as vscode from 'vscode';
import { TLCS900 } from '../common/names';
import { Listings } from './listing';
import { saveFlash } from './save-flash';
import { registerTrace } from './trace';

export function registerDumpCommands(context: vscode.ExtensionContext): void {
  const listings = new Listings(context);
  const commands = {
    openListing: (clicked: unknown) => listings.open(clicked),
    nameAddress: () => listings.name(),
    markAsCode: () => listings.markAsCode(),
    markAsData: () => listings.markAsData(),
    saveFlash,
  };
  for (const [name, run] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(`${TLCS900}.${name}`, run));
  }
  registerTrace(context);
}
