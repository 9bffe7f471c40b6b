import type { ClientCapabilities, Connection, ServerCapabilities } from 'vscode-languageserver';
import type { CWorkspace } from '../c/c-workspace';
import type { ClientForms } from '../text/client-forms';
import type { OpenTexts } from '../text/open-texts';
import type { Workspace } from '../workspace/workspace';
import type { AnalyserLink } from './analyser-link';
import type { Builds } from './builds';
import type { ServerSettings } from './settings';

export interface Context {
  readonly connection: Connection;
  readonly client: ClientCapabilities;
  readonly forms: ClientForms;
  readonly texts: OpenTexts;
  readonly workspace: Workspace;
  readonly c: CWorkspace;
  readonly builds: Builds;
  /** Replaced when the user changes them. */
  settings: ServerSettings;
}

/** Registers its handlers and returns the capabilities that they serve, so that the two cannot drift apart. */
export type Feature = (context: Context) => ServerCapabilities;

export interface QuickContext {
  readonly connection: Connection;
  readonly texts: OpenTexts;
  readonly analyser: AnalyserLink;
  readonly forms: ClientForms;
}

/** A feature outside the analyser's thread, which answers while that builds. */
export type QuickFeature = (context: QuickContext) => ServerCapabilities;
