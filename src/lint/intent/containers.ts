// The files that a Dockerfile, a Compose file or the like hands to Linux, whatever system they were checked out on.
import type { ByteString } from '../../base/bytes.js';
import { directoriesAbove } from '../../base/paths.js';
import { parsePathPattern } from '../../pattern/path-pattern.js';
import type { Project } from '../gather/project.js';
import type { Evidence, WithBlobs } from '../judge/rule.js';

const CONTAINER_FILE =
  /^(?:(?:.*[.-])?(?:docker|container)file(?:[.-](?!md$|dockerignore$).*)?|(?:docker-)?compose(?:[.-].*)?\.ya?ml|\.?devcontainer\.json|Vagrantfile)$/i;
const MOST_NAMES = 8;

/** What is copied or mounted, which may be a directory or a glob. The whole context says nothing about a file in it. */
function sourcesIn(text: ByteString): ByteString[] {
  const copied = Array.from(text.matchAll(/^[ \t]*(?:COPY|ADD)[ \t](?!.*--from=)(.*)/gim), ([, rest]) =>
    (rest.match(/[^\s"'[\],]+/g) ?? []).filter((word) => !word.startsWith('--')).slice(0, -1),
  );
  const mounted = Array.from(text.matchAll(/^[ \t]*- ["']?(\.\/[^\s:]+):\//gm), ([, source]) => source);
  return [...copied.flat(), ...mounted]
    .map((each) => each.replace(/^\.?\/|\/\.?$/g, ''))
    .filter((each) => /\w/.test(each));
}

/** `/app/bin/run` may be `bin/run`, which came with its directory. */
const endsOfWords = (text: ByteString): ByteString[] =>
  (text.match(/[\w./-]+/g) ?? []).flatMap((word) => {
    const names = word.split('/').slice(-MOST_NAMES);
    return names.map((_, i) => names.slice(i).join('/'));
  });

/** The context of a build is not in its file. It is mostly that file's directory or one above. */
async function namedBy(project: Project, file: ByteString, text: ByteString, found: Set<number>): Promise<void> {
  // A dev container's `initializeCommand` runs on the host.
  const code = text.replace(/^[ \t]*(?:#|\/\/|"initializeCommand").*/gm, '').replace(/\\\r?\n/g, ' ');
  const contexts = [...new Set(['', ...directoriesAbove(file)])].reverse().slice(0, MOST_NAMES);
  await project.each(new Set(endsOfWords(code)), (path) => {
    const at = contexts.map((context) => project.positionOf(context + path)).find((each) => each !== undefined);
    if (at !== undefined) found.add(at);
  });
  await project.each(new Set(sourcesIn(code)), async (source) => {
    for (const context of contexts) {
      const patterns = [`/${source}`, `/${source}/**`].map(parsePathPattern);
      const [matched] = await project.pathSet.from(context).matchingAny([patterns]);
      for (const at of matched) found.add(at);
      if (matched.length > 0) return;
    }
  });
}

/** The positions of the files that a container file names or copies. */
export async function findContainerInputs({ project, contents }: Evidence & WithBlobs): Promise<Set<number>> {
  const found = new Set<number>();
  const files = await project.positionsWhere((at) => CONTAINER_FILE.test(project.paths.nameAt(at)));
  await project.each(files, (at) => namedBy(project, project.paths.at(at), contents.consult(at) ?? '', found));
  return found;
}
