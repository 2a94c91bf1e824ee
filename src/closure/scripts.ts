// Which file a function comes from. The inspector gives only a script's number, and names scripts only to a debugger.
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, findSourceMap, SourceMap, type SourceMapPayload } from 'node:module';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compiledScripts } from './compile.js';
import { internalsOf, type Location, type ScriptName, scriptsOnStack, scriptsThatRan } from './inspector.js';

export interface Script {
  /** A path, or a name such as `node:util` or `[eval]`. Empty if it cannot be found out. */
  readonly file: string;
  /** Whether it is code that arrived in a parcel. */
  readonly isShipped?: boolean;
}

/** `src/` under test, and `build/` otherwise. */
const OWN_FOLDER = fileURLToPath(new URL('..', import.meta.url));
const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;

const scripts = new Map<string, Script>();
let entryPackage: string | undefined;

export const pathOf = (url: string): string => (url.startsWith('file:') ? fileURLToPath(url) : url);

export const isOwnFile = (file: string): boolean => file.startsWith(OWN_FOLDER);

export const loadedCommonJs = (): NodeJS.Dict<NodeJS.Module> => createRequire(import.meta.url).cache;

/** The folder of the installed package that the file is in. The program's own is none: loading it could run it again. */
export function packageOf(file: string): string | undefined {
  if (!file.includes(`${sep}node_modules${sep}`) || isOwnFile(file)) return undefined;
  entryPackage ??= PACKAGE_FOLDER.exec(entryFile())?.[0] ?? '';
  const folder = PACKAGE_FOLDER.exec(file)?.[0];
  return folder === entryPackage ? undefined : folder;
}

function entryFile(): string {
  try {
    return realpathSync(process.argv[1]);
  } catch {
    return '';
  }
}

/** Tries the cheap ways first. Each way tells of many scripts, so few functions need any. */
export function scriptOf(location: Location | undefined, source: string): Script {
  if (!location) return { file: '' };
  const { scriptId } = location;
  const ways = [
    noteShipped,
    () => noteNames(scriptsOnStack()),
    () => noteNames(scriptsThatRan()),
    noteCommonJsExports,
    () => scripts.set(scriptId, { file: commonJsFileWith(source) }),
  ];
  for (const way of ways) if (!scripts.has(scriptId)) way();
  return scripts.get(scriptId)!;
}

function note(scriptId: string | undefined, script: Script): void {
  if (scriptId !== undefined && !scripts.has(scriptId)) scripts.set(scriptId, script);
}

function noteNames(names: readonly ScriptName[]): void {
  for (const { scriptId, url } of names) note(scriptId, { file: pathOf(url) });
}

function noteShipped(): void {
  for (const { factory, file } of compiledScripts()) {
    note(internalsOf(factory).location?.scriptId, { file, isShipped: true });
  }
}

const usersCommonJs = (): string[] => Object.keys(loadedCommonJs()).filter((file) => !packageOf(file));

/** A CommonJS module leaves no trace of having run, once its top level has been collected. */
function noteCommonJsExports(): void {
  const modules = loadedCommonJs();
  // Children come later in the cache, and must be asked before the modules that export their functions again.
  for (const file of usersCommonJs().reverse()) {
    const exports: unknown = modules[file]?.exports;
    const members = Object.values(Object.getOwnPropertyDescriptors(exports ?? {}));
    for (const value of [exports, ...members.map((member) => member.value ?? member.get)]) {
      if (typeof value === 'function') note(internalsOf(value).location?.scriptId, { file });
    }
  }
}

function commonJsFileWith(source: string): string {
  const hasSource = (file: string): boolean => {
    try {
      return readFileSync(file, 'utf8').includes(source);
    } catch {
      return false;
    }
  };
  return usersCommonJs().find(hasSource) ?? '';
}

interface VitestState {
  readonly evaluatedModules?: { getModuleSourceMapById?(id: string): { map?: SourceMapPayload } | null };
}

const sourceMaps = new WeakMap<Script, SourceMap | undefined>();

/** Node knows the maps of tsx and of `--enable-source-maps`. Vitest keeps its own. */
export function sourceMapOf(script: Script): SourceMap | undefined {
  if (script.isShipped || !script.file) return undefined;
  if (!sourceMaps.has(script)) {
    const vitest = Reflect.get(globalThis, '__vitest_worker__') as VitestState | undefined;
    const payload = vitest?.evaluatedModules?.getModuleSourceMapById?.(script.file)?.map;
    sourceMaps.set(script, payload ? new SourceMap(payload) : findSourceMap(script.file));
  }
  return sourceMaps.get(script);
}
