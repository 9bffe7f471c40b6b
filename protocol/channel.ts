import * as z from 'zod';

/** A kind of live view of the machine. Its `messages.ts` declares it, for the page, the extension and the adapter. */
export interface Channel<Message = unknown> {
  /** Names the folder in webviews/, the view type, and the adapter's requests. */
  readonly name: string;
  /** What the page may ask for. */
  readonly messages: z.ZodType<Message>;
}

/** The only commands that a page can run. */
const PAGE_COMMANDS = ['tlcs900.start', 'tlcs900.showBoard'] as const;

const MAX_TEXT = 2 ** 26;

export const pageMessageSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('ready') }),
  /** The page has begun to draw an update, and another may come. */
  z.strictObject({ type: z.literal('next') }),
  z.strictObject({ type: z.literal('ask'), id: z.int(), message: z.unknown() }),
  z.strictObject({
    type: z.literal('save'),
    name: z.string().regex(/^[\w-]+\.\w+$/),
    base64: z.base64().max(MAX_TEXT),
  }),
  /** What the page is to start with when it is next opened. */
  z.strictObject({ type: z.literal('settings'), json: z.string().max(2 ** 20) }),
  z.strictObject({ type: z.literal('copy'), text: z.string().max(MAX_TEXT) }),
  z.strictObject({ type: z.literal('command'), name: z.enum(PAGE_COMMANDS) }),
]);

export type PageMessage = z.output<typeof pageMessageSchema>;

export interface Update<Frame> {
  readonly frame: Frame;
  /** The first from a new publisher, which knows nothing of what the page has shown or asked before. */
  readonly first: boolean;
  readonly running: boolean;
}

export type HostMessage<Frame = unknown> =
  /** After the program's end, a publisher may go on answering from what it has. */
  | { readonly type: 'session'; readonly live: boolean; readonly answers: boolean }
  | ({ readonly type: 'update' } & Update<Frame>)
  | { readonly type: 'answer'; readonly id: number; readonly result?: unknown; readonly error?: string };

/** A data breakpoint that was set in a panel. */
export interface Watchpoint {
  /** Says what it does, and is its identity. */
  readonly label: string;
  readonly pixel?: { readonly x: number; readonly y: number };
  readonly register?: string;
}

export const unwatchSchema = z.strictObject({ kind: z.literal('unwatch'), label: z.string() });

/**
 * The body of the event `tlcs900.watchpoint`. An extension cannot add a data breakpoint to VS Code's list, so it adds or
 * removes a function breakpoint of this name, which the adapter understands.
 */
export interface WatchpointEvent {
  readonly name: string;
  readonly isSet: boolean;
}
