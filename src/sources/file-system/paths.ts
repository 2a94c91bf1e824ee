import { resolve, sep } from 'node:path';

/** Of a path that is not local. One letter would be a Windows drive. */
export function schemeOf(path: string): string | undefined {
  return /^([a-z][a-z\d+.-]+):\/\//i.exec(path)?.[1].toLowerCase();
}

/** A path as the user wrote it, in the form that file systems take. As in Spark, `%20` in a `file:` path stays as it is. */
export function absolutePath(path: string): string {
  const local = path.replace(/^file:(?:\/\/(?:localhost)?(?=\/))?/i, '');
  return schemeOf(local) ? local.replace(/\/+$/, '') : resolve(local).replaceAll(sep, '/');
}

export function childPath(folder: string, name: string): string {
  if (name === '') return folder;
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

export function parentPath(path: string): string {
  return path.slice(0, Math.max(1, path.lastIndexOf('/')));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Whether the path is the folder, or lies at any depth in it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith('/') ? folder : `${folder}/`);
}
