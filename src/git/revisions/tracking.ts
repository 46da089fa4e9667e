import type { ByteString } from '../../base/bytes.js';
import { type CheckAttrError, failure } from '../../base/errors.js';
import type { Config } from '../config/config.js';
import { remotePushingTo } from './remote-urls.js';

const refuse = (message: ByteString): CheckAttrError => failure('BAD_REVISION', message);

/** What stands for the star when `name` matches one side of a refspec. */
function matchSide(side: ByteString, name: ByteString): ByteString | undefined {
  const [before, after] = side.split('*');
  if (after === undefined) return side === name ? '' : undefined;
  const fits = name.length >= before.length + after.length && name.startsWith(before) && name.endsWith(after);
  return fits ? name.slice(before.length, name.length - after.length) : undefined;
}

function applyRefspecs(refspecs: readonly ByteString[], name: ByteString): ByteString | undefined {
  if (refspecs.some((refspec) => refspec.startsWith('^') && matchSide(refspec.slice(1), name) !== undefined))
    return undefined;
  for (const refspec of refspecs) {
    const [source, destination] = refspec.replace(/^\+/, '').split(':');
    const star = destination ? matchSide(source, name) : undefined;
    if (star !== undefined) return destination.replace('*', () => star);
  }
  return undefined;
}

/** The ref that `branch@{upstream}` stands for. */
export function upstreamOf(branch: ByteString, config: Config, exists: boolean): ByteString {
  const remote = config.string(`branch.${branch}.remote`);
  const [merge] = config.strings(`branch.${branch}.merge`);
  if (remote === undefined || merge === undefined) {
    throw refuse(exists ? `no upstream configured for branch '${branch}'` : `no such branch: '${branch}'`);
  }
  const tracking =
    applyRefspecs(config.strings(`remote.${remote}.fetch`), merge) ?? (remote === '.' ? merge : undefined);
  if (tracking === undefined) throw refuse(`upstream branch '${merge}' not stored as a remote-tracking branch`);
  return tracking;
}

/** The ref that `branch@{push}` stands for. */
export function pushTargetOf(branch: ByteString, config: Config, exists: boolean): ByteString {
  const remotes = config.subsections('remote');
  const remote =
    config.string(`branch.${branch}.pushremote`) ??
    config.string('remote.pushdefault') ??
    config.string(`branch.${branch}.remote`) ??
    (remotes.length === 1 ? remotes[0] : 'origin');
  const tracked = remotes.includes(remote) ? remote : (remotePushingTo(remote, config) ?? remote);
  const tracking = (destination: ByteString): ByteString => {
    const ref = applyRefspecs(config.strings(`remote.${tracked}.fetch`), destination);
    if (ref === undefined)
      throw refuse(`push destination '${destination}' on remote '${tracked}' has no local tracking branch`);
    return ref;
  };
  const ref = `refs/heads/${branch}`;
  const refspecs = config.strings(`remote.${remote}.push`);
  if (refspecs.length > 0) {
    const destination = applyRefspecs(refspecs, ref);
    if (destination === undefined) throw refuse(`push refspecs for '${remote}' do not include '${branch}'`);
    return tracking(destination);
  }
  const policy = config.boolean(`remote.${remote}.mirror`) ? 'current' : config.string('push.default');
  if (policy === 'nothing') throw refuse("push has no destination (push.default is 'nothing')");
  if (policy === 'current' || policy === 'matching') return tracking(ref);
  const upstream = upstreamOf(branch, config, exists);
  if (policy === 'upstream' || policy === 'tracking' || upstream === tracking(ref)) return upstream;
  throw refuse("cannot resolve 'simple' push to a single destination");
}
