import { ATTRIBUTE_FILE, type Folder, type Layer } from '../attributes/layer.js';
import type { Budget } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { hasCode } from '../base/errors.js';
import { BlobScanner } from '../effects/blob-scanner.js';
import { MODE } from '../git/modes.js';
import { scanBlob } from '../git/objects/stream.js';
import { isDirectory, type Listing, type TrackedDirectory } from '../sources/directories.js';
import { PathFinder } from '../sources/path-finder.js';
import type { Query } from '../sources/query.js';
import type { Surroundings } from './explainer.js';
import { scanFileOnDisk } from './on-disk.js';
import { bigFileThreshold } from './settings.js';

/** Looking for misplaced rules is a courtesy, so it keeps to the directories nearest the top. */
const MOST_DIRECTORIES_SEARCHED = 300;
const MOST_PATHS_LISTED = 5000;
const LARGEST_FILE_SEARCHED = 64 * 1024;

/** Level by level, with each directory's listing. */
function* breadthFirst(path: ByteString, top: TrackedDirectory, budget: Budget): Generator<[ByteString, Listing]> {
  const queue: [ByteString, TrackedDirectory][] = [[path, top]];
  for (const [start, directory] of queue) {
    const listing = directory.list(budget);
    yield [start, listing];
    for (const entry of listing.entries.filter(isDirectory))
      queue.push([`${start}${entry.name}/`, listing.open(entry)]);
  }
}

async function findNestedLayers({ repository, source, pacer }: Query, top: TrackedDirectory): Promise<Layer[]> {
  const layers: Layer[] = [];
  let searched = 0;
  try {
    for (const [path, listing] of breadthFirst('', top, pacer.budget)) {
      if (pacer.due()) await pacer.rest();
      const leaf = path === '' ? undefined : listing.get(ATTRIBUTE_FILE);
      if (leaf && (repository.objects.info(leaf.id)?.size ?? 0) <= LARGEST_FILE_SEARCHED) {
        const folder = (path.match(/[^/]+/g) ?? []).reduce((outer: Folder, name) => outer.child(name), source.top);
        const layer = await folder.read(path, pacer);
        if (layer) layers.push(layer);
      }
      if (++searched >= MOST_DIRECTORIES_SEARCHED) break;
    }
  } catch (error) {
    // No answer depends on other directories, and a partial clone may well lack them.
    if (!hasCode(error, 'MISSING_OBJECT', 'CORRUPT')) throw error;
  }
  return layers;
}

export function surroundingsOf(query: Query): Surroundings {
  const { repository, source, pacer } = query;
  const top = source.tracked();
  const finder = new PathFinder(pacer.budget);
  let nested: Promise<Layer[]> | undefined;
  return {
    modeOf: (path) => source.modeOf(path),

    async storedAt(path, encoding) {
      const found = finder.find(top, path);
      if (!found || 'directory' in found) return { kind: found ? 'directory' : 'untracked' };
      const { mode, id } = found.leaf;
      if (mode === MODE.submodule) return { kind: 'submodule', path: found.path };
      if (found.path !== path || mode === MODE.link) return { kind: found.path === path ? 'link' : 'untracked' };
      const scan = await scanBlob(repository.objects, id, () => new BlobScanner(encoding), pacer);
      if (!scan?.reader) return { kind: 'unread' };
      return { kind: 'file', facts: scan.reader.facts(), isBig: scan.size > bigFileThreshold(repository) };
    },

    onDiskAt: async (path, encoding) =>
      source.kind === 'work-tree' ? scanFileOnDisk(repository, path, encoding, pacer) : undefined,

    async otherLayers(path) {
      nested ??= findNestedLayers(query, top);
      return (await nested).filter(({ directory }) => !path.startsWith(directory));
    },

    pathsBelow(directory) {
      const found = finder.find(top, directory);
      const paths: ByteString[] = [];
      let directories = 0;
      if (!found || !('directory' in found)) return paths;
      for (const [start, { entries }] of breadthFirst(directory, found.directory, pacer.budget)) {
        const leaves = entries.filter((entry) => !isDirectory(entry));
        if (++directories + paths.length + leaves.length > MOST_PATHS_LISTED) return undefined;
        for (const { name } of leaves) paths.push(start + name);
      }
      return paths.sort();
    },
  };
}
