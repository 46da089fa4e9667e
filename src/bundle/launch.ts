import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { decodeEntry, encodeEntry } from './cache-entry.js';
import { CacheFolder } from './cache-folder.js';

interface CommandModule {
  exports: { main?: () => void; subcommands?: readonly string[] };
}

/** The cache only saves time, so no failure of it may show. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The names of the options and subcommands that a run was given, which decide most of what code it needs. */
function featuresOf(words: readonly string[], subcommands: readonly string[]): string[] {
  const beforeDashes = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  return beforeDashes.flatMap((word) => (subcommands.includes(word) ? word : (/^-(?:-[a-z-]+|\w)/.exec(word) ?? [])));
}

/**
 * Runs a bundled command, with the bytecode of earlier runs if that can be trusted. V8 saves only the functions that
 * have run, so a run with a new feature adds its own. Node's own compile cache is no substitute: Node 20 has none, it
 * keeps what the first run happened to need, and it does not ask who can write its folder.
 */
export function launch(name: string): void {
  const filename = `${__dirname}/${name}.js`;
  const source = readFileSync(filename);
  const folder = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : attempt(CacheFolder.open);
  const cacheName = `${name}-${source.length}-${process.version}-${process.arch}.cache`;
  const cached = attempt(() => folder?.read(cacheName, (file) => decodeEntry(source, file)));
  const script = new Script(source.toString('latin1'), { filename, cachedData: cached?.bytecode });
  const command: CommandModule = { exports: {} };
  script.runInThisContext()(command, require);
  const { main, subcommands = [] } = command.exports;

  const known = script.cachedDataRejected ? undefined : cached?.features;
  const added = featuresOf(process.argv.slice(2), subcommands).filter((feature) => !known?.includes(feature));
  if (folder && (!known || added.length > 0)) {
    const features = [...(known ?? []), ...added];
    const content = (): Buffer => encodeEntry(source, { features, bytecode: script.createCachedData() });
    // Status 1 is a finding. After any higher one, the run has not reached the code that its features need.
    process.on('exit', (status) => status <= 1 && attempt(() => folder.write(cacheName, content)));
  }

  main?.();
}
