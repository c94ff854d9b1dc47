import * as vscode from 'vscode';

type Variables = Partial<Record<string, string | null>> | undefined;

const PLATFORM = process.platform === 'win32' ? 'windows' : process.platform === 'darwin' ? 'osx' : 'linux';

/** A variable as an ordinary terminal has it. VS Code resolves the `${…}` in it, as it would there. */
export function usersVariable(name: string): string | undefined {
  const settings = vscode.workspace.getConfiguration('terminal.integrated');
  const profiles = settings.get<Partial<Record<string, { env?: Variables } | null>>>(`profiles.${PLATFORM}`);
  const profile = profiles?.[settings.get<string>(`defaultProfile.${PLATFORM}`) ?? ''];
  const places = [profile?.env, settings.get<Variables>(`env.${PLATFORM}`), process.env];
  // Null removes the variable.
  return places.map((each) => each?.[name]).find((value) => value !== undefined) ?? undefined;
}
