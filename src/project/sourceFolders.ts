import path from 'node:path';
import type { CommonConfig } from '../config/attributes';
import { filterAsync } from '../util/async';
import { isFolder, isInside } from '../util/files';
import { projectAt } from './build/buildFiles';
import type { ProjectBuild } from './build/builds';
import { sourceRootsOf } from './build/model';

/** The project's folder, then the `sourcePaths`. */
export async function sourceFoldersOf(config: CommonConfig): Promise<[string, ...string[]]> {
  const cwd = path.resolve(config.cwd ?? '.');
  const project = path.join(cwd, config.projectName ?? '');
  return [(await isFolder(project)) ? project : cwd, ...config.sourcePaths.map((folder) => path.resolve(cwd, folder))];
}

/** Where a program's sources are: the roots that its build names, then the folders, then the modules beside them. */
export async function sourcesOf(
  config: CommonConfig,
  build?: ProjectBuild,
): Promise<{ folders: string[]; isProject: boolean }> {
  const given = await sourceFoldersOf(config);
  const project = build?.builder.project ?? (await projectAt(given[0]));
  if (!project) return { folders: given, isProject: false };
  const roots = build ? await filterAsync(sourceRootsOf(build.model, project.module), isFolder) : [];
  const siblings = build || isInside(given[0], project.root) ? [] : [project.root];
  return { folders: [...roots, ...given, ...siblings], isProject: true };
}
