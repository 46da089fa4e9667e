import type { Layer, OuterLayers } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { nameOf } from '../base/paths.js';
import { environmentFlag, userFile } from '../git/config/values.js';
import { inside } from '../git/git-directory.js';
import type { Repository } from '../git/repository.js';
import { confine, isAbsent } from '../system/files.js';
import { findInstallation } from '../system/installation.js';
import { isAbsolute, joinPath, pathBelow } from '../system/paths.js';
import { RuleFiles, toLayer } from './rule-files.js';

interface OuterFile {
  /** As git would print it. */
  readonly name: ByteString;
  readonly path: ByteString;
  /** Whether the repository holds or names it, and not the host. */
  readonly local: boolean;
}

function systemFiles({ host }: Repository): OuterFile[] {
  if (!host.readsHostFiles || environmentFlag(host.env, 'GIT_ATTR_NOSYSTEM')) return [];
  const { vendorFolder, systemFolder } = findInstallation(host.env);
  const paths = [vendorFolder, systemFolder].flatMap((folder) => (folder ? [`${folder}/gitattributes`] : []));
  return paths.map((path) => ({ name: path, path, local: false }));
}

function userFiles({ config, host, base }: Repository): OuterFile[] {
  const configured = config.path('core.attributesfile', base);
  const name = configured?.path ?? (host.readsHostFiles ? userFile(host.env, 'attributes') : undefined);
  if (!name) return [];
  const file = { name, path: joinPath(base, name), local: configured?.local ?? false };
  if (file.local) confine(host, file.path, 'core.attributesFile');
  return [file];
}

/** The name of the user's attribute file. Asking for it checks `core.attributesFile`. */
export const userAttributesFile = (repository: Repository): ByteString | undefined => userFiles(repository)[0]?.name;

/** Those who are served from under a root are not to learn where things lie on the server. */
function nameUnderRoot(name: ByteString, { host }: Repository): ByteString {
  return host.root !== undefined && isAbsolute(name) ? (pathBelow(host.cwd, name) ?? `.../${nameOf(name)}`) : name;
}

export function readOuterLayers(repository: Repository): OuterLayers {
  const files = new RuleFiles(repository);
  const read = ({ name, path, local }: OuterFile): Layer[] => {
    const options = { allowMacros: true, followLinks: true, waits: !local };
    const layer = !isAbsent(path) && toLayer('', files.fromDisk(path, options));
    return layer ? [{ ...layer, outsideName: nameUnderRoot(name, repository) }] : [];
  };
  const info = inside(repository.location.common, 'info/attributes');
  confine(repository.host, info.path, 'info/attributes');
  return {
    below: [...systemFiles(repository), ...userFiles(repository)].flatMap(read),
    above: read({ name: info.name.replace(/^\.\/+/, ''), path: info.path, local: true }),
  };
}
