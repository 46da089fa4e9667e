// The scripts that a Dockerfile, a Compose file or the like hands to Linux, whatever system they were checked out on.
import type { ByteString } from '../../base/bytes.js';
import { directoriesAbove, nameOf } from '../../base/paths.js';
import { hasWildcard } from '../../pattern/glob.js';
import { parsePathPattern } from '../../pattern/path-pattern.js';
import type { Project } from '../gather/project.js';
import type { Evidence, WithBlobs } from '../judge/rule.js';

const CONTAINER_FILE =
  /(?:^|[.-])(?:docker|container)file(?:$|[.-](?!md$|dockerignore$))|^(?:docker-)?compose(?:[.-].*)?\.ya?ml$|^\.?devcontainer\.json$|^Vagrantfile$/i;
/** A dev container's `initializeCommand` runs on the host. */
const NOT_FOR_THE_CONTAINER = /^[ \t]*(?:#|\/\/|"initializeCommand").*/gm;
const MOST_DEPTH = 8;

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
function endsOf(word: ByteString): ByteString[] {
  const names = word.split('/').slice(-MOST_DEPTH);
  return names.map((_, i) => names.slice(i).join('/'));
}

async function positionsOf(project: Project, context: ByteString, source: ByteString): Promise<number[]> {
  if (hasWildcard(source))
    return (
      await project.pathSet.from(context).matchingAny([[`/${source}`, `/${source}/**`].map(parsePathPattern)])
    )[0];
  const at = project.positionOf(context + source);
  return at === undefined ? [...project.positionsBelow(`${context + source}/`)] : [at];
}

/** The positions of the files that a container file copies, and of those `scripts` that it names. */
export async function findContainerInputs(
  { project, contents }: Evidence & WithBlobs,
  scripts: ReadonlySet<number>,
): Promise<Set<number>> {
  const { paths } = project;
  const names = new Set(Array.from(scripts, (at) => paths.nameAt(at)));
  const found = new Set<number>();
  for (const file of await project.positionsWhere((at) => CONTAINER_FILE.test(paths.nameAt(at)))) {
    // GitHub builds these from a checkout on Linux.
    if (paths.at(file).startsWith('.github/')) continue;
    const text = (contents.consult(file) ?? '').replace(NOT_FOR_THE_CONTAINER, '').replace(/\\\r?\n/g, ' ');
    const named = (text.match(/[\w./-]+/g) ?? []).filter((word) => names.has(nameOf(word))).flatMap(endsOf);
    // The context of a build is not in its file. It is mostly that file's directory, or the nearest above that fits.
    const contexts = ['', ...directoriesAbove(paths.at(file))].reverse().slice(0, MOST_DEPTH);
    await project.each(new Set(named), (path) => {
      const at = contexts.map((context) => project.positionOf(context + path)).find((each) => each !== undefined);
      if (at !== undefined) found.add(at);
    });
    await project.each(new Set(sourcesIn(text)), async (source) => {
      for (const context of contexts) {
        const matched = await positionsOf(project, context, source);
        for (const at of matched) found.add(at);
        if (matched.length > 0) return;
      }
    });
  }
  return found;
}
