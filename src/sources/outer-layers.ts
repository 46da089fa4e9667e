import type { Layer, OuterLayers } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { environmentFlag, userFile } from '../git/config/values.js';
import { inside } from '../git/git-directory.js';
import type { Repository } from '../git/repository.js';
import { confine, isAbsent } from '../system/files.js';
import { joinPath } from '../system/paths.js';
import { RuleFiles, toLayer } from './rule-files.js';

const SYSTEM_FILE = '/etc/gitattributes';

/** The name of the user's attribute file. Asking for it checks `core.attributesFile`. */
export function userAttributesFile({ config, host, base }: Repository): ByteString | undefined {
  const configured = config.path('core.attributesfile', base);
  if (!configured) return host.readsHostFiles ? userFile(host.env, 'attributes') : undefined;
  if (configured.local && configured.path) confine(host, joinPath(base, configured.path), 'core.attributesFile');
  return configured.path;
}

export function readOuterLayers(repository: Repository): OuterLayers {
  const { host, base, location } = repository;
  const files = new RuleFiles(repository);
  const read = (name: ByteString | undefined, path = name && joinPath(base, name)): Layer[] => {
    const layer =
      path && !isAbsent(path) && toLayer('', files.fromDisk(path, { allowMacros: true, followLinks: true }));
    return layer ? [{ ...layer, outsideName: name }] : [];
  };
  const readsSystem = host.readsHostFiles && !environmentFlag(host.env, 'GIT_ATTR_NOSYSTEM');
  const info = inside(location.common, 'info/attributes');
  confine(host, info.path, 'info/attributes');
  return {
    below: [...read(readsSystem ? SYSTEM_FILE : undefined), ...read(userAttributesFile(repository))],
    above: read(info.name.replace(/^\.\/+/, ''), info.path),
  };
}
