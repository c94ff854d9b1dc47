export const DEBUG_TYPE = 'jvm';
/** Of the language model tools' names. */
export const TOOL_PREFIX = 'jvmDebug_';
export const IN_SESSION = `debugType == ${DEBUG_TYPE}`;
/** The context key for a session that is a snapshot, or runs without debugging. */
export const NO_AGENT = 'jvmDebug.hasNoAgent';
export const DEBUGGING = `${IN_SESSION} && !${NO_AGENT}`;
export const STOPPED = `${DEBUGGING} && debugState == stopped`;

export interface Command {
  readonly title: string;
  readonly icon?: string;
  /** When the command palette offers it. */
  readonly palette: string;
  /** When each menu offers it. */
  readonly menus?: Readonly<Record<string, string>>;
  /** In a view's menus, it is a button and not an entry. */
  readonly isButton?: boolean;
  /** A row's button is an entry of its menu too. */
  readonly isAlsoEntry?: boolean;
}

/** What one feature adds to the manifest. Command names are without `jvmDebug.`, and views go beside the debug views. */
export interface Contribution {
  readonly commands?: Readonly<Record<string, Command>>;
  readonly keybindings?: readonly object[];
  readonly customEditors?: readonly object[];
  readonly snippets?: readonly object[];
  readonly debuggers?: readonly object[];
  readonly terminalProfiles?: readonly object[];
  readonly views?: readonly object[];
  readonly viewsWelcome?: readonly object[];
  readonly languages?: readonly object[];
  readonly grammars?: readonly object[];
  readonly walkthroughs?: readonly object[];
  readonly languageModelTools?: readonly object[];
}

/** A button in the title or the rows of a view or an editor. */
export function button(title: string, icon: string, palette: string, menus: Command['menus']): Command {
  return { title, icon: `$(${icon})`, palette, menus, isButton: true };
}

export function snippet(label: string, description: string, body: object): object {
  return { label: `JVM: ${label}`, description, body: { type: DEBUG_TYPE, request: 'launch', name: label, ...body } };
}
