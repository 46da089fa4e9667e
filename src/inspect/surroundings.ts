import { ATTRIBUTE_FILE, type Folder, type Layer } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { hasCode } from '../base/errors.js';
import { BlobScanner } from '../effects/blob-scanner.js';
import { encodingOf } from '../effects/working-tree-encoding.js';
import { MODE } from '../git/modes.js';
import { scanBlob } from '../git/objects/stream.js';
import { PathFinder, type TrackedDirectory, topDirectory } from '../sources/directories.js';
import type { Query } from '../sources/query.js';
import type { Surroundings } from './explainer.js';
import { bigFileThreshold } from './settings.js';

/** Looking for misplaced rules is a courtesy, so it keeps to the directories nearest the top. */
const MOST_DIRECTORIES_SEARCHED = 300;
const MOST_PATHS_LISTED = 5000;
const LARGEST_FILE_SEARCHED = 64 * 1024;

/** Level by level, with each directory's listing. */
function* breadthFirst(
  path: ByteString,
  top: TrackedDirectory,
): Generator<[ByteString, ReturnType<TrackedDirectory['list']>]> {
  const queue: [ByteString, TrackedDirectory][] = [[path, top]];
  for (const [start, directory] of queue) {
    const listing = directory.list();
    yield [start, listing];
    for (const [name, inner] of listing.directories) queue.push([`${start}${name}/`, inner]);
  }
}

async function findNestedLayers({ repository, source, pacer }: Query, top: TrackedDirectory): Promise<Layer[]> {
  const layers: Layer[] = [];
  let searched = 0;
  try {
    for (const [path, { leaves }] of breadthFirst('', top)) {
      if (pacer.due()) await pacer.rest();
      const leaf = path === '' ? undefined : leaves.get(ATTRIBUTE_FILE);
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
  const top = topDirectory(query);
  const finder = new PathFinder(top);
  let nested: Promise<Layer[]> | undefined;
  return {
    modeOf: (path) => source.modeOf(path),

    async storedAt(path, { outcome }) {
      const found = finder.find(path);
      if (!found || 'directory' in found) return { kind: found ? 'directory' : 'nothing' };
      const { mode, id } = found.leaf;
      if (mode === MODE.submodule) return { kind: 'submodule', path: found.path };
      if (found.path !== path || mode === MODE.link) return { kind: found.path === path ? 'link' : 'nothing' };
      const scan = await scanBlob(repository.objects, id, () => new BlobScanner(encodingOf(outcome)), pacer);
      if (!scan?.reader) return { kind: 'unread' };
      return { kind: 'file', facts: scan.reader.facts(), isBig: scan.size > bigFileThreshold(repository) };
    },

    async otherLayers(path) {
      nested ??= findNestedLayers(query, top);
      return (await nested).filter(({ directory }) => !path.startsWith(directory));
    },

    pathsBelow(directory) {
      const found = finder.find(directory);
      const paths: ByteString[] = [];
      let directories = 0;
      for (const [start, { leaves }] of found && 'directory' in found ? breadthFirst(directory, found.directory) : []) {
        if (++directories + paths.length + leaves.size > MOST_PATHS_LISTED) return undefined;
        for (const name of leaves.keys()) paths.push(start + name);
      }
      return paths.sort();
    },
  };
}
